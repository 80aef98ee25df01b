/* The memory of a buffer that a producer sends: dma-bufs or memfds, and the copy of a picture into it.
 *
 * PipeWire asks for this memory on its own thread and needs it at once. vgb_image_create would use the app's queue from
 * that thread, so the dma-bufs are plain VkImages. */
#ifndef VGB_PIPEWIRE_STORAGE_H
#define VGB_PIPEWIRE_STORAGE_H

#include "params.h"
#include "picture.h"

/* Destroy it after a failure too. */
struct storage {
    vgb_dma_buf layout; /* of memfds too; each plane has an fd of its own */
    uint32_t sizes[VGB_MAX_PLANES];
    uint8_t *mappings[VGB_MAX_VIDEO_PLANES];
    VkImage images[VGB_MAX_VIDEO_PLANES];
    VkDeviceMemory memories[VGB_MAX_VIDEO_PLANES];
};

/* The modifiers with which frames of this shape can be sent. is_srgb says whether the pictures are sRGB images. */
struct modifiers exportable_modifiers(const struct device *device, const struct shape *shape, bool is_srgb);

/* Vulkan chooses among the modifiers. */
vgb_result create_dma_bufs(const struct device *device, const struct shape *shape, bool is_srgb,
                           const struct modifiers *modifiers, struct storage *out);
vgb_result create_memfds(const struct shape *shape, struct storage *out);
void destroy_storage(const struct device *device, struct storage *storage);

/* Both copies put the top row first, and the channels in the storage's order. */
vgb_result copy_to_dma_bufs(const struct device *device, struct picture *picture, const struct storage *storage);
void copy_to_memfds(const struct picture *picture, const struct format *format, bool makes_opaque,
                    const struct storage *storage);

#endif
