#include "base/color.h"

#include "base/desc.h"

vgb_result vgb__check_color(const vgb_yuv_color *color, bool needs_matrix) {
    if ((uint32_t)color->matrix > VGB_YUV_MATRIX_BT2020)
        return REFUSE(DESC, "color.matrix is %u, which is no vgb_yuv_matrix", color->matrix);
    if ((uint32_t)color->range > VGB_YUV_RANGE_FULL)
        return REFUSE(DESC, "color.range is %u, which is no vgb_yuv_range", color->range);
    if ((uint32_t)color->siting > VGB_YUV_SITING_TOP)
        return REFUSE(DESC, "color.siting is %u, which is no vgb_yuv_siting", color->siting);
    if (needs_matrix && !color->matrix)
        return REFUSE(DESC, "color.matrix is not set, and a guess would give wrong colours; most high-definition video "
                            "is VGB_YUV_MATRIX_BT709, and most other video is VGB_YUV_MATRIX_BT601");
    return vgb__check_flags("color.reserved", color->reserved, 0);
}

/* The weights of the primaries in luma, and the stored integers that luma and chroma span. */
struct coding {
    float red, green, blue;
    float black, luma_span;
    float grey, chroma_span;
};

static struct coding coding_of(const vgb_yuv_color *color, uint32_t bits) {
    static const float weights[][2] = {[VGB_YUV_MATRIX_BT601] = {0.299F, 0.114F},
                                       [VGB_YUV_MATRIX_BT709] = {0.2126F, 0.0722F},
                                       [VGB_YUV_MATRIX_BT2020] = {0.2627F, 0.0593F}};
    const float *const weight = weights[color->matrix];
    const float step = (float)(1U << (bits - 8));
    const float largest = 256 * step - 1;
    const bool is_full = color->range == VGB_YUV_RANGE_FULL;
    return (struct coding){.red = weight[0],
                           .green = 1 - weight[0] - weight[1],
                           .blue = weight[1],
                           .black = is_full ? 0 : 16 * step,
                           .luma_span = is_full ? largest : 219 * step,
                           .grey = 128 * step,
                           .chroma_span = is_full ? largest : 224 * step};
}

struct color_matrix vgb__yuv_from_rgb(const vgb_yuv_color *color, uint32_t bits) {
    const struct coding c = coding_of(color, bits);
    const float y = c.luma_span;
    const float cb = c.chroma_span / (2 - 2 * c.blue);
    const float cr = c.chroma_span / (2 - 2 * c.red);
    return (struct color_matrix){{{y * c.red, y * c.green, y * c.blue, c.black},
                                  {-cb * c.red, -cb * c.green, cb * (1 - c.blue), c.grey},
                                  {cr * (1 - c.red), -cr * c.green, -cr * c.blue, c.grey}}};
}

struct color_matrix vgb__rgb_from_yuv(const vgb_yuv_color *color, uint32_t bits) {
    const struct coding c = coding_of(color, bits);
    const float y = 1 / c.luma_span;
    const float cb = (2 - 2 * c.blue) / c.chroma_span;
    const float cr = (2 - 2 * c.red) / c.chroma_span;
    struct color_matrix matrix = {{{y, 0, cr}, {y, -cb * c.blue / c.green, -cr * c.red / c.green}, {y, cb, 0}}};
    for (size_t i = 0; i < COUNT_OF(matrix.rows); i++)
        matrix.rows[i][3] = -y * c.black - (matrix.rows[i][1] + matrix.rows[i][2]) * c.grey;
    return matrix;
}
