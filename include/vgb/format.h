/* The Vulkan formats that have a GL equivalent. Whether the drivers share one is for vgb_image_query to say.
 * Thread: any. Lifetime: static. */
#ifndef VGB_FORMAT_H
#define VGB_FORMAT_H

#include <vgb/common.h>

enum vgb_format_flags {
    VGB_FORMAT_SRGB = 1 << 0,
    VGB_FORMAT_UINT = 1 << 1,
    VGB_FORMAT_SINT = 1 << 2,
    VGB_FORMAT_COMPRESSED = 1 << 3,
    /* GL has no internal format with red and blue this way round; see VGB_IMAGE_GL_SAMPLE_ONLY. */
    VGB_FORMAT_SWAPS_RED_BLUE = 1 << 4,
};

/* Later releases may add fields at the end. */
typedef struct vgb_format_info {
    const char *name; /* "VK_FORMAT_R8G8B8A8_UNORM" */
    VkFormat format;
    uint32_t gl_internal_format;
    uint32_t gl_format; /* with gl_type, for glTexSubImage and glReadPixels; 0 if compressed */
    uint32_t gl_type;
    uint32_t drm_fourcc; /* 0 if it has none */
    uint32_t flags;      /* vgb_format_flags */
    VkImageAspectFlags aspects;
    uint32_t block_bytes; /* of a texel or compressed block, as GL transfers it */
    uint32_t block_width;
    uint32_t block_height;
} vgb_format_info;

/* NULL if GL has no equivalent. */
VGB_API const vgb_format_info *vgb_format_get_info(VkFormat format);

/* Walks the table from index 0; NULL past its end. */
VGB_API const vgb_format_info *vgb_format_at(uint32_t index);

/* From and to a sized GL internal format such as GL_RGBA16F; zero if there is no equivalent. */
VGB_API VkFormat vgb_format_from_gl(uint32_t gl_internal_format);
VGB_API uint32_t vgb_format_to_gl(VkFormat format);

#endif
