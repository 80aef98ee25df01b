// The colour of a fragment from scene.vert.
VARYING(0) in vec3 world;
VARYING(1) in vec3 facing;
VARYING(2) flat in vec4 surface;
layout(location = 0) out vec4 color;

vec3 floor_color(float sunlight, float distance) {
    // The lines widen and fade with distance, in place of filtering.
    vec2 from_line = abs(fract(world.xz) - 0.5);
    float width = 0.006 + 0.0035 * distance;
    float line = smoothstep(0.5 - width, 0.5, max(from_line.x, from_line.y)) / (1.0 + 0.02 * distance * distance);
    float pool = 1.0 / (1.0 + 0.03 * dot(world.xz, world.xz));
    vec3 lit = (vec3(0.05, 0.07, 0.13) + vec3(0.2, 0.22, 0.28) * pool + line * 0.25) * (0.3 + 0.7 * sunlight);
    return mix(lit, sky(0.0), smoothstep(5.0, 36.0, length(world.xz)));
}

vec4 surface_color(float sunlight) {
    float distance = length(eye - world);
    vec3 toward_eye = (eye - world) / distance;
    if (surface.a > 1.5)
        return for_display(sky(-toward_eye.y + 0.08));
    if (surface.a > 0.5)
        return for_display(floor_color(sunlight, distance));
    return for_display(shade(surface.rgb, normalize(facing), toward_eye, sunlight));
}
