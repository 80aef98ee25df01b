/* The Vulkan formats that have a GL equivalent.
 *
 * This table does not say whether your drivers can share a format; vgb_image_query says that. The YUV formats are in
 * video.h. */
#ifndef VGB_FORMAT_H
#define VGB_FORMAT_H

#include <vgb/common.h>

/* The properties of a format. */
enum vgb_format_flags {
    VGB_FORMAT_SRGB = 1 << 0,       /* Its colours are encoded as sRGB. */
    VGB_FORMAT_UINT = 1 << 1,       /* It holds unsigned integers. */
    VGB_FORMAT_SINT = 1 << 2,       /* It holds signed integers. */
    VGB_FORMAT_COMPRESSED = 1 << 3, /* It holds compressed blocks. */
    /* GL has no internal format with red and blue in this order; see VGB_IMAGE_GL_SAMPLE_ONLY. */
    VGB_FORMAT_SWAPS_RED_BLUE = 1 << 4,
};

/* One format, in the terms of Vulkan, GL and DRM. Later releases may add fields at the end. */
typedef struct vgb_format_info {
    const char *name;            /* The name of the VkFormat, such as "VK_FORMAT_R8G8B8A8_UNORM". */
    VkFormat format;             /* The Vulkan format. */
    uint32_t gl_internal_format; /* GL's sized internal format. */
    uint32_t gl_format;          /* The format for glTexSubImage and glReadPixels, or 0 for a compressed format. */
    uint32_t gl_type;            /* The type that goes with gl_format. */
    uint32_t drm_fourcc;         /* The DRM format, or 0 if there is no such format. */
    uint32_t flags;              /* Any of vgb_format_flags. */
    VkImageAspectFlags aspects;  /* Whether the format has colour, depth or stencil. */
    uint32_t block_bytes;        /* The size of a texel, or of a compressed block, as GL transfers it. */
    uint32_t block_width;        /* The width of a compressed block in texels, or 1. */
    uint32_t block_height;       /* The height of a compressed block in texels, or 1. */
} vgb_format_info;

/* Looks up a Vulkan format, and returns NULL if GL has no equivalent.
 * Thread: any.
 * Lifetime: static. */
VGB_API const vgb_format_info *vgb_format_get_info(VkFormat format);

/* Walks the table from index 0, and returns NULL past its end.
 * Thread: any.
 * Lifetime: static. */
VGB_API const vgb_format_info *vgb_format_at(uint32_t index);

/* Returns the Vulkan format for a sized GL internal format such as GL_RGBA16F, or zero if there is no equivalent.
 * Thread: any. */
VGB_API VkFormat vgb_format_from_gl(uint32_t gl_internal_format);

/* Returns the sized GL internal format for a Vulkan format, or zero if there is no equivalent.
 * Thread: any. */
VGB_API uint32_t vgb_format_to_gl(VkFormat format);

#endif
