/* Contents that vary by position and by frame: a window, which each frame moves, onto one sheet of noise.
 * Items are RGBA8 images of up to 512x512, or buffers of up to 1 MiB. No write waits on the CPU. */
#ifndef TEST_PATTERN_H
#define TEST_PATTERN_H

#include "rig.h"

enum {
    SLOW = 40 /* overdraws that make a producer slow */
};

void pattern_init(struct rig *rig, bool has_gl);
void pattern_finish(struct rig *rig);

/* The side must own the item, and Vulkan must have it in GENERAL. */
void write_frame(struct rig *rig, vgb_side side, vgb_item item, uint32_t frame, uint32_t overdraws);
bool sees_frame(struct rig *rig, vgb_side side, vgb_item item, uint32_t frame);

void record_frame(const struct rig *rig, VkCommandBuffer commands, vgb_item item, uint32_t frame, uint32_t overdraws);

/* For pixels in host memory. */
const uint8_t *frame_row(uint32_t frame, uint32_t y);
bool pixels_are_frame(const uint8_t *pixels, size_t stride, uint32_t width, uint32_t height, uint32_t frame);

vgb_result hand_to(const struct rig *rig, vgb_side side, const vgb_item *items, uint32_t count);

static inline vgb_side other_side(vgb_side side) {
    return side == VGB_SIDE_GL ? VGB_SIDE_VULKAN : VGB_SIDE_GL;
}

/* Sends one frame each way and checks both. Vulkan owns the item afterwards. */
void assert_round_trip(struct rig *rig, vgb_item item, uint32_t frame);

#endif
