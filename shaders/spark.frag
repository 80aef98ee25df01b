#version 330
in vec3 tint;
out vec4 color;

void main() {
    color = vec4(tint * max(1.0 - 2.0 * length(gl_PointCoord - 0.5), 0.0), 0.0);
}
