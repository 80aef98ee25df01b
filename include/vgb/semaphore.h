/* Hand-offs to and from the outside (external.h) in which the CPU does not wait.
 *
 * side is the API that signals or waits. A signal first brings the items to that side if they are elsewhere, and leaves
 * them with the outside. A wait takes items from the outside to that side. count may be 0.
 *
 * A device wait has no time limit: wait only after the other party has said that its signal call returned. */
#ifndef VGB_SEMAPHORE_H
#define VGB_SEMAPHORE_H

#include <vgb/external.h>

/* A binary semaphore: signals and waits must alternate, and a signal must be ordered after the wait before it. */
typedef struct vgb_semaphore vgb_semaphore;

/* Errors: UNSUPPORTED, without VGB_CAN_SEMAPHORE_FD; BAD_FD. Thread: any. */
VGB_API vgb_result vgb_semaphore_create(vgb_bridge *bridge, vgb_semaphore **out);
VGB_API vgb_result vgb_semaphore_import(vgb_bridge *bridge, const vgb_fd *fd, vgb_semaphore **out);
VGB_API vgb_result vgb_semaphore_export(vgb_semaphore *semaphore, vgb_fd *out);

/* Waits for the work that uses it, as vgb_image_destroy does. Thread: any. */
VGB_API void vgb_semaphore_destroy(vgb_semaphore *semaphore);

/* For the app's own submits. Thread: any. Lifetime: the semaphore's. */
VGB_API VkSemaphore vgb_semaphore_vk(vgb_semaphore *semaphore);

/* Errors: WRONG_CONTEXT; WRONG_STATE, for a wait on items that the outside does not own, or if a semaphore that has
 * never been shared is signalled twice or waited on with no signal. Thread: GL if side or any owner is GL, else any. */
VGB_API vgb_result vgb_semaphore_signal(vgb_semaphore *semaphore, vgb_side side, const vgb_item *items, uint32_t count);
VGB_API vgb_result vgb_semaphore_wait(vgb_semaphore *semaphore, vgb_side side, const vgb_item *items, uint32_t count);

/* The same with sync fds, as compositors, KMS and V4L2 use them. Export is the signal, and import is the wait.
 * Errors: UNSUPPORTED, without VGB_CAN_SYNC_FD; BAD_FD; those above. Thread: as above. */
VGB_API vgb_result vgb_sync_fd_export(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                      vgb_fd *out);
VGB_API vgb_result vgb_sync_fd_import(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                      const vgb_fd *fd);

#endif
