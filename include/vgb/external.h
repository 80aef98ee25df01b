/* Sharing memory with other bridges, devices and processes, through opaque fds.
 *
 * Beside Vulkan and GL there is a third owner, called the outside. The outside owns a resource that you import, and a
 * resource that you send there with vgb_to_external or with a call of semaphore.h. vgb_to_gl, vgb_to_vulkan and the
 * acquiring halves take a resource back without waiting. So call them only when you know that the other party has
 * finished. */
#ifndef VGB_EXTERNAL_H
#define VGB_EXTERNAL_H

#include <vgb/buffer.h>
#include <vgb/handoff.h>
#include <vgb/image.h>

/* What an fd is. */
typedef enum vgb_fd_type {
    VGB_FD_OPAQUE_MEMORY = 1,    /* Vulkan memory, as an opaque fd. */
    VGB_FD_OPAQUE_SEMAPHORE = 2, /* A Vulkan semaphore, as an opaque fd. */
    VGB_FD_SYNC = 3,             /* A Linux sync file. An fd of -1 stands for a sync file that has signalled. */
} vgb_fd_type;

/* An fd, with what is needed to check it. Only the device and the driver that made an opaque fd can import it. */
typedef struct vgb_fd {
    int32_t fd;                        /* The file descriptor. */
    vgb_fd_type type;                  /* What the fd is. */
    uint8_t device_uuid[VK_UUID_SIZE]; /* The device that made an opaque fd, or all zeros if that is unknown. */
    uint8_t driver_uuid[VK_UUID_SIZE]; /* The driver that made an opaque fd, or all zeros if that is unknown. */
    uint32_t reserved[2];
} vgb_fd;

/* The value for a payload's memory_type or dedicated, if the exporter does not report it. Since 1.1. */
#define VGB_UNKNOWN UINT32_MAX

/* The flags of an import. */
enum vgb_import_flags {
    /* Does for an import what VGB_ALLOCATION_INSIST of wrap.h does. On a bridge without Vulkan, it also imports an
     * image whose tiling vgb cannot confirm. Since 1.1. */
    VGB_IMPORT_INSIST = 1 << 16,
};

/* Everything about exported memory.
 *
 * A payload is plain data. Send it as bytes, and pass handle.fd with SCM_RIGHTS. The receiver puts the fd that it
 * received in the place of handle.fd.
 *
 * If the exporter is not vgb, fill in what the exporter reports. Since 1.1, usage may be 0, and memory_type and
 * dedicated may be VGB_UNKNOWN. vgb then uses what exporters commonly choose. A memory_type of 0 also counts as unknown
 * if that type is not device-local, unless the driver then refuses the import. */
typedef struct vgb_payload {
    uint32_t struct_size;
    vgb_fd handle;            /* The memory. */
    uint32_t memory_type;     /* The index of the memory's type. */
    uint64_t allocation_size; /* The size of the whole allocation. */
    uint64_t offset;          /* The offset of the image or buffer in the allocation. */
    uint32_t dedicated;       /* 1 if the allocation is dedicated, and 0 if it is not. */
    uint32_t usage;           /* The VkImageUsageFlags or VkBufferUsageFlags, exactly as the object was created. */
    uint32_t create_flags;    /* The VkImageCreateFlags, exactly as the image was created. */
    uint32_t flags;           /* VGB_IMAGE_GL_SAMPLE_ONLY, VGB_BUFFER_MAPPED or 0. */

    uint64_t buffer_size; /* The size of a buffer, or zero for an image. */

    vgb_image_type type;  /* An image's type. This field and the fields after it are zero for a buffer. */
    VkFormat format;      /* The format. */
    uint32_t width;       /* The width. */
    uint32_t height;      /* The height, as in vgb_image_desc. */
    uint32_t depth;       /* The depth, as in vgb_image_desc. */
    uint32_t layers;      /* The number of layers, as in vgb_image_desc. */
    uint32_t mip_levels;  /* The number of mip levels. */
    uint32_t samples;     /* The number of samples. */
    VkImageTiling tiling; /* The tiling. */
    /* The layout in which the image first arrives. vgb always leaves an image in VK_IMAGE_LAYOUT_GENERAL. */
    VkImageLayout layout;
} vgb_payload;
#define VGB_PAYLOAD_INIT VGB_INIT(vgb_payload)

/* Fills in the payload of an image, with a new fd. That fd keeps the memory alive after this image and this process
 * have gone. The image's owner does not change.
 * Errors: UNSUPPORTED for a dma-buf, and for an import, whose own payload you can pass on instead.
 * Thread: any. */
VGB_API vgb_result vgb_image_export(const vgb_image *image, vgb_payload *payload);

/* Fills in the payload of a buffer, as vgb_image_export does for an image.
 * Errors: those of vgb_image_export.
 * Thread: any. */
VGB_API vgb_result vgb_buffer_export(const vgb_buffer *buffer, vgb_payload *payload);

/* Imports a payload as an image that the outside owns. flags is any of VGB_IMAGE_VULKAN_ONLY and VGB_IMPORT_INSIST.
 * Errors: BAD_FD if the fd is closed, is of another kind, is too short, or comes from another device; UNSUPPORTED
 * for an image at an offset or in memory that is not dedicated, unless this GL is known to read such an image
 * correctly; those of vgb_image_create.
 * Thread: GL. */
VGB_API vgb_result vgb_image_import(vgb_bridge *bridge, const vgb_payload *payload, uint32_t flags, vgb_image **out);

/* Imports a payload as a buffer that the outside owns. flags must be 0.
 * Errors: BAD_FD, as for vgb_image_import; those of vgb_buffer_create.
 * Thread: GL. */
VGB_API vgb_result vgb_buffer_import(vgb_bridge *bridge, const vgb_payload *payload, uint32_t flags, vgb_buffer **out);

/* A number that stands for one submit on the bridge's queue. Zero stands for a submit that has finished. */
typedef uint64_t vgb_ticket;

/* Hands items to the outside, whoever owns them. If ticket is NULL, the call waits until their contents are complete.
 * Otherwise it does not wait, and vgb_ticket_wait tells you when the contents are complete.
 * Errors: WRONG_CONTEXT; WRONG_STATE; TIMEOUT.
 * Thread: GL if GL has any of the items, and otherwise any. */
VGB_API vgb_result vgb_to_external(vgb_bridge *bridge, const vgb_item *items, uint32_t count, vgb_ticket *ticket);

/* Waits on the CPU until the ticket's submit has finished.
 * Errors: TIMEOUT.
 * Thread: any. */
VGB_API vgb_result vgb_ticket_wait(vgb_bridge *bridge, vgb_ticket ticket, uint32_t timeout_ms);

#endif
