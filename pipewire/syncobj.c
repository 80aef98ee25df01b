#include "syncobj.h"

#include "errors.h"

#include <drm.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    FIRST_RENDER_MINOR = 128,
    LAST_RENDER_MINOR = 191,
};

static int open_if_it_has_timelines(const char *path) {
    struct drm_get_cap timelines = {.capability = DRM_CAP_SYNCOBJ_TIMELINE};
    const int device = open(path, O_RDWR | O_CLOEXEC);
    if (device >= 0 && (ioctl(device, DRM_IOCTL_GET_CAP, &timelines) < 0 || !timelines.value)) {
        close(device);
        return -1;
    }
    return device;
}

int open_syncobj_device(void) {
    int device = -1;
    for (int minor = FIRST_RENDER_MINOR; minor <= LAST_RENDER_MINOR && device < 0; minor++) {
        char path[32];
        (void)snprintf(path, sizeof path, "/dev/dri/renderD%d", minor);
        device = open_if_it_has_timelines(path);
    }
    glob_t others = {0};
    (void)glob("/dev/dri/by-path/*-render", 0, NULL, &others);
    for (size_t i = 0; i < others.gl_pathc && device < 0; i++)
        device = open_if_it_has_timelines(others.gl_pathv[i]);
    globfree(&others);
    return device;
}

static void drop_handle(int device, uint32_t handle) {
    (void)ioctl(device, DRM_IOCTL_SYNCOBJ_DESTROY, &(struct drm_syncobj_destroy){.handle = handle});
}

vgb_result create_syncobj(int device, int *fd) {
    struct drm_syncobj_create created = {0};
    if (ioctl(device, DRM_IOCTL_SYNCOBJ_CREATE, &created) < 0)
        return fail_with_errno("creating a DRM syncobj");
    struct drm_syncobj_handle exported = {.handle = created.handle, .fd = -1};
    const vgb_result result =
        ioctl(device, DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, &exported) < 0 ? fail_with_errno("exporting a syncobj") : VGB_OK;
    drop_handle(device, created.handle);
    *fd = exported.fd;
    return result;
}

void signal_syncobj(int device, int fd, uint64_t point) {
    struct drm_syncobj_handle imported = {.fd = fd};
    if (ioctl(device, DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE, &imported) < 0)
        return;
    struct drm_syncobj_timeline_array points = {
        .handles = (uintptr_t)&imported.handle, .points = (uintptr_t)&point, .count_handles = 1};
    (void)ioctl(device, DRM_IOCTL_SYNCOBJ_TIMELINE_SIGNAL, &points);
    drop_handle(device, imported.handle);
}
