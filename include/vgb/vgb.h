/* vgb shares textures and buffers between Vulkan and OpenGL without copying. This header includes the whole API.
 *
 * These rules hold for every call:
 *
 * - A desc starts with struct_size, which its _INIT macro or VGB_DESC sets. Zero in any other field means the default.
 * - Later releases may add fields to the end of such structs, and may add values to enums. If you set a field or a flag
 *   that the running library does not know, the call fails. A field that is zero is never an error.
 * - A timeout_ms argument of 0 does not wait, and UINT32_MAX waits for 49 days.
 * - A call that fails changes nothing, and vgb_last_error() explains the failure. The call sets each handle that it
 *   would have given you to NULL, and each fd to -1.
 * - Beside the errors that its comment lists, any call can return VGB_ERROR_INVALID_ARGUMENT, VGB_ERROR_OUT_OF_MEMORY,
 *   VGB_ERROR_DRIVER and VGB_ERROR_DEVICE_LOST.
 * - vgb borrows an fd that you pass in. An fd that vgb gives you is yours to close, and is close-on-exec.
 * - "Thread: GL" means that the bridge's context, or a context that shares with it, must be current. Otherwise the call
 *   returns VGB_ERROR_WRONG_CONTEXT.
 * - Calls may run at the same time on several threads, as long as no two of them name the same resource.
 * - A destroy function accepts NULL, and a getter returns zero for NULL. */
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
