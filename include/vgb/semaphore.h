/* Hand-offs to and from the outside in which the CPU does not wait.
 *
 * The outside is any other bridge, device or process; see external.h. In each call here, side is the API that signals
 * or waits. A signal first brings the items to that side if they are elsewhere, and then leaves them with the outside.
 * A wait takes the items from the outside to that side. count may be 0.
 *
 * A device waits without a time limit. So wait only after the other party has said that its signal call returned. */
#ifndef VGB_SEMAPHORE_H
#define VGB_SEMAPHORE_H

#include <vgb/dma_buf.h>
#include <vgb/external.h>

/* A binary semaphore. Its signals and waits must alternate, and each signal must be ordered after the last wait. */
typedef struct vgb_semaphore vgb_semaphore;

/* Creates a semaphore that can be exported.
 * Errors: UNSUPPORTED without VGB_CAN_SEMAPHORE_FD.
 * Thread: any. */
VGB_API vgb_result vgb_semaphore_create(vgb_bridge *bridge, vgb_semaphore **out);

/* Imports a semaphore from an opaque fd.
 * Errors: UNSUPPORTED without VGB_CAN_SEMAPHORE_FD; BAD_FD.
 * Thread: any. */
VGB_API vgb_result vgb_semaphore_import(vgb_bridge *bridge, const vgb_fd *fd, vgb_semaphore **out);

/* Gives a new opaque fd for a semaphore.
 * Thread: any. */
VGB_API vgb_result vgb_semaphore_export(vgb_semaphore *semaphore, vgb_fd *out);

/* Waits for the work that uses the semaphore, as vgb_image_destroy does, and frees the semaphore.
 * Thread: any. */
VGB_API void vgb_semaphore_destroy(vgb_semaphore *semaphore);

/* Returns the VkSemaphore, for your own submits.
 * Thread: any.
 * Lifetime: the semaphore's. */
VGB_API VkSemaphore vgb_semaphore_vk(vgb_semaphore *semaphore);

/* Hands items to the outside, and signals the semaphore when side has finished with them.
 * Errors: WRONG_CONTEXT; WRONG_STATE if a semaphore that has never been shared is signalled twice.
 * Thread: GL if side is GL or GL owns an item, and otherwise any. */
VGB_API vgb_result vgb_semaphore_signal(vgb_semaphore *semaphore, vgb_side side, const vgb_item *items, uint32_t count);

/* Makes side wait for the semaphore, and takes items from the outside.
 * Errors: WRONG_CONTEXT; WRONG_STATE if the outside does not own an item, or if a semaphore that has never been shared
 * has no signal.
 * Thread: GL if side is GL, and otherwise any. */
VGB_API vgb_result vgb_semaphore_wait(vgb_semaphore *semaphore, vgb_side side, const vgb_item *items, uint32_t count);

/* Signals as vgb_semaphore_signal does, but gives a new sync fd, as compositors, KMS and V4L2 use.
 * Errors: UNSUPPORTED without VGB_CAN_SYNC_FD; WRONG_CONTEXT.
 * Thread: as for vgb_semaphore_signal. */
VGB_API vgb_result vgb_sync_fd_export(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                      vgb_fd *out);

/* Waits as vgb_semaphore_wait does, but for a sync fd.
 * Errors: UNSUPPORTED without VGB_CAN_SYNC_FD; BAD_FD; WRONG_CONTEXT; WRONG_STATE if the outside does not own an item.
 * Thread: as for vgb_semaphore_wait. */
VGB_API vgb_result vgb_sync_fd_import(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                      const vgb_fd *fd);

/* What you do with a dma-buf. Since 1.2. */
typedef enum vgb_dma_buf_access {
    VGB_DMA_BUF_WRITE = 0, /* You write it, and may read it too. This is ordered against every other use. */
    VGB_DMA_BUF_READ = 1,  /* You only read it. This is ordered against writes alone. */
} vgb_dma_buf_access;

/* Waits for a dma-buf's implicit fences, and takes items from the outside.
 *
 * Implicit fences are the fences that the kernel keeps in the dma-buf itself. The call reads only plane_count and the
 * planes' fds from dma_buf. Without VGB_CAN_SYNC_FD, or before Linux 6.0, the CPU waits in place of the device.
 * Errors: BAD_FD; TIMEOUT; WRONG_CONTEXT; WRONG_STATE if the outside does not own an item.
 * Thread: as for vgb_semaphore_wait.
 * Since 1.2. */
VGB_API vgb_result vgb_dma_buf_wait(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                    const vgb_dma_buf *dma_buf, vgb_dma_buf_access access);

/* Hands items to the outside, and adds an implicit fence for side's work to a dma-buf. Where vgb_dma_buf_wait would
 * wait on the CPU, this call waits there until the work is over.
 * Errors: BAD_FD; TIMEOUT; WRONG_CONTEXT.
 * Thread: as for vgb_semaphore_signal.
 * Since 1.2. */
VGB_API vgb_result vgb_dma_buf_signal(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                      const vgb_dma_buf *dma_buf, vgb_dma_buf_access access);

/* Waits for a point of a DRM syncobj, and takes items from the outside.
 *
 * A syncobj is the kernel's timeline of fences, which Wayland and PipeWire use for explicit sync. fd is the syncobj,
 * and point is 0 for a binary syncobj. The CPU waits up to timeout_ms until the other party has submitted the point's
 * signal, and the device waits for the rest. Without VGB_CAN_SYNC_FD, the CPU waits for the signal itself.
 * Errors: TIMEOUT, which changes nothing; UNSUPPORTED if no DRM render node has timeline syncobjs; BAD_FD;
 * WRONG_CONTEXT; WRONG_STATE if the outside does not own an item.
 * Thread: as for vgb_semaphore_wait.
 * Since 1.2. */
VGB_API vgb_result vgb_syncobj_wait(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count, int fd,
                                    uint64_t point, uint32_t timeout_ms);

/* Hands items to the outside, and signals a point of a DRM syncobj when side has finished with them. Without
 * VGB_CAN_SYNC_FD, the CPU waits until the work is over.
 * Errors: UNSUPPORTED if no DRM render node has timeline syncobjs; BAD_FD; TIMEOUT; WRONG_CONTEXT.
 * Thread: as for vgb_semaphore_signal.
 * Since 1.2. */
VGB_API vgb_result vgb_syncobj_signal(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count, int fd,
                                      uint64_t point);

#endif
