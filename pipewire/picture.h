/* A picture is the image or the video behind a vgb_frame, with what Vulkan needs to copy it. Only the app's thread
 * creates, copies and destroys pictures, since these steps use GL or the queue. */
#ifndef VGB_PIPEWIRE_PICTURE_H
#define VGB_PIPEWIRE_PICTURE_H

#include "device.h"
#include "formats.h"

#include <spa/utils/defs.h>
#include <spa/utils/list.h>

enum picture_state {
    PICTURE_FREE,
    PICTURE_HELD,    /* a consumer's, which the app reads */
    PICTURE_COPYING, /* a producer's, until its ticket passes */
};

struct picture {
    struct spa_list link;
    enum picture_state state;
    struct shape shape;
    vgb_frame frame;
    vgb_item items[VGB_MAX_VIDEO_PLANES];
    uint32_t item_count;

    VkCommandPool pool;
    VkCommandBuffer commands;
    vgb_ticket ticket; /* of the last copy */
    VkBuffer staging;
    VkDeviceMemory staging_memory;
    uint8_t *staging_bytes;

    /* A producer's: the staging buffer has a frame for the memfds of this agreement. 0 if it has none. */
    uint64_t staged_for;
    /* A consumer's: the picture is a dma-buf of the sender's. It has no slot once PipeWire has taken that away. */
    bool is_imported;
    struct inbound_slot *slot;
};

/* One of the descs is set. Each call adds the picture to the list. */
vgb_result create_picture(const struct device *device, vgb_side side, const vgb_image_desc *image,
                          const vgb_video_desc *video, struct spa_list *list);
vgb_result import_picture(const struct device *device, const struct shape *shape, const vgb_dma_buf *dma_buf,
                          struct spa_list *list);
void destroy_picture(const struct device *device, struct picture *picture);
void destroy_pictures(const struct device *device, struct spa_list *list);

vgb_result hand_picture_to(const struct device *device, const struct picture *picture, vgb_side side);

/* Makes the staging buffer, unless the picture has it already. */
vgb_result need_staging(const struct device *device, struct picture *picture);

/* The picture's last copy must be over. The submit brings the picture to Vulkan, and sets its ticket. */
vgb_result begin_copy(const struct device *device, struct picture *picture);
vgb_result submit_copy(const struct device *device, struct picture *picture);
vgb_result copy_with_staging(const struct device *device, struct picture *picture, bool is_upload);

#endif
