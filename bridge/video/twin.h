/* A twin of the app's images: made in the same way, but ours to overwrite, so that a content check can use it. */
#ifndef VGB_VIDEO_TWIN_H
#define VGB_VIDEO_TWIN_H

#include "video/share.h"

/* Both transfer usages are added. Destroy the twin after a failure too. */
vgb_result vgb__create_twin(const vgb_video *video, const struct wrapped *original, struct wrapped *twin);
void vgb__destroy_twin(vgb_bridge *bridge, const struct wrapped *twin);

#endif
