#include "scene.glsl"
#include "mesh.glsl"

void main() {
    // The floor and the sky cast no shadow, so their triangles collapse.
    vec3 world = extra.y > 0.5 ? vec3(0.0) : spin(position, extra.x * time);
    gl_Position = to_clip(light * vec4(world, 1.0));
}
