/* YUV frames from decoders and cameras, and for encoders. Since 1.2.
 *
 * A vgb_video is one frame. It has one to three planes, and each plane is an ordinary vgb_image with a GL texture and a
 * VkImage. You create a frame, import it from a dma-buf, or wrap VkImages of your own. Then one call converts it:
 *
 *     vgb_video_import_dma_buf(bridge, &dma_buf, &video);
 *     vgb_video_to_gl(video, NULL);
 *     vgb_video_to_rgb(video, texture, VGB_VIDEO_FLIP);
 *
 * Where the drivers can do so correctly, the planes share the memory that you gave. Elsewhere the planes are copies,
 * and vgb_video_to_gl and vgb_video_to_vulkan make those copies on the GPU. vgb_video_get_info says which is the case.
 * docs/video.md is the guide. */
#ifndef VGB_VIDEO_H
#define VGB_VIDEO_H

#include <vgb/dma_buf.h>
#include <vgb/submit.h>
#include <vgb/wrap.h>

/* The largest number of planes in a video frame. */
#define VGB_MAX_VIDEO_PLANES 3

/* One YUV frame. */
typedef struct vgb_video vgb_video;

/* How one plane of a video format is stored. */
typedef struct vgb_video_plane {
    VkFormat format; /* The format of the plane's image, such as VK_FORMAT_R8G8_UNORM. */
    uint32_t x_step; /* The number of the frame's columns that one texel covers. The plane's width is rounded up. */
    uint32_t y_step; /* The number of the frame's rows that one texel covers. The plane's height is rounded up. */
} vgb_video_plane;

/* A video format. Later releases may add fields at the end.
 *
 * - NV12 is VK_FORMAT_G8_B8R8_2PLANE_420_UNORM. Its planes are Y, and Cb with Cr.
 * - P010 is VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16. It has NV12's planes, with 16 bits for each value.
 * - Three-plane 4:2:0 (YU12, or I420) is VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM. Its planes are Y, Cb and Cr.
 * - YUYV is VK_FORMAT_G8B8G8R8_422_UNORM. It has one RGBA plane, whose texels hold Y, Cb, the next Y, and Cr. */
typedef struct vgb_video_format_info {
    const char *name;                             /* The name of the VkFormat. */
    VkFormat format;                              /* The Vulkan format. */
    uint32_t drm_fourcc;                          /* The DRM format. */
    uint32_t plane_count;                         /* The number of planes. */
    vgb_video_plane planes[VGB_MAX_VIDEO_PLANES]; /* The planes. */
} vgb_video_format_info;

/* Walks the list of video formats from index 0, and returns NULL past its end.
 * Thread: any.
 * Lifetime: static. */
VGB_API const vgb_video_format_info *vgb_video_format_at(uint32_t index);

/* The description of a video frame. */
typedef struct vgb_video_desc {
    uint32_t struct_size;
    uint32_t flags;          /* Any of VGB_IMAGE_ZEROED, VGB_IMAGE_DMA_BUF and VGB_IMAGE_VULKAN_ONLY, for each plane. */
    VkFormat format;         /* One of the formats that vgb_video_format_info lists. */
    uint32_t width;          /* The width in pixels, which may be odd. */
    uint32_t height;         /* The height in pixels, which may be odd. */
    vgb_yuv_color color;     /* The description of the colours. Its matrix is required. */
    uint32_t modifier_count; /* The number of modifiers. */
    /* For a dma-buf, the DRM modifiers that its receiver takes, with the best first. The default is linear. */
    const uint64_t *modifiers;
    const char *label; /* A name for debuggers, or NULL. */
} vgb_video_desc;
#define VGB_VIDEO_DESC_INIT VGB_INIT(vgb_video_desc)

/* Creates a frame that belongs to Vulkan, in VK_IMAGE_LAYOUT_GENERAL. Its planes are always shared.
 * Errors: those of vgb_image_create.
 * Thread: GL, or any with VGB_IMAGE_VULKAN_ONLY. */
VGB_API vgb_result vgb_video_create(vgb_bridge *bridge, const vgb_video_desc *desc, vgb_video **out);

