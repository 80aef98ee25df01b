/* What tests and tools can ask of the simulated kernel. See docs/maintainers/simulation.md. */
#ifndef SIM_H
#define SIM_H

#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>

/* Whose driver made a call. */
enum sim_side {
    SIM_NEITHER,
    SIM_VULKAN,
    SIM_GL,
    SIM_SIDE_COUNT
};

/* When a submit finishes. */
enum sim_timing {
    SIM_LATE, /* when the CPU blocks on it, or long after */
    SIM_EARLY,
    SIM_RANDOM,
    SIM_TIMING_COUNT
};

/* Of the calling process, but for machine_buffers. */
struct sim_counts {
    uint64_t submits[SIM_SIDE_COUNT];
    uint64_t ioctls[SIM_SIDE_COUNT];
    uint64_t blocking_waits[SIM_SIDE_COUNT]; /* for work that was not over */
    uint64_t checked_pairs;                  /* pairs of uses that had to be ordered */
    uint32_t buffers;                        /* open handles */
    uint32_t syncobjs;
    uint32_t machine_buffers; /* exported, and still held by a handle or an fd in any process */
};

/* What a buffer's drivers have told the kernel of its layout. */
struct sim_metadata {
    uint64_t size;
    uint64_t tiling; /* amdgpu's tiling_info, or the tiling mode of i915 or nouveau */
    uint32_t stride; /* i915 only */
    uint32_t word_count;
    uint32_t words[64]; /* amdgpu only: Mesa's image descriptor */
};

struct sim_faults {
    uint32_t races;
    uint32_t lost_waits;
    uint32_t early_signals;
    char first[512];
};

struct sim_kernel {
    struct sim_counts (*counts)(void);
    /* False if fd is not a dma-buf, which is also what an opaque memory fd is here. */
    bool (*metadata)(int fd, struct sim_metadata *out);

    /* The rest act on every process of the run. */
    void (*set_timing)(enum sim_timing timing, unsigned seed);
    /* How long the CPU may wait for a signal that nobody has submitted; 0 is the default, a minute. */
    void (*set_patience)(uint32_t milliseconds);
    /* Between these two, faults are collected and do not fail the run. */
    void (*expect_faults)(void);
    struct sim_faults (*take_faults)(void);
};

/* NULL on any other stack. */
static inline const struct sim_kernel *sim_kernel(void) {
    return (const struct sim_kernel *)dlsym(RTLD_DEFAULT, "vgb_sim_kernel");
}

#endif
