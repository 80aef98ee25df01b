/* The content check for planes that share the memory of the app's VkImages. */
#ifndef VGB_VIDEO_PROVE_H
#define VGB_VIDEO_PROVE_H

#include "video/share.h"

/* Sends a pattern each way through a twin of the images, once for each kind and size, and remembers either answer. */
vgb_result vgb__prove_sharing(const vgb_video *video, const vgb_video_desc *desc, const struct wrapped *wrapped);

#endif