/* Imports a YUV dma-buf as a frame that the outside owns. The planes may lie in one dma-buf or in several, and
 * dma_buf->color.matrix is required. This works in desktop GL and in GLES. If GL cannot import the planes but Vulkan
 * can, the frame is copied.
 * Errors: those of vgb_image_import_dma_buf.
 * Thread: GL, or any with VGB_IMAGE_VULKAN_ONLY. */
VGB_API vgb_result vgb_video_import_dma_buf(vgb_bridge *bridge, const vgb_dma_buf *dma_buf, vgb_video **out);

/* Describes a frame that was created with VGB_IMAGE_DMA_BUF, with its colours. Each plane is a dma-buf of its own, and
 * you get a new fd for each.
 * Errors: UNSUPPORTED for any other frame.
 * Thread: any. */
VGB_API vgb_result vgb_video_export_dma_buf(const vgb_video *video, vgb_dma_buf *dma_buf);

/* VkImages of your own that hold a frame, and how you created them. They are 2D images on the bridge's device. */
typedef struct vgb_video_wrap_desc {
    uint32_t struct_size;
    uint32_t layer; /* The array layer that holds the frame. */
    /* Either one image in the frame's format, or one image for each plane in that plane's format. The rest are null. */
    VkImage images[VGB_MAX_VIDEO_PLANES];
    /* The size of the images in the frame's pixels, if a decoder has padded them. The default is the frame's size. */
    VkExtent2D extent;
    /* The images' usage. A copy to GL needs TRANSFER_SRC, and a copy back needs TRANSFER_DST. */
    VkImageUsageFlags usage;
    VkImageCreateFlags create_flags; /* The images' flags. */
    VkImageTiling tiling;            /* The images' tiling. */
    VkSharingMode sharing_mode;      /* The images' sharing mode. */
    /* The handle types that the images and their memory were made exportable as. With 0, the frame is copied. Leave it
     * 0 if the images have several layers or levels. */
    VkExternalMemoryHandleTypeFlags handle_types;
    uint32_t reserved;
    /* With handle_types, the memory of each image, or of each plane of a disjoint image. The layout is not read, and
     * memory_type may be VGB_UNKNOWN. */
    const vgb_allocation *allocations[VGB_MAX_VIDEO_PLANES];
} vgb_video_wrap_desc;
#define VGB_VIDEO_WRAP_DESC_INIT VGB_INIT(vgb_video_wrap_desc)

/* Makes a frame from your VkImages, which Vulkan goes on owning. desc->flags must be 0.
 *
 * The planes share your memory if it can be exported, and if a content check on temporary images of the same kind
 * passes. That check runs once for each kind and size, and waits for both sides. Otherwise the frame is copied.
 * Errors: UNSUPPORTED if the frame can be neither shared nor copied; those of vgb_image_create.
 * Thread: GL.
 * Lifetime: the images and their memory stay yours. Free them after vgb_video_destroy has returned. */
VGB_API vgb_result vgb_video_wrap(vgb_bridge *bridge, const vgb_video_desc *desc, const vgb_video_wrap_desc *images,
                                  vgb_video **out);

/* Waits until both sides have finished with the frame, and frees it. The bridge frees any frame that is left.
 * Thread: any. */
VGB_API void vgb_video_destroy(vgb_video *video);

/* What a frame consists of. Later releases may add fields at the end. */
typedef struct vgb_video_info {
    const vgb_video_format_info *format; /* The format, which also gives the number of planes. */
    uint32_t width;                      /* The width in pixels. */
    uint32_t height;                     /* The height in pixels. */
    vgb_yuv_color color;                 /* The description of the colours. */
    /* The planes, for vgb_image_gl and vgb_image_vk. A plane of a padded VkImage may be larger than the frame. */
    vgb_image *planes[VGB_MAX_VIDEO_PLANES];
    /* NULL if the planes share the frame's memory. Otherwise the planes are copies, and this says why. */
    const char *copy_reason;
    /* The items that stand for the frame in any hand-off, such as vgb_to_external or vgb_dma_buf_wait. They are the
     * planes, with two exceptions. The items of a copied dma-buf are for Vulkan only: wait on Vulkan's side, and then
     * call vgb_video_to_gl. A wrapped frame has no items. */
    vgb_item items[VGB_MAX_VIDEO_PLANES];
    uint32_t item_count; /* The number of items. */
} vgb_video_info;

