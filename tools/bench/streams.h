/* A stream's frame rate and latency: empty 1920x1080 frames, from Vulkan to GL. */
#ifndef VGB_BENCH_STREAMS_H
#define VGB_BENCH_STREAMS_H

#include <vgb/vgb.h>

#define PRODUCER_OPTION "--produce-for-bench"

void measure_streams(vgb_bridge *bridge, double seconds);

/* The producer, for a thread or for this program run with PRODUCER_OPTION and a name. */
void *produce_for_bench(void *name);

#endif
