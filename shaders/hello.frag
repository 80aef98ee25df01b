#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Whole numbers, so that the program can check every pixel.
void main() {
    ivec2 p = ivec2(gl_FragCoord.xy);
    int stripe = (p.x + p.y) / 20 % 2 * 10;
    color = vec4(ivec3(20 + p.x / 3, 25 + p.y / 4, 170 - p.x / 8) + stripe, 255) / 255.0;
}
