#include "scene.glsl"
#include "surface.glsl"
TEXTURE(1) shadow_map;

void main() {
    vec3 p = (light * vec4(world + normalize(facing) * 0.025, 1.0)).xyz * 0.5 + 0.5;
    vec2 texel = clamp(p.xy, 0.0, 0.998) * vec2(textureSize(shadow_map, 0));
    ivec2 corner = ivec2(texel);
    vec4 nearest = vec4(texelFetch(shadow_map, corner, 0).r, texelFetch(shadow_map, corner + ivec2(1, 0), 0).r,
                        texelFetch(shadow_map, corner + ivec2(0, 1), 0).r, texelFetch(shadow_map, corner + 1, 0).r);
    vec4 lit = step(min(p.z, 1.0) - 0.001, nearest);
    vec2 rows = mix(lit.xz, lit.yw, fract(texel.x));
    color = surface_color(mix(rows.x, rows.y, fract(texel.y)));
}
