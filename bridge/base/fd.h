/* Duplicating fds, and finding out what one is before a driver sees it. */
#ifndef VGB_BASE_FD_H
#define VGB_BASE_FD_H

#include "base/error.h"

#include <stdbool.h>

enum fd_kind {
    FD_OTHER,
    FD_SHARED_MEMORY, /* a memfd: the opaque fd of software drivers */
    FD_DMA_BUF,       /* also the opaque memory fd of Mesa's GPU drivers */
    FD_SYNC_FILE,
    FD_SYNCOBJ, /* their opaque semaphore fd */
    FD_DEVICE,  /* NVIDIA's opaque fds */
};

struct fd_facts {
    enum fd_kind kind;
    const char *noun; /* "a pipe" */
    bool has_size;
    uint64_t size;
    uint64_t device;
    uint64_t inode;
};

vgb_result vgb__fd_inspect(int fd, struct fd_facts *facts);

/* The same for the fd of a dma-buf's plane, which it refuses unless it is a dma-buf. */
vgb_result vgb__fd_inspect_plane(int fd, uint32_t index, struct fd_facts *facts);

vgb_result vgb__fd_duplicate(int fd, int *out);

/* Duplicates memory with a file offset of its own. llvmpipe and lavapipe import by seeking and reading, so two imports
 * through plain duplicates can race. */
vgb_result vgb__fd_duplicate_memory(int fd, int *out);

/* Takes an fd that a driver exported: sets close-on-exec, which lavapipe omits. Closes it on failure. */
vgb_result vgb__fd_adopt(int *fd);

/* After a failed import, closes the duplicate of original that the driver was given. The specs leave it to us, but
 * lavapipe and Mesa's GL close it, so look first. */
void vgb__fd_close_refused(int duplicate, int original);

/* Closes *fd unless it is -1, and makes it so. */
void vgb__fd_close(int *fd);

/* ioctl, tried again when a signal interrupts it. */
int vgb__ioctl(int fd, unsigned long request, void *argument);

#endif
