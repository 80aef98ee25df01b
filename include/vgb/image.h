/* An image is one piece of memory that is both a VkImage and a GL texture.
 *
 * Row 0 is the same memory on both sides, so vgb never flips an image. handoff.h says when each side may use it. */
#ifndef VGB_IMAGE_H
#define VGB_IMAGE_H

#include <vgb/common.h>

/* The type of an image. vgb_image_gl_target gives the GL target that goes with it. */
typedef enum vgb_image_type {
    VGB_IMAGE_2D = 0,         /* A 2D image. */
    VGB_IMAGE_2D_ARRAY = 1,   /* An array of 2D images. */
    VGB_IMAGE_1D = 2,         /* A 1D image. */
    VGB_IMAGE_1D_ARRAY = 3,   /* An array of 1D images. */
    VGB_IMAGE_3D = 4,         /* A 3D image. */
    VGB_IMAGE_CUBE = 5,       /* A cube map. */
    VGB_IMAGE_CUBE_ARRAY = 6, /* An array of cube maps. */
} vgb_image_type;

/* The flags of a vgb_image_desc. */
enum vgb_image_flags {
    /* Promises that GL only samples the texture. BGRA formats need this flag. A swizzle makes sampling correct for
     * them, but GL's rendering, blits, pixel transfers and image stores would swap red and blue. */
    VGB_IMAGE_GL_SAMPLE_ONLY = 1 << 0,
    /* Sets every byte of the new image to zero. Without this flag, the first contents are undefined. */
    VGB_IMAGE_ZEROED = 1 << 1,
    /* Puts the image in a dma-buf, on any memory path, so that vgb_image_export_dma_buf can export it. */
    VGB_IMAGE_DMA_BUF = 1 << 2,
    /* Makes no GL texture, so you can create and destroy the image on any thread. Use it for an image to export. */
    VGB_IMAGE_VULKAN_ONLY = 1 << 3,
};

/* Describes an image. A plain 2D image needs only format, width and height. */
typedef struct vgb_image_desc {
    uint32_t struct_size;
    uint32_t flags;       /* Any of vgb_image_flags. */
    vgb_image_type type;  /* The default is a 2D image. */
    VkFormat format;      /* The format. format.h gives the GL format that goes with it. */
    uint32_t width;       /* The width in texels. */
    uint32_t height;      /* The height in texels. For a 1D image, give 0 or 1. */
    uint32_t depth;       /* The depth in texels. Only a 3D image has a depth. */
    uint32_t layers;      /* The number of layers of an array. A cube has 6, and a cube array has 6 for each cube. */
    uint32_t mip_levels;  /* The number of mip levels. The default is 1. */
    uint32_t samples;     /* The number of samples in each texel. The default is 1. */
    VkImageTiling tiling; /* Optimal tiling, which is the default, or linear tiling. */
    /* The usages that you need. Creation fails if the image cannot have one of them. The image always gets every usage
     * that its format supports, because GL assumes that; see vgb_image_usage.
     *
     * Before you make a view in another format, check that vgb_image_get_recipe gives the create flag
     * VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT. On some Intel chips, formats with 8-byte texels do not get that flag. */
    VkImageUsageFlags usage;
    const char *label; /* A name that debuggers of both APIs show, and that vgb's messages use. */
    /* For a dma-buf, the DRM modifiers that its receiver accepts. By default, vgb takes any modifier that both sides of
     * this bridge accept. */
    const uint64_t *modifiers;
    uint32_t modifier_count; /* The length of modifiers. */
    uint32_t reserved;
} vgb_image_desc;
#define VGB_IMAGE_DESC_INIT VGB_INIT(vgb_image_desc)

/* Creates an image. Vulkan owns the new image, which is in VK_IMAGE_LAYOUT_GENERAL.
 *
 * For the first image of each format, shape and size on a bridge, this call runs the content check: a short test that
 * both sides see the same texels. The check waits for both sides. vgb refuses an image that fails the check.
 *
 * Errors: WRONG_CONTEXT; UNSUPPORTED, and the message then says which side refuses the image and why; TIMEOUT.
 * Thread: GL. */
VGB_API vgb_result vgb_image_create(vgb_bridge *bridge, const vgb_image_desc *desc, vgb_image **out);

/* Waits until both sides have finished the work that you have submitted, and frees the image. It does not matter which
 * side owns the image.
 *
 * Thread: any. If this is not the GL thread, a later call on the GL thread frees the memory. */
VGB_API void vgb_image_destroy(vgb_image *image);

/* Destroys the image without a wait, for example to resize while frames are in flight. A later call on the bridge frees
 * the memory. At the latest, vgb_bridge_finish on the GL thread frees it.
 *
 * Thread: any. */
VGB_API void vgb_image_destroy_later(vgb_image *image);

/* Gives the image's Vulkan handle.
 *
 * Thread: any.
 * Lifetime: the handle lasts as long as the image. */
VGB_API VkImage vgb_image_vk(const vgb_image *image);

/* Gives the name of the image's GL texture.
 *
 * Thread: any.
 * Lifetime: the name lasts as long as the image, or until vgb_bridge_move_to_current_context. */
VGB_API uint32_t vgb_image_gl(const vgb_image *image);

/* Gives the GL target to which the texture binds, such as GL_TEXTURE_2D.
 *
 * Thread: any. */
VGB_API uint32_t vgb_image_gl_target(const vgb_image *image);

/* Gives all the usages that the VkImage has, which can be more than the desc asked for.
 *
 * Thread: any. */
VGB_API VkImageUsageFlags vgb_image_usage(const vgb_image *image);

/* Gives the image's desc, with the defaults filled in.
 *
 * Thread: any.
 * Lifetime: the desc lasts as long as the image. */
VGB_API const vgb_image_desc *vgb_image_get_desc(const vgb_image *image);

/* Says whether vgb_image_create would accept desc. If objector is not NULL, it receives who refuses the desc.
 *
 * This call runs the content check on a temporary image, so a later vgb_image_create does not have to wait.
 *
 * Errors: the errors of vgb_image_create.
 * Thread: GL. */
VGB_API vgb_result vgb_image_query(vgb_bridge *bridge, const vgb_image_desc *desc, vgb_objector *objector);

/* Picks the first format in a list with which the drivers can share the image. The format in desc is ignored.
 *
 * Errors: WRONG_CONTEXT; UNSUPPORTED, and the message then says why each format was refused.
 * Thread: GL. */
VGB_API vgb_result vgb_image_pick_format(vgb_bridge *bridge, const vgb_image_desc *desc, const VkFormat *formats,
                                         uint32_t count, VkFormat *out);

/* Tests desc fully on this machine. The call makes the image at its full size, sends a pattern in each direction, and
 * compares every texel. It waits for both sides.
 *
 * Errors: WRONG_CONTENTS; the errors of vgb_image_create.
 * Thread: GL. */
VGB_API vgb_result vgb_image_verify(vgb_bridge *bridge, const vgb_image_desc *desc);

#endif
