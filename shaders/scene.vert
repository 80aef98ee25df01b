#include "scene.glsl"
#include "mesh.glsl"
VARYING(0) out vec3 world;
VARYING(1) out vec3 facing;
VARYING(2) flat out vec4 surface;

void main() {
    world = spin(position, extra.x * time);
    facing = spin(normal, extra.x * time);
    surface = vec4(albedo, extra.y);
    gl_Position = to_clip(camera * vec4(world, 1.0));
}
