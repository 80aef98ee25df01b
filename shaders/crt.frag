#version 450
// An effect for vgb-run: a cathode-ray tube, with curved glass, scan lines, stripes of phosphor and a slow hum bar.
layout(binding = 0) uniform sampler2D frame;
layout(push_constant) uniform Frame {
    vec2 size;
    float seconds;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

const float curvature = 0.06;

// Light adds up in linear values, and the frame holds sRGB values.
vec3 light_at(vec2 place) {
    return pow(textureLod(frame, place, 0.0).rgb, vec3(2.2));
}

void main() {
    vec2 centred = uv * 2.0 - 1.0;
    centred *= 1.0 + curvature * centred.yx * centred.yx;
    vec2 place = centred * 0.5 + 0.5;

    // About 240 lines, each at least 3 pixels high. The two nearest beams light a pixel, and a bright beam is wider.
    float lines = size.y / max(3.0, round(size.y / 240.0));
    float line = place.y * lines - 0.5;
    vec3 light = vec3(0);
    for (float beam = floor(line); beam <= floor(line) + 1.0; beam++) {
        vec2 centre = vec2(place.x, (beam + 0.5) / lines), spread = vec2(0.7 / size.x, 0);
        vec3 emitted = (light_at(centre - spread) + light_at(centre + spread)) / 2.0;
        vec3 distance = (line - beam) / mix(vec3(0.3), vec3(0.45), emitted);
        light += 1.7 * emitted * exp(-distance * distance);
    }

    light *= mix(vec3(0.7), vec3(1.25), equal(ivec3(int(gl_FragCoord.x) % 3), ivec3(0, 1, 2)));
    light *= 1.0 + 0.03 * sin(place.y * 5.0 + seconds * 1.3);
    light *= 1.0 - 0.2 * dot(centred, centred);
    vec2 inside = clamp((1.0 - abs(centred)) * size / 4.0, 0.0, 1.0);
    color = vec4(pow(light * inside.x * inside.y, vec3(1.0 / 2.2)), 1);
}
