/* A frame in VkImages of the app's own, as a decoder would make them. */
#ifndef TEST_DECODER_H
#define TEST_DECODER_H

#include "yuv.h"

enum decoder_flags {
    WHOLE = 1 << 0,    /* one image in the frame's format, in place of one for each plane */
    DISJOINT = 1 << 1, /* with WHOLE: each plane has its own memory */
    OPAQUE = 1 << 2,   /* it can be exported as opaque fds */
    MODIFIER = 1 << 3, /* it can be exported as a dma-buf, and has the modifier that is given */
    PADDED = 1 << 4,   /* to a multiple of 16 pixels */
    LAYERED = 1 << 5,  /* the frame is the last of three layers */
    LINEAR = 1 << 6,
};

struct decoded {
    struct yuv_images frame; /* in GENERAL */
    vgb_video_wrap_desc images;
    vgb_allocation allocations[VGB_MAX_VIDEO_PLANES];
};

/* False if Vulkan cannot make such images. out points into itself. */
bool decoded_create(struct rig *rig, const vgb_video_desc *desc, uint32_t flags, uint64_t modifier,
                    struct decoded *out);
void decoded_destroy(const struct rig *rig, const struct decoded *decoded);

#endif
