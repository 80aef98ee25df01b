#version 450
#include "scene.glsl"
layout(local_size_x = 64) in;

struct Particle {
    vec4 position; // w: the life that is left, in seconds
    vec4 velocity;
};
layout(binding = 1) buffer Particles { Particle particles[]; };

float random(inout uint state) {
    state = state * 747796405u + 2891336453u;
    uint word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return float((word >> 22u) ^ word) / 4294967296.0;
}

// Sparks are born on a wide ring, and orbit the middle.
void main() {
    uint index = gl_GlobalInvocationID.x;
    Particle p = particles[index];
    if (p.position.w <= 0.0) {
        uint seed = index * 9781u + uint(time * 1000.0);
        float angle = random(seed) * 6.2832, radius = 1.9 + 1.3 * random(seed) * random(seed);
        vec3 outward = vec3(sin(angle), 0.0, cos(angle));
        p.position = vec4(outward * radius, 1.0 + 5.0 * random(seed));
        p.position.y = (random(seed) - 0.5) * 0.25 - 0.22 * p.position.x;
        p.velocity.xyz = vec3(outward.z, -0.22 * outward.z, -outward.x) * sqrt(3.0 / radius) * (0.9 + 0.2 * random(seed));
    }
    float distance = max(length(p.position.xyz), 0.5);
    p.velocity.xyz -= p.position.xyz * 3.0 / (distance * distance * distance) * time_step;
    p.position += vec4(p.velocity.xyz, -1.0) * time_step;
    particles[index] = p;
}
