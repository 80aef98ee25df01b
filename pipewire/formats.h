/* The pixel formats that travel through PipeWire, and how their planes lie in memory. */
#ifndef VGB_PIPEWIRE_FORMATS_H
#define VGB_PIPEWIRE_FORMATS_H

#include <stdbool.h>
#include <stddef.h>
#include <vgb/video.h>

struct format {
    const char *name;
    uint32_t spa;
    uint32_t fourcc;
    VkFormat vulkan;
    VkFormat srgb; /* the same bytes as sRGB; undefined for a video format */
    bool is_opaque;
};

enum {
    FORMAT_COUNT = 8,
    MAX_DIMENSION = 16384,
};

/* In the order in which they are offered. The first is RGBA. */
extern const struct format formats[FORMAT_COUNT];

const struct format *format_from_spa(uint32_t spa);
const struct format *format_from_vulkan(VkFormat vulkan);

static inline bool is_video(const struct format *format) {
    return format->srgb == VK_FORMAT_UNDEFINED;
}

/* What a frame is, apart from its pixels. */
struct shape {
    const struct format *format;
    uint32_t width;
    uint32_t height;
    vgb_yuv_color color;
};

bool shapes_are_equal(const struct shape *a, const struct shape *b);

struct plane {
    VkFormat format;
    uint32_t width;
    uint32_t height;
    uint32_t row_size;
    uint32_t offset; /* in a staging buffer, whose rows have no padding */
    /* In a memfd of ours. GStreamer assumes this padding, whatever a buffer says. */
    uint32_t padded_row_size;
    uint32_t padded_size;
};

struct planes {
    struct plane at[VGB_MAX_VIDEO_PLANES];
    uint32_t count;
    uint32_t size; /* of a staging buffer */
};

struct planes planes_of(const struct shape *shape);

/* Changes a row of four-byte pixels in place. */
void convert_row(uint8_t *row, size_t size, bool swaps_red_and_blue, bool makes_opaque);

#endif