/* Returns what the frame consists of.
 * Thread: any.
 * Lifetime: the frame's. */
VGB_API const vgb_video_info *vgb_video_get_info(const vgb_video *video);

/* The details of a frame's hand-off. */
typedef struct vgb_video_handoff_desc {
    uint32_t struct_size;
    /* VGB_ITEM_DISCARD says that the receiver does not need the contents. VGB_ITEM_UNCHANGED says that the sender has
     * only read the frame since it last got it. With either flag, a copied frame is not copied. */
    uint32_t flags;
    /* Toward GL, the layout that you left the images in. Toward Vulkan, the layout that you want. Zero means the layout
     * in which Vulkan last received the frame, which is GENERAL at first. */
    VkImageLayout layout;
    uint32_t semaphore_count; /* The number of semaphores. */
    /* Toward GL, the queue first waits for these semaphores. Toward Vulkan, the queue signals them at the end. */
    const vgb_semaphore_use *semaphores;
} vgb_video_handoff_desc;
#define VGB_VIDEO_HANDOFF_DESC_INIT VGB_INIT(vgb_video_handoff_desc)

/* Hands a frame to GL, as vgb_to_gl does, and fills the planes if they are copies. handoff may be NULL.
 * Errors: WRONG_STATE if GL has a wrapped frame already; UNSUPPORTED if a copy lacks the usage that it needs;
 * those of vgb_queue_submit.
 * Thread: GL. */
VGB_API vgb_result vgb_video_to_gl(vgb_video *video, const vgb_video_handoff_desc *handoff);

/* Hands a frame to Vulkan, as vgb_to_vulkan does, and copies the planes back if they are copies. If GL has only read
 * the frame, say so with VGB_ITEM_UNCHANGED. handoff may be NULL.
 * Errors: WRONG_STATE if GL does not have a wrapped frame; the others of vgb_video_to_gl.
 * Thread: GL. */
VGB_API vgb_result vgb_video_to_vulkan(vgb_video *video, const vgb_video_handoff_desc *handoff);

/* The flags of a conversion. */
enum vgb_video_flags {
    /* Row 0 of the frame is the last row of the texture. Video has its top row first, and GL draws it last. */
    VGB_VIDEO_FLIP = 1 << 0,
};

/* Converts a frame that GL owns to RGB, with an alpha of 1. texture is a GL_TEXTURE_2D whose level 0 has the frame's
 * size, and any normalised or floating-point colour format that GL can render to. The values keep the video's transfer
 * function, and an sRGB texture stores the same bytes as a plain texture does.
 *
 * The call draws, so your queries count it and conditional rendering applies to it. It changes no GL state.
 * The first conversion for each format, size and description of colours compiles a shader.
 * Errors: WRONG_CONTEXT; WRONG_STATE if GL does not own the frame; UNSUPPORTED if GL cannot render to the texture.
 * Thread: GL. */
VGB_API vgb_result vgb_video_to_rgb(vgb_video *video, uint32_t texture, uint32_t flags);

/* Fills a frame that GL owns from an RGB texture, for an encoder. It is the reverse of vgb_video_to_rgb, and has the
 * same rules. Values outside 0 to 1 are clamped, and alpha is ignored.
 * Errors: those of vgb_video_to_rgb.
 * Thread: GL. */
VGB_API vgb_result vgb_video_from_rgb(vgb_video *video, uint32_t texture, uint32_t flags);

/* Proves desc on this machine. It creates such a frame, sends colours through it in both directions with both
 * conversions, and compares them with the expected values. It waits for both sides.
 * Errors: WRONG_CONTENTS; those of vgb_video_create.
 * Thread: GL. */
VGB_API vgb_result vgb_video_verify(vgb_bridge *bridge, const vgb_video_desc *desc);

#endif
