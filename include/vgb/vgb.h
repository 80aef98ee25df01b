/* vgb shares textures and buffers between Vulkan and OpenGL without copying.
 *
 * Rules for the whole API:
 * - A desc starts with struct_size, which its _INIT macro sets. Zero in any other field means the default.
 * - Later releases may add fields to the end of such structs, and values to enums. A field or flag that the running
 *   library does not know is an error unless it is zero.
 * - A timeout_ms argument of 0 does not wait, and UINT32_MAX waits for 49 days.
 * - A call that fails changes nothing, sets handles that it would have given out to NULL and fds to -1, and explains
 *   itself in vgb_last_error(). Beside the errors that it lists, a call can return VGB_ERROR_INVALID_ARGUMENT,
 *   VGB_ERROR_OUT_OF_MEMORY, VGB_ERROR_DRIVER and VGB_ERROR_DEVICE_LOST.
 * - An fd passed in is borrowed. An fd given out is the caller's, and is close-on-exec.
 * - "Thread: GL" means that the bridge's context, or one that shares with it, must be current (else
 *   VGB_ERROR_WRONG_CONTEXT). Calls may run beside each other, as long as no two name the same resource.
 * - Destroy functions accept NULL, and getters return zero for it.
 */
#ifndef VGB_VGB_H
#define VGB_VGB_H

#include <vgb/adopt.h>
#include <vgb/bridge.h>
#include <vgb/buffer.h>
#include <vgb/color.h>
#include <vgb/common.h>
#include <vgb/device.h>
#include <vgb/dma_buf.h>
#include <vgb/external.h>
#include <vgb/format.h>
#include <vgb/framebuffer.h>
#include <vgb/handoff.h>
#include <vgb/headless.h>
#include <vgb/image.h>
#include <vgb/pass.h>
#include <vgb/present.h>
#include <vgb/semaphore.h>
#include <vgb/stream.h>
#include <vgb/submit.h>
#include <vgb/transport.h>
#include <vgb/video.h>
#include <vgb/wrap.h>

#endif
