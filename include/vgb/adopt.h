/* Adoption shares a GL texture or buffer that you have made and filled already.
 *
 * The object gets new, shared storage. It keeps its name, its contents and its parameters. The bindings, framebuffers
 * and vertex arrays that use the object stay valid. After adoption:
 *
 * - The object is a resource like any other. GL owns it until you hand it off.
 * - vgb deletes the name, in vgb_image_destroy, vgb_buffer_destroy or vgb_bridge_destroy. To delete the name yourself,
 *   use VGB_ADOPT_KEEP_NAME.
 * - A texture's storage is immutable. Do not call glTexImage, glCopyTexImage or glCompressedTexImage on it.
 *   glGenerateMipmap adds no levels to it.
 * - A buffer's storage is immutable. Do not map it, or call glBufferData or glBufferSubData on it. Refill it with
 *   vgb_buffer_write.
 *
 * Adoption waits for both sides, so adopt at load time. After a failure, the object is unchanged. The one exception is
 * when GL runs out of memory in the call that replaces the storage, because GL leaves that case undefined.
 *
 * Since 1.1. */
#ifndef VGB_ADOPT_H
#define VGB_ADOPT_H

#include <vgb/common.h>

/* The flags of a vgb_adopt_desc. Since 1.2. */
enum vgb_adopt_flags {
    /* The GL name stays yours, and vgb never deletes it. You can delete the name before or after you destroy the
     * resource. When you destroy the resource or the bridge, vgb hands the object to GL, where it stays usable with its
     * contents. That hand-off needs the GL thread. The memory is freed when both the resource and the name are gone. */
    VGB_ADOPT_KEEP_NAME = 1 << 0,
};

/* Names the GL object to adopt. Since 1.2. */
typedef struct vgb_adopt_desc {
    uint32_t struct_size;
    uint32_t flags;    /* Any of vgb_adopt_flags. */
    uint32_t target;   /* The target of a texture. The default is GL_TEXTURE_2D. For a buffer, it must be 0. */
    uint32_t name;     /* The GL name of the texture or buffer. */
    const char *label; /* A name for debuggers and vgb's messages. NULL keeps the label from glObjectLabel. */
} vgb_adopt_desc;
#define VGB_ADOPT_DESC_INIT VGB_INIT(vgb_adopt_desc)

/* Adopts a mutable texture, which is a texture that glTexImage made. The image gets the levels that the texture has.
 *
 * vgb_image_get_desc gives the image's Vulkan format. That format has the same channels as the texture, if the drivers
 * share such a format. Otherwise it is a wider or decoded format, from which GL samples the same values. To share the
 * contents of an immutable texture, copy them with vgb_image_copy_from_gl.
 *
 * Errors: INVALID_ARGUMENT for a texture that is immutable, shared already, or empty; UNSUPPORTED if no format can be
 * shared, for a texture with a bindless handle, or on GLES 3.0; WRONG_CONTEXT; TIMEOUT.
 * Thread: GL.
 * Since 1.2. */
VGB_API vgb_result vgb_image_adopt(vgb_bridge *bridge, const vgb_adopt_desc *desc, vgb_image **out);

/* Adopts a buffer that glBufferData has filled.
 *
 * Errors: INVALID_ARGUMENT for a buffer that is immutable, shared already, or empty; WRONG_STATE for a buffer that is
 * mapped; the errors of vgb_buffer_create.
 * Thread: GL.
 * Since 1.2. */
VGB_API vgb_result vgb_buffer_adopt(vgb_bridge *bridge, const vgb_adopt_desc *desc, vgb_buffer **out);

/* Does the same as vgb_image_adopt, with no flags and no label.
 *
 * Thread: GL.
 * Since 1.1. */
VGB_API vgb_result vgb_image_adopt_gl(vgb_bridge *bridge, uint32_t target, uint32_t name, vgb_image **out);

/* Does the same as vgb_buffer_adopt, with no flags and no label.
 *
 * Thread: GL.
 * Since 1.1. */
VGB_API vgb_result vgb_buffer_adopt_gl(vgb_bridge *bridge, uint32_t name, vgb_buffer **out);

/* Finds the image that has this GL name. The image does not have to be an adopted image.
 *
 * The result is NULL if the name is not shared, or if the image has been destroyed. It is also NULL if you have deleted
 * an adopted name, even if GL has used that name again since. So find the image before you delete its name.
 *
 * Thread: GL. On other threads, the result is NULL.
 * Since 1.2. */
VGB_API vgb_image *vgb_image_find_gl(vgb_bridge *bridge, uint32_t name);

/* Finds the buffer that has this GL name, by the same rules as vgb_image_find_gl.
 *
 * Thread: GL. On other threads, the result is NULL.
 * Since 1.2. */
VGB_API vgb_buffer *vgb_buffer_find_gl(vgb_bridge *bridge, uint32_t name);

/* Gives the swizzle with which a VkImageView samples the same values as GL. For example, a luminance texture that
 * became R8_UNORM needs (R, R, R, 1). For an image that was not adopted, the result is the identity.
 *
 * Thread: any.
 * Since 1.1. */
VGB_API VkComponentMapping vgb_image_components(const vgb_image *image);

#endif
