#version 450
layout(binding = 0) uniform Uniforms { uint shift; };
layout(binding = 1) buffer Vertices { vec4 vertices[]; };

// A point in the middle of one pixel of each column of a 32x32 target.
void main() {
    uint x = gl_GlobalInvocationID.x;
    vertices[x] = vec4((vec2(x, (x + shift) % 32u) + 0.5) / 16.0 - 1.0, 0, 1);
}
