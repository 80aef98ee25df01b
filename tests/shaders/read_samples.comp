#version 450
layout(binding = 1) uniform sampler2DMS image;
layout(binding = 2) buffer Out { uint texels[]; };

void main() {
    uvec3 p = gl_GlobalInvocationID;
    uvec3 size = gl_NumWorkGroups;
    texels[(p.z * size.y + p.y) * size.x + p.x] = packUnorm4x8(texelFetch(image, ivec2(p.xy), int(p.z)));
}
