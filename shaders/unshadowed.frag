#include "scene.glsl"
#include "surface.glsl"

void main() {
    // A soft patch under the middle of the scene stands in for a shadow.
    color = surface_color(surface.a > 0.5 ? smoothstep(0.4, 2.6, length(world.xz)) : 1.0);
}
