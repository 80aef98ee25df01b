#version 330
#include "scene.glsl"
uniform sampler2D fractal;
in vec3 world;
in vec3 facing;
in vec2 uv;
out vec4 color;

void main() {
    vec3 paint = texture(fractal, uv).rgb;
    paint *= paint;
    color = for_display(shade(paint, normalize(facing), normalize(eye - world), 1.0) + 0.45 * paint);
}
