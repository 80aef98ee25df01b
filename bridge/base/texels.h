/* Texels in host memory. Vulkan copies depth and stencil as two planes, where GL interleaves them.
 * Each level takes Vulkan's form at the level's offset in a span of vgb__planar_bytes. */
#ifndef VGB_BASE_TEXELS_H
#define VGB_BASE_TEXELS_H

#include "base/shape.h"

/* Whether GL's form of the texels differs from Vulkan's. */
bool vgb__needs_repacking(const struct format *format);

uint64_t vgb__planar_bytes(const struct shape *shape);

/* Where a level's stencil plane lies, for a format that has depth too. */
uint64_t vgb__stencil_offset(const struct shape *shape, const struct level *level);

/* Convert all levels, for a format that needs it. GL's form takes vgb__shape_bytes. */
void vgb__repack_for_gl(const struct shape *shape, const uint8_t *planar, uint8_t *packed);
void vgb__repack_for_vulkan(const struct shape *shape, const uint8_t *packed, uint8_t *planar);

/* Fills size bytes with values that vary with position and seed. */
void vgb__fill_noise(uint8_t *bytes, uint64_t size, uint32_t seed);

/* The same for an image, in GL's form, with values that no driver has reason to alter. */
void vgb__fill_pattern(const struct shape *shape, uint8_t *packed, uint32_t seed);

/* Zeroes the bits of a pattern that a GL transfer need not keep: the padding beside stencil, and the lowest of 24-bit
 * depth, which it rounds through a float. */
void vgb__mask_inexact_bits(const struct shape *shape, uint8_t *packed);

/* Trades red and blue in four-byte texels. */
void vgb__swap_red_blue(const struct shape *shape, uint8_t *packed);

#endif
