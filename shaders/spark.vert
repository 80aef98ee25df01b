#version 330
#include "scene.glsl"
in vec4 position;
out vec3 tint;

void main() {
    gl_Position = camera * vec4(position.xyz, 1.0);
    gl_PointSize = max(size.y * 0.055 / gl_Position.w, 1.0);
    tint = mix(vec3(1.0, 0.6, 0.2), vec3(0.25, 0.4, 1.0), smoothstep(1.8, 2.8, length(position.xyz))) *
           clamp(position.w, 0.0, 0.8);
}
