/* The kernel's DRM sync objects, which Mesa's opaque semaphore fds are. */
#ifndef VGB_BASE_SYNCOBJ_H
#define VGB_BASE_SYNCOBJ_H

#include "base/error.h"

#include <stdbool.h>

/* An fd for the calls below, or -1 if the node cannot be opened or its driver cannot tell when a signal is submitted.
 */
int vgb__open_render_node(int64_t minor);

vgb_result vgb__syncobj_import(int render_node, int fd, uint32_t *handle);
void vgb__syncobj_destroy(int render_node, uint32_t handle);

/* Waits until a signal has been submitted, not until it has happened, and empties the object again. */
vgb_result vgb__syncobj_take_submitted(int render_node, uint32_t handle, uint32_t timeout_ms);

/* Any node serves for the calls here, since a syncobj belongs to no device. */
vgb_result vgb__open_any_render_node(int *node);

struct syncobj_point {
    int render_node;
    uint32_t handle;
    uint64_t value; /* 0 for a binary syncobj */
};

/* Waits on the CPU until the point has signalled, or only until its signal has been submitted. */
vgb_result vgb__syncobj_await(struct syncobj_point point, bool only_submitted, uint32_t timeout_ms);

/* The point's fence, as a sync file. A sync file of -1 has signalled. */
vgb_result vgb__syncobj_export_point(struct syncobj_point point, int *sync_file);
vgb_result vgb__syncobj_import_point(struct syncobj_point point, int sync_file);

#endif
