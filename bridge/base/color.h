/* The arithmetic between RGB and YUV. */
#ifndef VGB_BASE_COLOR_H
#define VGB_BASE_COLOR_H

#include "base/error.h"

#include <stdbool.h>
#include <vgb/color.h>

vgb_result vgb__check_color(const vgb_yuv_color *color, bool needs_matrix);

/* Whether a chroma sample lies on the first column, or the first row, of the pixels that share it. */
static inline bool is_sited_left(vgb_yuv_siting siting) {
    return siting == VGB_YUV_SITING_LEFT || siting == VGB_YUV_SITING_TOP_LEFT;
}

static inline bool is_sited_top(vgb_yuv_siting siting) {
    return siting == VGB_YUV_SITING_TOP || siting == VGB_YUV_SITING_TOP_LEFT;
}

/* Each row gives one output, from three inputs and a 1. */
struct color_matrix {
    float rows[3][4];
};

/* RGB runs from 0 to 1. Y, Cb and Cr are the stored integers, which have so many bits. */
struct color_matrix vgb__yuv_from_rgb(const vgb_yuv_color *color, uint32_t bits);
struct color_matrix vgb__rgb_from_yuv(const vgb_yuv_color *color, uint32_t bits);

#endif
