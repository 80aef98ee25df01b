#include "base/fences.h"

#include "base/deadline.h"
#include "base/fd.h"

#include <errno.h>
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <sys/ioctl.h>

/* From Linux 6.0, whose headers a build machine may lack. Exporting and importing take the same fields. */
struct fence_request {
    uint32_t flags;
    int32_t fd;
};
#define EXPORT_FENCES _IOWR(DMA_BUF_BASE, 2, struct fence_request)
#define IMPORT_FENCE _IOW(DMA_BUF_BASE, 3, struct fence_request)

static uint32_t usage_flags(bool is_write) {
    return is_write ? DMA_BUF_SYNC_RW : DMA_BUF_SYNC_READ;
}

vgb_result vgb__await_fences(int fd, bool is_write, uint32_t timeout_ms) {
    struct pollfd polled = {.fd = fd, .events = is_write ? POLLOUT : POLLIN};
    if (fd < 0 || vgb__poll_until(&polled, 1, deadline_after(timeout_ms)) || poll(&polled, 1, 0) > 0)
        return VGB_OK;
    return FAIL(VGB_ERROR_TIMEOUT, "a fence had not signalled after %u ms", timeout_ms);
}

vgb_result vgb__collect_fences(int dma_buf, bool is_write, uint32_t timeout_ms, int *sync_file) {
    struct fence_request request = {.flags = usage_flags(is_write), .fd = -1};
    if (vgb__ioctl(dma_buf, EXPORT_FENCES, &request) < 0)
        return errno == ENOTTY ? vgb__await_fences(dma_buf, is_write, timeout_ms)
                               : vgb__fail_errno("exporting a dma-buf's fences");
    if (*sync_file < 0) {
        *sync_file = request.fd;
        return VGB_OK;
    }
    struct sync_merge_data merge = {.name = "vgb", .fd2 = request.fd, .fence = -1};
    const vgb_result result =
        vgb__ioctl(*sync_file, SYNC_IOC_MERGE, &merge) < 0 ? vgb__fail_errno("merging two sync files") : VGB_OK;
    vgb__fd_close(&request.fd);
    vgb__fd_close(sync_file);
    *sync_file = merge.fence;
    return result;
}

vgb_result vgb__attach_fence(int dma_buf, bool is_write, uint32_t timeout_ms, int sync_file) {
    struct fence_request request = {.flags = usage_flags(is_write), .fd = sync_file};
    if (sync_file < 0 || vgb__ioctl(dma_buf, IMPORT_FENCE, &request) == 0)
        return VGB_OK;
    return vgb__await_fences(sync_file, false, timeout_ms);
}
