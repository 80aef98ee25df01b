/* Hand-offs through the kernel's own fences: those in a dma-buf, and the points of a DRM syncobj. Each becomes a sync
 * file, which the device waits for or makes where it can. Elsewhere the CPU waits. */
#include "base/fences.h"
#include "base/desc.h"
#include "base/fd.h"
#include "base/syncobj.h"
#include "core/external.h"

static bool has_sync_fds(const vgb_bridge *bridge) {
    return bridge->info.capabilities & VGB_CAN_SYNC_FD;
}

/* Comes before any wait on the CPU, so that a mistake is reported at once. */
static vgb_result check_transfer(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                                 bool is_wait) {
    struct transfer transfer = {.bridge = bridge, .side = side, .items = items, .count = count};
    return vgb__check_transfer(&transfer, is_wait, &vgb__sync_fd_path);
}

static vgb_result wait_for_file(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count, int file,
                                uint32_t timeout_ms) {
    if (has_sync_fds(bridge))
        return vgb_sync_fd_import(bridge, side, items, count, &(const vgb_fd){.fd = file, .type = VGB_FD_SYNC});
    TRY(vgb__await_fences(file, false, timeout_ms));
    return (side == VGB_SIDE_GL ? vgb_to_gl : vgb_to_vulkan)(bridge, items, count);
}

static vgb_result signal_as_file(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count, int *file) {
    if (has_sync_fds(bridge)) {
        vgb_fd exported;
        const vgb_result result = vgb_sync_fd_export(bridge, side, items, count, &exported);
        *file = exported.fd;
        return result;
    }
    if (side == VGB_SIDE_GL)
        TRY(vgb__gl_finish(&bridge->pair));
    return vgb_to_external(bridge, items, count, NULL);
}

static vgb_result check_dma_buf(const vgb_dma_buf *dma_buf, vgb_dma_buf_access access) {
    TRY(CHECK_SIZE(vgb_dma_buf, flags, dma_buf));
    if (access != VGB_DMA_BUF_WRITE && access != VGB_DMA_BUF_READ)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "access is %u, which is no vgb_dma_buf_access", access);
    if (dma_buf->plane_count < 1 || dma_buf->plane_count > VGB_MAX_PLANES)
        return REFUSE(DESC, "plane_count is %u, but must be from 1 to %d", dma_buf->plane_count, VGB_MAX_PLANES);
    for (uint32_t i = 0; i < dma_buf->plane_count; i++) {
        struct fd_facts facts;
        TRY(vgb__fd_inspect_plane(dma_buf->planes[i].fd, i, &facts));
    }
    return VGB_OK;
}

static bool repeats_fd(const vgb_dma_buf *dma_buf, uint32_t index) {
    return index > 0 && dma_buf->planes[index].fd == dma_buf->planes[index - 1].fd;
}

vgb_result vgb_dma_buf_wait(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                            const vgb_dma_buf *dma_buf, vgb_dma_buf_access access) {
    REQUIRE(bridge);
    REQUIRE(dma_buf);
    TRY(check_dma_buf(dma_buf, access));
    TRY(check_transfer(bridge, side, items, count, true));
    const uint32_t timeout_ms = bridge->pair.vk.timeout_ms;
    int file = -1;
    vgb_result result = VGB_OK;
    for (uint32_t i = 0; i < dma_buf->plane_count && result == VGB_OK; i++)
        if (!repeats_fd(dma_buf, i))
            result = vgb__collect_fences(dma_buf->planes[i].fd, access == VGB_DMA_BUF_WRITE, timeout_ms, &file);
    if (result == VGB_OK)
        result = wait_for_file(bridge, side, items, count, file, timeout_ms);
    vgb__fd_close(&file);
    return REPORT(result);
}

vgb_result vgb_dma_buf_signal(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count,
                              const vgb_dma_buf *dma_buf, vgb_dma_buf_access access) {
    REQUIRE(bridge);
    REQUIRE(dma_buf);
    TRY(check_dma_buf(dma_buf, access));
    TRY(check_transfer(bridge, side, items, count, false));
    int file = -1;
    vgb_result result = signal_as_file(bridge, side, items, count, &file);
    for (uint32_t i = 0; i < dma_buf->plane_count && result == VGB_OK; i++)
        if (!repeats_fd(dma_buf, i))
            result =
                vgb__attach_fence(dma_buf->planes[i].fd, access == VGB_DMA_BUF_WRITE, bridge->pair.vk.timeout_ms, file);
    vgb__fd_close(&file);
    return REPORT(result);
}

static vgb_result open_point(vgb_bridge *bridge, int fd, uint64_t value, struct syncobj_point *point) {
    struct fd_facts facts;
    TRY(vgb__fd_inspect(fd, &facts));
    if (facts.kind != FD_SYNCOBJ)
        return FAIL(VGB_ERROR_BAD_FD, "fd %d is %s, and not a DRM syncobj", fd, facts.noun);
    lock_bridge(bridge);
    const vgb_result result = bridge->syncobj_node < 0 ? vgb__open_any_render_node(&bridge->syncobj_node) : VGB_OK;
    *point = (struct syncobj_point){.render_node = bridge->syncobj_node, .value = value};
    unlock_bridge(bridge);
    TRY(result);
    return vgb__syncobj_import(point->render_node, fd, &point->handle);
}

vgb_result vgb_syncobj_wait(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count, int fd,
                            uint64_t point, uint32_t timeout_ms) {
    REQUIRE(bridge);
    TRY(check_transfer(bridge, side, items, count, true));
    struct syncobj_point opened;
    TRY(open_point(bridge, fd, point, &opened));
    int file = -1;
    vgb_result result = vgb__syncobj_await(opened, has_sync_fds(bridge), timeout_ms);
    if (result == VGB_OK && has_sync_fds(bridge))
        result = vgb__syncobj_export_point(opened, &file);
    vgb__syncobj_destroy(opened.render_node, opened.handle);
    if (result == VGB_OK)
        result = wait_for_file(bridge, side, items, count, file, timeout_ms);
    vgb__fd_close(&file);
    return REPORT(result);
}

vgb_result vgb_syncobj_signal(vgb_bridge *bridge, vgb_side side, const vgb_item *items, uint32_t count, int fd,
                              uint64_t point) {
    REQUIRE(bridge);
    TRY(check_transfer(bridge, side, items, count, false));
    struct syncobj_point opened;
    TRY(open_point(bridge, fd, point, &opened));
    int file = -1;
    vgb_result result = signal_as_file(bridge, side, items, count, &file);
    if (result == VGB_OK)
        result = vgb__syncobj_import_point(opened, file);
    vgb__syncobj_destroy(opened.render_node, opened.handle);
    vgb__fd_close(&file);
    return REPORT(result);
}
