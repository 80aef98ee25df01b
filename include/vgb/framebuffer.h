/* GL framebuffers that draw to shared images, and copies between a shared image and a GL object that is not shared.
 *
 * Since 1.1. */
#ifndef VGB_FRAMEBUFFER_H
#define VGB_FRAMEBUFFER_H

#include <vgb/common.h>

/* Makes a complete GL framebuffer from the first level and the first layer of each image.
 *
 * The colour images become the attachments and draw buffers 0, 1 and so on, in their order. One image may have depth,
 * stencil or both. The call skips NULL entries. It binds nothing and hands nothing off, so hand the images to GL before
 * you draw.
 *
 * Errors: WRONG_CONTEXT; UNSUPPORTED if GL cannot render to the images.
 * Thread: GL.
 * Lifetime: the framebuffer is yours, and exists only in the current context. Call glDeleteFramebuffers before you
 * destroy the images.
 * Since 1.1. */
VGB_API vgb_result vgb_gl_framebuffer_create(vgb_bridge *bridge, vgb_image *const *images, uint32_t count,
                                             uint32_t *framebuffer);

/* The flags of a vgb_gl_copy_desc. */
enum vgb_gl_copy_flags {
    /* Turns the picture upside down. GL's window has row 0 at the bottom, and Vulkan's window has it at the top. */
    VGB_GL_COPY_FLIP = 1 << 0,
};

/* Names the GL object at the other end of a copy. With all defaults, that object is the window. Since 1.1. */
typedef struct vgb_gl_copy_desc {
    uint32_t struct_size;
    uint32_t flags; /* Any of vgb_gl_copy_flags. */
    /* GL_FRAMEBUFFER, which is the default; GL_RENDERBUFFER; or the target of a texture, such as GL_TEXTURE_2D. */
    uint32_t target;
    uint32_t name; /* The GL name of the object. */
    /* The colour buffer of a framebuffer. The copy ignores the framebuffer's read and draw buffers. The default is
     * GL_COLOR_ATTACHMENT0. For the window, the default is the back buffer, or the front buffer if it has no other. */
    uint32_t color_buffer;
    uint32_t level; /* The texture's level that goes with the image's first level. */
    /* The texture's layer that goes with the image's first layer. Cube faces and 3D slices count as layers. */
    uint32_t layer;
    uint32_t reserved;
    /* The width of the part of the GL object that is copied, at the first level. The default is the image's width.
     * If the sizes differ, the copy scales. It filters colour linearly, and takes the nearest texel for integers, depth
     * and stencil. Since 1.2. */
    uint32_t width;
    uint32_t height; /* The height of that part. The default is the image's height. Since 1.2. */
} vgb_gl_copy_desc;
#define VGB_GL_COPY_DESC_INIT VGB_INIT(vgb_gl_copy_desc)

/* Copies from a GL object into the image, on the GPU. If desc is NULL, the object is the window.
 *
 * - The call hands the image to GL, as vgb_to_gl does. GL owns the image afterwards.
 * - Your GL state does not affect the copy, except that conditional rendering can discard it. The call clears a pending
 *   GL error, and writes that error to the log.
 * - With a texture, the call copies every level and layer of the image. With other objects, it copies the first level
 *   and layer. The image's format decides whether it copies colour, depth, stencil, or depth and stencil.
 * - The copy starts at texel (0, 0) of the GL object. The object must be large enough, but a window clips the copy.
 * - A multisampled source is resolved. Its samples are kept only if the destination has the same number of samples, and
 *   the copy does not flip or scale.
 * - The colour formats may differ, as in glBlitFramebuffer, but the copy does not decode or encode sRGB values. Since
 *   1.2, the depth formats may differ too.
 * - If GL cannot render to the format, both ends must have the same format, and the copy cannot flip or scale.
 * - A mutable texture in a compressed format must be complete for its own filters.
 *
 * Errors: the errors of vgb_to_gl; UNSUPPORTED if this GL cannot make the copy; WRONG_STATE if the copy needs a draw
 * that an active query would count. Only GLES needs a draw, to convert depth or to fill samples.
 * Thread: GL.
 * Since 1.1. */
VGB_API vgb_result vgb_image_copy_from_gl(vgb_image *image, const vgb_gl_copy_desc *desc);

/* Copies from the image into a GL object, by the same rules as vgb_image_copy_from_gl.
 *
 * Errors: the errors of vgb_image_copy_from_gl.
 * Thread: GL.
 * Since 1.1. */
VGB_API vgb_result vgb_image_copy_to_gl(vgb_image *image, const vgb_gl_copy_desc *desc);

#endif
