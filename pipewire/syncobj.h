/* What explicit sync needs from the kernel beyond libvgb's waits and signals. None of it touches the bridge. */
#ifndef VGB_PIPEWIRE_SYNCOBJ_H
#define VGB_PIPEWIRE_SYNCOBJ_H

#include <vgb/common.h>

/* Opens any DRM device that has timeline syncobjs, or returns -1. A syncobj's fd works on every such device. */
int open_syncobj_device(void);

vgb_result create_syncobj(int device, int *fd);

/* Signals a point from the CPU, for a frame that was never read. */
void signal_syncobj(int device, int fd, uint64_t point);

#endif
