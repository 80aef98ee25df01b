#version 450
// An effect for vgb-run. It smooths jagged edges by Timothy Lottes's method FXAA: it finds the step in an edge that each
// pixel lies on, and blends across the edge by the pixel's place on that step.
layout(binding = 0) uniform sampler2D frame;
layout(push_constant) uniform Frame { vec2 size; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

const int longest_step = 16; // in pixels, to each side

float luma_at(vec2 offset) {
    return dot(textureLod(frame, uv + offset / size, 0.0).rgb, vec3(0.299, 0.587, 0.114));
}

// Walks along the edge. Gives the distance to the step's end, and how the luma changes there.
vec2 find_end(vec2 start, vec2 direction, float edge_luma, float contrast) {
    for (int distance = 1; distance < longest_step; distance++) {
        float change = luma_at(start + direction * distance) - edge_luma;
        if (abs(change) > contrast / 4.0)
            return vec2(distance, change);
    }
    return vec2(longest_step, 0);
}

void main() {
    color = textureLod(frame, uv, 0.0);
    float here = luma_at(vec2(0));
    vec4 sides = vec4(luma_at(vec2(-1, 0)), luma_at(vec2(1, 0)), luma_at(vec2(0, -1)), luma_at(vec2(0, 1)));
    float brightest = max(here, max(max(sides.x, sides.y), max(sides.z, sides.w)));
    float darkest = min(here, min(min(sides.x, sides.y), min(sides.z, sides.w)));
    if (brightest - darkest < max(0.04, brightest / 8.0))
        return;

    // The corners tell a flat edge from a steep edge at the very place where the edge steps.
    vec4 corners = vec4(luma_at(vec2(-1, -1)), luma_at(vec2(1, -1)), luma_at(vec2(-1, 1)), luma_at(vec2(1, 1)));
    vec3 bend_in_y = abs(vec3(corners.x + corners.z, sides.z + sides.w, corners.y + corners.w) - 2.0 * vec3(sides.x, here, sides.y));
    vec3 bend_in_x = abs(vec3(corners.x + corners.y, sides.x + sides.y, corners.z + corners.w) - 2.0 * vec3(sides.z, here, sides.w));
    bool is_flat = dot(bend_in_y, vec3(1, 2, 1)) >= dot(bend_in_x, vec3(1, 2, 1));

    vec2 pair = is_flat ? sides.zw : sides.xy;
    bool is_first = abs(pair.x - here) >= abs(pair.y - here);
    float other = is_first ? pair.x : pair.y;
    vec2 along = is_flat ? vec2(1, 0) : vec2(0, 1);
    vec2 across = along.yx * (is_first ? -1.0 : 1.0);

    float edge_luma = (here + other) / 2.0;
    vec2 back = find_end(across / 2.0, -along, edge_luma, abs(other - here));
    vec2 forth = find_end(across / 2.0, along, edge_luma, abs(other - here));
    vec2 nearer = back.x < forth.x ? back : forth;
    // Only the pixels on the side that the edge steps into are blended.
    if (nearer.y * (other - here) > 0.0)
        color = textureLod(frame, uv + across * (0.5 - (nearer.x - 0.5) / (back.x + forth.x - 1.0)) / size, 0.0);
}
