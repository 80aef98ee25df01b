/* A video frame: its planes, and the images that they stand for where they are not the frame's own memory. */
#ifndef VGB_VIDEO_FRAME_H
#define VGB_VIDEO_FRAME_H

#include "api/dependent.h"

#include <vgb/video.h>

/* The app's VkImages, or those of a dma-buf that only Vulkan could import. */
struct sources {
    uint32_t count; /* 0 for a frame that is nothing but its planes */
    VkImage images[VGB_MAX_VIDEO_PLANES];
    bool has_frame_format; /* one image holds all the planes */
    uint32_t layer;
    VkImageUsageFlags usage;
    VkSharingMode sharing_mode;
    VkImageLayout layout;          /* now */
    VkImageLayout received_layout; /* in which Vulkan last received them */
};

struct vgb_video {
    struct dependent dependent;
    vgb_bridge *bridge;
    vgb_video_info info;
    struct sources sources;
    char *copy_reason;
    bool has_visited_gl; /* so its planes have been filled */
    bool is_lent;        /* a stream's, which only the stream may destroy */
};

/* Copies the app's desc, and refuses what no driver could make. */
vgb_result vgb__video_read_desc(const vgb_video_desc *given, vgb_video_desc *desc);

/* Of a desc that has been read. */
vgb_image_desc vgb__video_plane_desc(const vgb_video_desc *desc, uint32_t index);

/* A frame without planes. Deliver it after a failure too. */
vgb_result vgb__video_new(vgb_bridge *bridge, const vgb_video_desc *desc, vgb_video **made);

/* Gives the frame new planes that are copies of its sources. The last error is the reason. */
vgb_result vgb__video_add_copies(vgb_video *video, const vgb_video_desc *desc);
void vgb__video_drop_planes(vgb_video *video, bool wait);

/* Hands made to the caller, or destroys it if result is a failure. */
vgb_result vgb__video_deliver(vgb_result result, vgb_video *made, vgb_video **out);

void vgb__video_destroy(vgb_video *video, bool wait);

static inline bool is_wrapped(const vgb_video *video) {
    return video->sources.count && !video->info.item_count;
}

static inline VkImage source_of_plane(const struct sources *sources, uint32_t index) {
    return sources->images[sources->count > 1 ? index : 0];
}

static inline VkImageAspectFlags aspect_of_plane(const vgb_video *video, uint32_t index) {
    const bool is_multi_planar = video->sources.has_frame_format && video->info.format->plane_count > 1;
    return is_multi_planar ? (uint32_t)VK_IMAGE_ASPECT_PLANE_0_BIT << index : VK_IMAGE_ASPECT_COLOR_BIT;
}

#endif
