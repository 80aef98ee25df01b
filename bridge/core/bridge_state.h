/* The inside of a bridge. Named unlike any public header, since libabigail tells public types by file name. */
#ifndef VGB_CORE_BRIDGE_STATE_H
#define VGB_CORE_BRIDGE_STATE_H

#include "core/batch.h"
#include "core/object.h"
#include "memory/path.h"
#include "sync/path.h"

#include <vgb/vgb.h>

enum {
    GL_NAME_LIST_COUNT = 1024
};

/* Resources of one kind stand or fall together in the content check. Buffers are the kind of format 0. */
struct kind {
    VkFormat format;
    uint32_t shape;
    uint64_t modifier;
    /* These are zero but for the check of one size. */
    VkExtent3D extent;
    uint32_t layers;
    uint32_t levels;
    uint32_t usage_and_flags;
};

struct vgb_bridge {
    struct pair pair;
    const struct memory_path *memory;
    const struct sync_path *sync;

    /* Guards the fields down to check_mark, and all that is known of owners, signals and batches. Whoever also needs
     * the queue's lock takes that first. */
    pthread_mutex_t lock;
    struct link dependents;
    struct link contexts; /* least recently used first */
    uint64_t last_context_id;
    struct link objects;
    struct link retired[RETIRED_LIST_COUNT];
    struct link gl_names[GL_NAME_LIST_COUNT];
    struct signals signals;
    pthread_cond_t signal_received;
    struct link open_batches;
    struct link idle_batches;
    uint32_t idle_batch_count;
    ARRAY_OF(struct kind) proven_kinds;
    int syncobj_node;    /* a render node for the app's syncobjs, or -1 until one is needed */
    uint64_t check_mark; /* finds an item that is named twice */

    pthread_mutex_t yuv_lock; /* guards the yuv_ fields of pair.gl; no other lock is taken with it */

    _Atomic uint64_t resource_count;
    atomic_uint retired_count;
    atomic_uint watch_count;  /* gives each watched resource its own poison */
    atomic_bool keeps_device; /* a presenter has left objects on it */
    bool is_stuck;            /* the queue never came to rest, so its objects cannot be destroyed */

    vgb_headless *own_context; /* the one that a presenter made for it, or NULL */

    vgb_bridge_info info;
    vgb_driver_info vulkan_info;
    vgb_driver_info gl_info;
    struct text memory_reason;
    struct text sync_reason;
};

static inline void lock_bridge(vgb_bridge *bridge) {
    pthread_mutex_lock(&bridge->lock);
}

static inline void unlock_bridge(vgb_bridge *bridge) {
    pthread_mutex_unlock(&bridge->lock);
}

/* Where the resources with this GL name are, among a few others. */
static inline struct link *gl_name_list(vgb_bridge *bridge, GLuint name) {
    return &bridge->gl_names[name % GL_NAME_LIST_COUNT];
}

/* Whether GL's half waits on the CPU for Vulkan's submit, as the ownership checker's copies need on every sync path. */
static inline bool gl_waits_on_host(const vgb_bridge *bridge) {
    return bridge->sync->waits_on_host || bridge->pair.checks_ownership;
}

/* Lists and locks only. A bridge is freed once it is drained, or stuck. */
vgb_result vgb__bridge_new(const vgb_bridge_desc *desc, vgb_bridge **out);
void vgb__bridge_free(vgb_bridge *bridge);

/* Whether these drivers get the two paths right together. */
vgb_result vgb__check_paths_are_safe(const struct pair *pair, const struct memory_path *memory,
                                     const struct sync_path *sync);

vgb_result vgb__require_vulkan(const vgb_bridge *bridge);

#endif
