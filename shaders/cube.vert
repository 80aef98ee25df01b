#version 330
#include "scene.glsl"
#include "mesh.glsl"
out vec3 world;
out vec3 facing;
out vec2 uv;

void main() {
    world = spin(position, time * 0.3);
    facing = spin(normal, time * 0.3);
    uv = extra;
    gl_Position = camera * vec4(world, 1.0);
}
