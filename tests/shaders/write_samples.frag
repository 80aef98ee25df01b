#version 450
layout(binding = 0) uniform Uniforms { int layer; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// The texel() of shapes_test.c, with the sample for the level.
void main() {
    ivec2 p = ivec2(gl_FragCoord.xy);
    color = vec4(ivec4(p.x * 5 + 1, p.y * 7 + 2, layer * 20 + 3, gl_SampleID * 40 + 4)) / 255.0;
}
