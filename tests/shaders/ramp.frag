#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Red, at a depth that grows from left to right.
void main() {
    color = vec4(1, 0, 0, 1);
    gl_FragDepth = uv.x;
}
