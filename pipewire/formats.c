#include "formats.h"

#include <drm_fourcc.h>
#include <spa/param/video/raw.h>
#include <string.h>
#include <vgb/format.h>

const struct format formats[FORMAT_COUNT] = {
    {"RGBA", SPA_VIDEO_FORMAT_RGBA, DRM_FORMAT_ABGR8888, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, false},
    {"BGRA", SPA_VIDEO_FORMAT_BGRA, DRM_FORMAT_ARGB8888, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, false},
    {"RGBx", SPA_VIDEO_FORMAT_RGBx, DRM_FORMAT_XBGR8888, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, true},
    {"BGRx", SPA_VIDEO_FORMAT_BGRx, DRM_FORMAT_XRGB8888, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, true},
    {"NV12", SPA_VIDEO_FORMAT_NV12, DRM_FORMAT_NV12, VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, VK_FORMAT_UNDEFINED, false},
    {"YUY2", SPA_VIDEO_FORMAT_YUY2, DRM_FORMAT_YUYV, VK_FORMAT_G8B8G8R8_422_UNORM, VK_FORMAT_UNDEFINED, false},
    {"I420", SPA_VIDEO_FORMAT_I420, DRM_FORMAT_YUV420, VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, VK_FORMAT_UNDEFINED, false},
    {"P010", SPA_VIDEO_FORMAT_P010_10LE, DRM_FORMAT_P010, VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16,
     VK_FORMAT_UNDEFINED, false},
};

const struct format *format_from_spa(uint32_t spa) {
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (formats[i].spa == spa)
            return &formats[i];
    return NULL;
}

const struct format *format_from_vulkan(VkFormat vulkan) {
    for (size_t i = 0; i < FORMAT_COUNT && vulkan != VK_FORMAT_UNDEFINED; i++)
        if (formats[i].vulkan == vulkan || formats[i].srgb == vulkan)
            return &formats[i];
    return NULL;
}

bool shapes_are_equal(const struct shape *a, const struct shape *b) {
    return a->format == b->format && a->width == b->width && a->height == b->height &&
           memcmp(&a->color, &b->color, sizeof a->color) == 0;
}

static uint32_t round_up(uint32_t value, uint32_t step) {
    return (value + step - 1) / step * step;
}

struct planes planes_of(const struct shape *shape) {
    vgb_video_format_info layout = {.plane_count = 1, .planes = {{shape->format->vulkan, 1, 1}}};
    for (uint32_t i = 0; vgb_video_format_at(i); i++)
        if (vgb_video_format_at(i)->format == shape->format->vulkan)
            layout = *vgb_video_format_at(i);

    struct planes planes = {.count = layout.plane_count};
    const uint32_t padded_height = round_up(shape->height, layout.planes[planes.count - 1].y_step);
    for (uint32_t i = 0; i < planes.count; i++) {
        const vgb_video_plane *const given = &layout.planes[i];
        struct plane *const plane = &planes.at[i];
        plane->format = given->format;
        plane->width = round_up(shape->width, given->x_step) / given->x_step;
        plane->height = round_up(shape->height, given->y_step) / given->y_step;
        plane->row_size = plane->width * vgb_format_get_info(given->format)->block_bytes;
        plane->offset = planes.size;
        plane->padded_row_size = round_up(plane->row_size, 4);
        plane->padded_size = plane->padded_row_size * (padded_height / given->y_step);
        planes.size += round_up(plane->row_size * plane->height, 4);
    }
    return planes;
}

void convert_row(uint8_t *row, size_t size, bool swaps_red_and_blue, bool makes_opaque) {
    for (size_t i = 0; swaps_red_and_blue && i < size; i += 4) {
        const uint8_t first = row[i];
        row[i] = row[i + 2];
        row[i + 2] = first;
    }
    for (size_t i = 3; makes_opaque && i < size; i += 4)
        row[i] = UINT8_MAX;
}
