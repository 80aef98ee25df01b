/* A decoder's NV12 frame on its way to GL: copied and converted beside hand-written code, and shared at two sizes. */
#ifndef VGB_BENCH_VIDEO_H
#define VGB_BENCH_VIDEO_H

#include "vk_kit.h"

void measure_video(struct vk_kit *kit, double seconds);

#endif
