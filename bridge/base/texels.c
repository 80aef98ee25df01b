#include "base/texels.h"

#include <string.h>

static uint32_t load(const uint8_t *bytes) {
    uint32_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static void store(uint8_t *bytes, uint32_t word) {
    memcpy(bytes, &word, sizeof word);
}

static bool has_both_aspects(const struct format *format) {
    return format->info.aspects == (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT);
}

bool vgb__needs_repacking(const struct format *format) {
    return has_both_aspects(format) || format->encoding == ENCODING_DEPTH24;
}

uint64_t vgb__planar_bytes(const struct shape *shape) {
    return vgb__shape_bytes(shape) * (has_both_aspects(shape->format) ? 2 : 1);
}

uint64_t vgb__stencil_offset(const struct shape *shape, const struct level *level) {
    return vgb__shape_bytes(shape) + level->offset;
}

/* GL keeps 24-bit depth in the high bits, with stencil below it or, for depth alone, more bits of the same fraction. */
static uint32_t depth24_for_gl(uint32_t depth, const uint8_t *stencil) {
    return depth << 8 | (stencil ? *stencil : (depth >> 16 & 0xff));
}

void vgb__repack_for_gl(const struct shape *shape, const uint8_t *planar, uint8_t *packed) {
    for (uint32_t index = 0; index < shape->levels; index++) {
        const struct level level = vgb__shape_level(shape, index);
        const uint8_t *const stencil =
            has_both_aspects(shape->format) ? planar + vgb__stencil_offset(shape, &level) : NULL;
        for (uint64_t i = 0; i < level.blocks; i++) {
            const uint32_t depth = load(planar + level.offset + 4 * i);
            uint8_t *const texel = packed + level.offset + i * shape->format->info.block_bytes;
            if (shape->format->encoding == ENCODING_DEPTH24) {
                store(texel, depth24_for_gl(depth, stencil ? stencil + i : NULL));
            } else {
                store(texel, depth);
                store(texel + 4, stencil ? stencil[i] : 0);
            }
        }
    }
}

void vgb__repack_for_vulkan(const struct shape *shape, const uint8_t *packed, uint8_t *planar) {
    const bool is_24_bit = shape->format->encoding == ENCODING_DEPTH24;
    for (uint32_t index = 0; index < shape->levels; index++) {
        const struct level level = vgb__shape_level(shape, index);
        uint8_t *const stencil = has_both_aspects(shape->format) ? planar + vgb__stencil_offset(shape, &level) : NULL;
        for (uint64_t i = 0; i < level.blocks; i++) {
            const uint8_t *const texel = packed + level.offset + i * shape->format->info.block_bytes;
            store(planar + level.offset + 4 * i, is_24_bit ? load(texel) >> 8 : load(texel));
            if (stencil)
                stencil[i] = (uint8_t)load(is_24_bit ? texel : texel + 4);
        }
    }
}

void vgb__fill_noise(uint8_t *bytes, uint64_t size, uint32_t seed) {
    uint64_t state = seed;
    for (uint64_t i = 0; i < size; i++) {
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        bytes[i] = (uint8_t)(state >> 56);
    }
}

/* Avoids NaNs, denormals, second spellings of one value, and depth outside 0 to 1. */
static uint32_t make_canonical(const struct format *format, uint32_t word, uint64_t word_index) {
    switch (format->encoding) {
    case ENCODING_SNORM8:
        return word | 0x01010101;
    case ENCODING_SNORM16:
        return word | 0x00010001;
    case ENCODING_FLOAT16:
        return (word & 0xbfffbfff) | 0x20002000;
    case ENCODING_FLOAT32:
        return (word & 0xbfffffff) | 0x3c000000;
    case ENCODING_FLOAT11:
        return (word & ~(1U << 10 | 1U << 21 | 1U << 31)) | 1U << 9 | 1U << 20 | 1U << 30;
    case ENCODING_SHARED_EXPONENT:
        return word | 1U << 8;
    case ENCODING_DEPTH24:
        return has_both_aspects(format) ? word : depth24_for_gl((word >> 8 & 0xffff00) | 0x80, NULL);
    case ENCODING_DEPTH32:
        return has_both_aspects(format) && word_index % 2 ? word & 0xff : (word & 0x00ffffff) | 0x3e000000;
    case ENCODING_ASTC:
        /* Most noise is an illegal block, so use void-extent blocks, each of one colour. */
        return word_index % 4 == 0 ? 0xfffffdfc : word_index % 4 == 1 ? 0xffffffff : word | 0x01000100;
    case ENCODING_ANY:
        break;
    }
    return word;
}

void vgb__fill_pattern(const struct shape *shape, uint8_t *packed, uint32_t seed) {
    const uint64_t size = vgb__shape_bytes(shape);
    vgb__fill_noise(packed, size, seed);
    for (uint64_t i = 0; i < size / 4; i++)
        store(packed + 4 * i, make_canonical(shape->format, load(packed + 4 * i), i));
}

void vgb__mask_inexact_bits(const struct shape *shape, uint8_t *packed) {
    const VkFormat format = shape->format->info.format;
    const uint64_t size = vgb__shape_bytes(shape);
    for (uint64_t i = 0; format == VK_FORMAT_X8_D24_UNORM_PACK32 && i < size; i += 4)
        store(packed + i, load(packed + i) & 0xffff0000);
    for (uint64_t i = 4; format == VK_FORMAT_D32_SFLOAT_S8_UINT && i < size; i += 8)
        store(packed + i, load(packed + i) & 0xff);
}

void vgb__swap_red_blue(const struct shape *shape, uint8_t *packed) {
    const uint32_t bits = shape->format->info.format == VK_FORMAT_A2R10G10B10_UNORM_PACK32 ? 10 : 8;
    const uint32_t low = (1U << bits) - 1;
    const uint32_t high = low << 2 * bits;
    const uint64_t size = vgb__shape_bytes(shape);
    for (uint64_t i = 0; i < size; i += 4) {
        const uint32_t word = load(packed + i);
        store(packed + i, (word & ~(low | high)) | (word & low) << 2 * bits | (word & high) >> 2 * bits);
    }
}
