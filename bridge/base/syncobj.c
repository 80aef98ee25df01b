#include "base/syncobj.h"

#include "base/deadline.h"
#include "base/fd.h"
#include "base/fd_limit.h"

#include <drm.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    FIRST_RENDER_MINOR = 128,
    PAST_RENDER_MINORS = 192
};

static int open_node(const char *path) {
    const int node = open(path, O_RDWR | O_CLOEXEC);
    struct drm_get_cap query = {.capability = DRM_CAP_SYNCOBJ_TIMELINE};
    if (node < 0 || (vgb__ioctl(node, DRM_IOCTL_GET_CAP, &query) == 0 && query.value))
        return node;
    close(node);
    return -1;
}

int vgb__open_render_node(int64_t minor) {
    char path[64];
    (void)snprintf(path, sizeof path, "/dev/dri/renderD%" PRId64, minor);
    return open_node(path);
}

vgb_result vgb__open_any_render_node(int *node) {
    *node = -1;
    for (int minor = FIRST_RENDER_MINOR; minor < PAST_RENDER_MINORS && *node < 0; minor++)
        *node = vgb__open_render_node(minor);
    glob_t found = {0};
    const int status = *node < 0 ? glob("/dev/dri/by-path/*-render", 0, NULL, &found) : GLOB_NOMATCH;
    for (size_t i = 0; status == 0 && i < found.gl_pathc && *node < 0; i++)
        *node = open_node(found.gl_pathv[i]);
    globfree(&found);
    if (*node >= 0)
        return VGB_OK;
    return vgb__blame_fd_limit(FAIL(
        VGB_ERROR_UNSUPPORTED,
        "DRM syncobjs need a render node with timeline syncobjs, and this process can open no such node in /dev/dri"));
}

vgb_result vgb__syncobj_import(int render_node, int fd, uint32_t *handle) {
    struct drm_syncobj_handle request = {.fd = fd};
    if (vgb__ioctl(render_node, DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE, &request) < 0)
        return vgb__fail_errno("importing a semaphore into the kernel's DRM driver");
    *handle = request.handle;
    return VGB_OK;
}

void vgb__syncobj_destroy(int render_node, uint32_t handle) {
    struct drm_syncobj_destroy request = {.handle = handle};
    (void)vgb__ioctl(render_node, DRM_IOCTL_SYNCOBJ_DESTROY, &request);
}

vgb_result vgb__syncobj_await(struct syncobj_point point, bool only_submitted, uint32_t timeout_ms) {
    struct drm_syncobj_timeline_wait wait = {.handles = (uintptr_t)&point.handle,
                                             .points = (uintptr_t)&point.value,
                                             .timeout_nsec = (int64_t)deadline_after(timeout_ms),
                                             .count_handles = 1,
                                             .flags = DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT |
                                                      (only_submitted ? DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE : 0U)};
    if (vgb__ioctl(point.render_node, DRM_IOCTL_SYNCOBJ_TIMELINE_WAIT, &wait) == 0)
        return VGB_OK;
    if (errno != ETIME)
        return vgb__fail_errno("waiting for a DRM syncobj");
    return FAIL(VGB_ERROR_TIMEOUT, "nobody had signalled point %" PRIu64 " of the syncobj after %u ms", point.value,
                timeout_ms);
}

/* A sync file goes only to and from a binary syncobj, so a temporary one carries it. */
static vgb_result move_fence(struct syncobj_point point, bool is_export, int *sync_file) {
    const int node = point.render_node;
    struct drm_syncobj_create carrier = {.flags = DRM_SYNCOBJ_CREATE_SIGNALED};
    if (vgb__ioctl(node, DRM_IOCTL_SYNCOBJ_CREATE, &carrier) < 0)
        return vgb__fail_errno("creating a DRM syncobj");
    struct drm_syncobj_handle file = {.handle = carrier.handle, .fd = *sync_file};
    bool is_moved = false;
    if (is_export) {
        struct drm_syncobj_transfer transfer = {
            .src_handle = point.handle, .src_point = point.value, .dst_handle = carrier.handle};
        file.flags = DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE;
        is_moved = vgb__ioctl(node, DRM_IOCTL_SYNCOBJ_TRANSFER, &transfer) == 0 &&
                   vgb__ioctl(node, DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, &file) == 0;
        *sync_file = file.fd;
    } else {
        struct drm_syncobj_transfer transfer = {
            .src_handle = carrier.handle, .dst_handle = point.handle, .dst_point = point.value};
        file.flags = DRM_SYNCOBJ_FD_TO_HANDLE_FLAGS_IMPORT_SYNC_FILE;
        is_moved = (file.fd < 0 || vgb__ioctl(node, DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE, &file) == 0) &&
                   vgb__ioctl(node, DRM_IOCTL_SYNCOBJ_TRANSFER, &transfer) == 0;
    }
    const vgb_result result = is_moved ? VGB_OK : vgb__fail_errno("moving a fence to or from a DRM syncobj");
    vgb__syncobj_destroy(node, carrier.handle);
    return result;
}

vgb_result vgb__syncobj_export_point(struct syncobj_point point, int *sync_file) {
    *sync_file = -1;
    return move_fence(point, true, sync_file);
}

vgb_result vgb__syncobj_import_point(struct syncobj_point point, int sync_file) {
    return move_fence(point, false, &sync_file);
}

vgb_result vgb__syncobj_take_submitted(int render_node, uint32_t handle, uint32_t timeout_ms) {
    const vgb_result result = vgb__syncobj_await((struct syncobj_point){render_node, handle, 0}, true, timeout_ms);
    if (result == VGB_ERROR_TIMEOUT)
        return FAIL(VGB_ERROR_TIMEOUT,
                    "the queue has waited %u ms for a timeline value whose signal is not yet submitted; submit that "
                    "before a hand-off to GL",
                    timeout_ms);
    TRY(result);
    struct drm_syncobj_array reset = {.handles = (uintptr_t)&handle, .count_handles = 1};
    return vgb__ioctl(render_node, DRM_IOCTL_SYNCOBJ_RESET, &reset) < 0 ? vgb__fail_errno("resetting a DRM sync object")
                                                                        : VGB_OK;
}
