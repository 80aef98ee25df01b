#version 450
// Inverts the colours to the right of the pointer.
layout(binding = 0) uniform sampler2D picture;
layout(push_constant) uniform Constants { float pointer; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = texture(picture, uv);
    if (uv.x > pointer)
        color.rgb = 1.0 - color.rgb;
}
