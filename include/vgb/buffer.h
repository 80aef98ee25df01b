/* A buffer is one piece of memory that is both a VkBuffer and a GL buffer.
 *
 * Each side can use it as a vertex, index, uniform, storage, texel, indirect or pixel buffer. */
#ifndef VGB_BUFFER_H
#define VGB_BUFFER_H

#include <vgb/common.h>

/* The flags of a vgb_buffer_desc. */
enum vgb_buffer_flags {
    /* Puts the buffer in host-coherent memory, and keeps it mapped. See vgb_buffer_mapping. */
    VGB_BUFFER_MAPPED = 1 << 0,
};

/* Describes a buffer. */
typedef struct vgb_buffer_desc {
    uint32_t struct_size;
    uint32_t flags;    /* Any of vgb_buffer_flags. */
    VkDeviceSize size; /* The size in bytes. */
    const char *label; /* A name that debuggers of both APIs show, and that vgb's messages use. */
    /* Further usages. Every buffer has all the usages of Vulkan 1.0. You must enable the features that these need. */
    VkBufferUsageFlags usage;
    uint32_t reserved;
} vgb_buffer_desc;
#define VGB_BUFFER_DESC_INIT VGB_INIT(vgb_buffer_desc)

/* Creates a buffer. Vulkan owns the new buffer, and its contents are undefined.
 *
 * GL can write the buffer by rendering, by compute shaders and by glCopyBufferSubData. GL must not map the buffer, or
 * call glBufferData or glBufferSubData on it; use vgb_buffer_write. For the first buffer on a bridge, this call waits
 * for a short test that both sides see the same bytes.
 *
 * Errors: WRONG_CONTEXT; UNSUPPORTED; TIMEOUT.
 * Thread: GL. */
VGB_API vgb_result vgb_buffer_create(vgb_bridge *bridge, const vgb_buffer_desc *desc, vgb_buffer **out);

/* Hands the buffer to GL, and writes size bytes of data at offset. GL owns the buffer afterwards.
 *
 * Use this call in place of glBufferSubData, which ends the sharing on some drivers. The write stays in order with GL's
 * other commands. offset counts from the first byte of the VkBuffer.
 *
 * Errors: INVALID_ARGUMENT for a range outside the buffer; the errors of vgb_to_gl.
 * Thread: GL.
 * Since 1.2. */
VGB_API vgb_result vgb_buffer_write(vgb_buffer *buffer, VkDeviceSize offset, VkDeviceSize size, const void *data);

/* Waits for both sides, and frees the buffer, in the same way as vgb_image_destroy.
 *
 * Thread: any. If this is not the GL thread, a later call on the GL thread frees the memory. */
VGB_API void vgb_buffer_destroy(vgb_buffer *buffer);

/* Destroys the buffer without a wait, in the same way as vgb_image_destroy_later.
 *
 * Thread: any. */
VGB_API void vgb_buffer_destroy_later(vgb_buffer *buffer);

/* Says whether vgb_buffer_create would accept desc. If objector is not NULL, it receives who refuses the desc.
 *
 * Errors: the errors of vgb_buffer_create.
 * Thread: GL. */
VGB_API vgb_result vgb_buffer_query(vgb_bridge *bridge, const vgb_buffer_desc *desc, vgb_objector *objector);

/* Tests desc fully on this machine. The call makes the buffer, sends a pattern in each direction, and compares the
 * contents. It waits for both sides.
 *
 * Errors: WRONG_CONTENTS; the errors of vgb_buffer_create.
 * Thread: GL. */
VGB_API vgb_result vgb_buffer_verify(vgb_bridge *bridge, const vgb_buffer_desc *desc);

/* Gives the buffer's Vulkan handle.
 *
 * Thread: any.
 * Lifetime: the handle lasts as long as the buffer. */
VGB_API VkBuffer vgb_buffer_vk(const vgb_buffer *buffer);

/* Gives the buffer's GL name.
 *
 * Thread: any.
 * Lifetime: the name lasts as long as the buffer, or until vgb_bridge_move_to_current_context. */
VGB_API uint32_t vgb_buffer_gl(const vgb_buffer *buffer);

/* Gives the buffer's desc.
 *
 * Thread: any.
 * Lifetime: the desc lasts as long as the buffer. */
VGB_API const vgb_buffer_desc *vgb_buffer_get_desc(const vgb_buffer *buffer);

/* Says where the first byte of the VkBuffer lies in the GL buffer. The result is 0, unless you wrapped the buffer at an
 * offset; see wrap.h.
 *
 * Thread: any. */
VGB_API VkDeviceSize vgb_buffer_gl_offset(const vgb_buffer *buffer);

/* Gives a pointer to the contents of a buffer that has VGB_BUFFER_MAPPED. For any other buffer, the result is NULL.
 *
 * Read or write the contents only while Vulkan owns the buffer, and only after Vulkan has finished its work on the
 * buffer, which includes the hand-off. vgb_bridge_finish waits for that work.
 *
 * Thread: any.
 * Lifetime: the pointer lasts as long as the buffer. */
VGB_API void *vgb_buffer_mapping(const vgb_buffer *buffer);

#endif
