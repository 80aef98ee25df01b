#version 450
// An effect for vgb-run. It sharpens fine detail, and leaves strong edges alone so that they get no halo.
layout(binding = 0) uniform sampler2D frame;
layout(location = 0) out vec4 color;

const float strength = 1.2;

vec3 neighbour(int x, int y) {
    return texelFetch(frame, clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), textureSize(frame, 0) - 1), 0).rgb;
}

void main() {
    vec4 centre = texelFetch(frame, ivec2(gl_FragCoord.xy), 0);
    vec3 left = neighbour(-1, 0), right = neighbour(1, 0), below = neighbour(0, -1), above = neighbour(0, 1);
    vec3 darkest = min(centre.rgb, min(min(left, right), min(below, above)));
    vec3 brightest = max(centre.rgb, max(max(left, right), max(below, above)));
    vec3 detail = centre.rgb - (left + right + below + above) / 4.0;
    // The result may overshoot its neighbours only a little, and less where the contrast is high already.
    vec3 margin = 0.06 * (1.0 - (brightest - darkest));
    color = vec4(clamp(centre.rgb + strength * detail, darkest - margin, brightest + margin), centre.a);
}
