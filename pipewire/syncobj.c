#include "syncobj.h"

#include "errors.h"

#include <drm.h>
#include <fcntl.h>
#include <glob.h>
#include <sys/ioctl.h>
#include <unistd.h>

int open_syncobj_device(void) {
    glob_t paths = {0};
    int device = -1;
    (void)glob("/dev/dri/{renderD*,by-path/*-render}", GLOB_BRACE, NULL, &paths);
    for (size_t i = 0; i < paths.gl_pathc && device < 0; i++) {
        struct drm_get_cap timelines = {.capability = DRM_CAP_SYNCOBJ_TIMELINE};
        device = open(paths.gl_pathv[i], O_RDWR | O_CLOEXEC);
        if (device >= 0 && (ioctl(device, DRM_IOCTL_GET_CAP, &timelines) < 0 || !timelines.value)) {
            close(device);
            device = -1;
        }
    }
    globfree(&paths);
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
