/* The table of video formats, and the sizes of their planes. */
#ifndef VGB_BASE_VIDEO_FORMAT_H
#define VGB_BASE_VIDEO_FORMAT_H

#include <vgb/video.h>

/* NULL for any other format. */
const vgb_video_format_info *vgb__video_format(VkFormat format);

static inline VkExtent2D plane_extent(const vgb_video_plane *plane, uint32_t width, uint32_t height) {
    return (VkExtent2D){width / plane->x_step + (width % plane->x_step != 0),
                        height / plane->y_step + (height % plane->y_step != 0)};
}

/* The number of bits in a value. P010 keeps its 10 bits at the top of 16. */
static inline uint32_t video_bits(const vgb_video_format_info *format) {
    return format->planes[0].format == VK_FORMAT_R16_UNORM ? 10 : 8;
}

/* What a shader reads for the value 1. */
static inline float video_unit(const vgb_video_format_info *format) {
    return video_bits(format) == 10 ? 64.0F / 65535 : 1.0F / 255;
}

#endif
