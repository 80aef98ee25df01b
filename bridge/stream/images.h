/* What a stream's slot holds, and its way to and from the wire. */
#ifndef VGB_STREAM_IMAGES_H
#define VGB_STREAM_IMAGES_H

#include "stream/wire.h"

#include <stdbool.h>
#include <vgb/video.h>

/* One of the two, or neither. Both are lent to the app, which cannot destroy them. */
struct content {
    vgb_image *image;
    vgb_video *video;
};

/* An image's message, or a VIDEO message and then an image's message for each plane. It owns the fds. */
struct description {
    uint32_t count;
    struct message messages[1 + VGB_MAX_VIDEO_PLANES];
    int fds[1 + VGB_MAX_VIDEO_PLANES];
};

/* video is NULL for a stream of images. A failure leaves nothing. */
vgb_result vgb__content_create(vgb_bridge *bridge, const vgb_image_desc *image, const vgb_video_desc *video,
                               uint32_t slot, struct content *content, struct description *description);

/* flags may have VGB_IMAGE_VULKAN_ONLY and VGB_IMAGE_GL_SAMPLE_ONLY. */
vgb_result vgb__content_import(vgb_bridge *bridge, const struct description *description, uint32_t flags,
                               struct content *out);
void vgb__content_destroy(struct content content, bool wait);

/* Returns their number. */
uint32_t vgb__content_items(struct content content, VkImageLayout layout, vgb_item items[VGB_MAX_VIDEO_PLANES]);

bool vgb__is_description_whole(const struct description *description);
void vgb__description_close_fds(struct description *description);

static inline bool has_content(struct content content) {
    return content.image || content.video;
}

#endif
