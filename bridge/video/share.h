/* Making a frame's planes from the memory of the app's VkImages, by exporting it and importing it plane by plane. */
#ifndef VGB_VIDEO_SHARE_H
#define VGB_VIDEO_SHARE_H

#include "video/frame.h"

/* The app's images, checked, with their defaults filled in. */
struct wrapped {
    vgb_video_wrap_desc images;
    vgb_allocation allocations[VGB_MAX_VIDEO_PLANES];
    uint32_t image_count;
    uint32_t allocation_count;                      /* 0 without handle types */
    VkExternalMemoryHandleTypeFlagBits handle_type; /* these two are set by vgb__video_share */
    uint64_t modifier;
};

void vgb__video_set_sources(vgb_video *video, const struct wrapped *wrapped);

/* How image index was created, without a pNext chain or queue families. */
VkImageCreateInfo vgb__wrapped_create_info(const vgb_video *video, const struct wrapped *wrapped, uint32_t index);

/* A failure says why the memory cannot be shared, and may leave some planes. */
vgb_result vgb__video_share(vgb_video *video, struct wrapped *wrapped);

#endif
