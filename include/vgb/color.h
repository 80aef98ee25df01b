/* How the numbers in a YUV frame stand for colours. Since 1.2.
 *
 * A YUV frame stores brightness (luma, or Y) for each pixel, and two colour differences (chroma, or Cb and Cr) for each
 * small group of pixels. The pixels do not say how they were computed from RGB, so that description travels beside
 * them. It does not include the primaries or the transfer function: vgb leaves those as they are. */
#ifndef VGB_COLOR_H
#define VGB_COLOR_H

#include <vgb/common.h>

/* The matrix that turns RGB into luma and chroma. */
typedef enum vgb_yuv_matrix {
    VGB_YUV_MATRIX_UNKNOWN =
        0, /* Nothing is known. A video frame refuses this value, since a guess gives wrong colours. */
    VGB_YUV_MATRIX_BT601 = 1,  /* BT.601, which standard-definition video, JPEG and most webcams use. */
    VGB_YUV_MATRIX_BT709 = 2,  /* BT.709, which most high-definition video uses. */
    VGB_YUV_MATRIX_BT2020 = 3, /* BT.2020 with non-constant luminance, which HDR video uses. */
} vgb_yuv_matrix;

/* The range of the stored numbers. */
typedef enum vgb_yuv_range {
    VGB_YUV_RANGE_LIMITED = 0, /* With 8 bits, luma runs from 16 to 235, and chroma runs from 16 to 240. */
    VGB_YUV_RANGE_FULL = 1,    /* Luma and chroma use every value. */
} vgb_yuv_range;

/* Where a chroma sample lies among the pixels that share it. */
typedef enum vgb_yuv_siting {
    VGB_YUV_SITING_LEFT = 0,     /* It lies on the left column and between the rows, as in MPEG-2, H.264 and HEVC. */
    VGB_YUV_SITING_CENTER = 1,   /* It lies between the columns and between the rows, as in JPEG. */
    VGB_YUV_SITING_TOP_LEFT = 2, /* It lies on the first pixel, as in most BT.2020 video. */
    VGB_YUV_SITING_TOP = 3,      /* It lies between the columns and on the first row. */
} vgb_yuv_siting;

/* The description of a YUV frame's colours. */
typedef struct vgb_yuv_color {
    vgb_yuv_matrix matrix; /* The matrix. */
    vgb_yuv_range range;   /* The range. The default is limited. */
    vgb_yuv_siting siting; /* The position of the chroma samples. The default is left. */
    uint32_t reserved;
} vgb_yuv_color;

#endif
