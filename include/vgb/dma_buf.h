/* Images that cameras, decoders and compositors make or take.
 *
 * A dma-buf is a Linux buffer that devices and processes share through an fd. A DRM fourcc names its pixel format, and
 * a DRM modifier names its tiling. Ownership works as external.h describes. For YUV frames, see video.h. */
#ifndef VGB_DMA_BUF_H
#define VGB_DMA_BUF_H

#include <vgb/color.h>
#include <vgb/image.h>

/* The largest number of planes in a dma-buf image. */
#define VGB_MAX_PLANES 4

/* Where one plane of an image lies. */
typedef struct vgb_plane {
    int32_t fd;      /* The dma-buf. */
    uint32_t offset; /* The plane's start in the dma-buf, in bytes. */
    uint32_t stride; /* The distance between two rows, in bytes. */
} vgb_plane;

/* The description of an image in a dma-buf. */
typedef struct vgb_dma_buf {
    uint32_t struct_size;
    uint32_t fourcc;                  /* A DRM_FORMAT_* value from drm_fourcc.h. */
    uint64_t modifier;                /* A DRM_FORMAT_MOD_* value. Zero is linear. */
    uint32_t width;                   /* The width in pixels. */
    uint32_t height;                  /* The height in pixels. */
    uint32_t plane_count;             /* The number of planes, with those that the modifier adds. */
    vgb_plane planes[VGB_MAX_PLANES]; /* The planes. */
    uint32_t flags;                   /* For an import, VGB_IMAGE_VULKAN_ONLY or 0. */
    vgb_yuv_color color;              /* For a YUV format, the description of its colours. Since 1.2. */
} vgb_dma_buf;
#define VGB_DMA_BUF_INIT VGB_INIT(vgb_dma_buf)

/* A pair of a fourcc and a modifier that can be imported. */
typedef struct vgb_dma_buf_format {
    uint64_t modifier;      /* The DRM modifier. */
    uint32_t fourcc;        /* The DRM format. */
    VkFormat format;        /* The format of the VkImage. */
    uint32_t plane_count;   /* The number of planes, with those that the modifier adds. */
    VkBool32 external_only; /* Whether GL can only sample the image, as GL_TEXTURE_EXTERNAL_OES. */
    uint32_t reserved[2];
} vgb_dma_buf_format;

/* Lists the pairs of fourcc and modifier that both sides can import as one image. It writes at most capacity pairs to
 * formats, and writes the number of all pairs to count.
 * Errors: UNSUPPORTED.
 * Thread: GL. */
VGB_API vgb_result vgb_dma_buf_formats(vgb_bridge *bridge, vgb_dma_buf_format *formats, uint32_t capacity,
                                       uint32_t *count);

/* Imports a dma-buf into both APIs, as an image that the outside owns.
 *
 * Bind the texture to the target that vgb_image_gl_target gives. If the fourcc has an X in place of alpha, Vulkan sees
 * that padding as alpha. All planes must lie in one dma-buf.
 *
 * For YUV, prefer vgb_video_import_dma_buf. This call needs GL_TEXTURE_EXTERNAL_OES for YUV, which Mesa has only in
 * GLES, unless you set VGB_IMAGE_VULKAN_ONLY. It passes dma_buf->color to EGL as a hint, and the driver converts the
 * colours. Without a matrix it logs a warning, and the driver chooses the matrix, which is BT.601 in Mesa.
 * Errors: BAD_FD if an fd is not a dma-buf, or a plane runs past its end; UNSUPPORTED for a fourcc or modifier that is
 * not listed; WRONG_CONTEXT.
 * Thread: GL. */
VGB_API vgb_result vgb_image_import_dma_buf(vgb_bridge *bridge, const vgb_dma_buf *dma_buf, vgb_image **out);

/* Describes an image as a dma-buf, with a new fd for each plane. The image must have VGB_IMAGE_DMA_BUF, or the bridge
 * must use the dma_buf path.
 * Errors: UNSUPPORTED.
 * Thread: any. */
VGB_API vgb_result vgb_image_export_dma_buf(const vgb_image *image, vgb_dma_buf *dma_buf);

#endif
