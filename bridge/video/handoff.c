#include "video/handoff.h"

#include "base/desc.h"
#include "base/video_format.h"
#include "core/resource.h"
#include "vulkan/commands.h"

/* One submit of a hand-off, as it is put together. */
struct crossing {
    vgb_video *video;
    vgb_video_handoff_desc handoff;
    vgb_item planes[VGB_MAX_VIDEO_PLANES];
    vgb_item acquires[2 * VGB_MAX_VIDEO_PLANES];
    vgb_queue_submit_desc submit;
    VkCommandBuffer commands;
    VkImageLayout layout; /* of the sources, after the commands so far */
};

static enum owner owner_of(const vgb_image *image) {
    lock_bridge(image->resource.object.bridge);
    const enum owner owner = image->resource.ownership.owner;
    unlock_bridge(image->resource.object.bridge);
    return owner;
}

bool vgb__video_is_with_gl(const vgb_video *video) {
    bool is_with_gl = true;
    for (uint32_t i = 0; i < video->info.format->plane_count; i++)
        is_with_gl &= owner_of(video->info.planes[i]) == OWNER_GL;
    return is_with_gl;
}

static void mark(const vgb_item *items, uint32_t count, bool needs_video_handoff) {
    for (uint32_t i = 0; i < count; i++)
        items[i].image->resource.needs_video_handoff = needs_video_handoff;
}

void vgb__video_note_written(vgb_video *video) {
    if (video->sources.count)
        mark(video->info.items, video->info.item_count, true);
}

static void record_barrier(struct crossing *crossing, VkImageLayout to, uint32_t from_family, uint32_t to_family) {
    const struct sources *const sources = &crossing->video->sources;
    VkImageMemoryBarrier barriers[VGB_MAX_VIDEO_PLANES];
    for (uint32_t i = 0; i < sources->count; i++)
        barriers[i] = (VkImageMemoryBarrier){.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                             .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                             .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                             .oldLayout = crossing->layout,
                                             .newLayout = to,
                                             .srcQueueFamilyIndex = from_family,
                                             .dstQueueFamilyIndex = to_family,
                                             .image = sources->images[i],
                                             .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, sources->layer, 1}};
    crossing->video->bridge->pair.vk.call.CmdPipelineBarrier(crossing->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                                             VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL,
                                                             sources->count, barriers);
    crossing->layout = to;
}

static void record_layout(struct crossing *crossing, VkImageLayout to) {
    record_barrier(crossing, to, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED);
}

/* The planes are imports of the sources' memory, so the sources leave the queue while GL has the frame. */
static void record_transfer(struct crossing *crossing, bool is_release) {
    const vgb_video *const video = crossing->video;
    const uint32_t other = video->info.planes[0]->resource.other_family;
    const uint32_t own = video->sources.sharing_mode == VK_SHARING_MODE_CONCURRENT
                             ? VK_QUEUE_FAMILY_IGNORED
                             : video->bridge->pair.vk.handles.queue_family;
    record_barrier(crossing, VK_IMAGE_LAYOUT_GENERAL, is_release ? own : other, is_release ? other : own);
}

static void record_copy(struct crossing *crossing, bool is_to_planes) {
    const vgb_video *const video = crossing->video;
    const vgb_video_format_info *const format = video->info.format;
    const struct vulkan *const vk = &video->bridge->pair.vk;
    if (is_wrapped(video))
        record_layout(crossing,
                      is_to_planes ? VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL : VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    for (uint32_t i = 0; i < format->plane_count; i++) {
        const VkImageSubresourceLayers in_source = {aspect_of_plane(video, i), 0, video->sources.layer, 1};
        const VkImageSubresourceLayers in_plane = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkExtent2D size = plane_extent(&format->planes[i], video->info.width, video->info.height);
        /* The extent counts the texels that are read, and a YUYV image has two for each texel of the plane. */
        const uint32_t factor = is_to_planes && video->sources.has_frame_format && format->plane_count == 1 ? 2 : 1;
        const VkImageCopy region = {.srcSubresource = is_to_planes ? in_source : in_plane,
                                    .dstSubresource = is_to_planes ? in_plane : in_source,
                                    .extent = {size.width * factor, size.height, 1}};
        VkImage source = source_of_plane(&video->sources, i);
        VkImage plane = vgb_image_vk(video->info.planes[i]);
        if (is_to_planes)
            vk->call.CmdCopyImage(crossing->commands, source, crossing->layout, plane, VK_IMAGE_LAYOUT_GENERAL, 1,
                                  &region);
        else
            vk->call.CmdCopyImage(crossing->commands, plane, VK_IMAGE_LAYOUT_GENERAL, source, crossing->layout, 1,
                                  &region);
    }
}

static vgb_result start(vgb_video *video, const vgb_video_handoff_desc *handoff, struct crossing *crossing) {
    *crossing = (struct crossing){.video = video, .submit = VGB_QUEUE_SUBMIT_DESC_INIT};
    if (handoff)
        TRY(READ_DESC(vgb_video_handoff_desc, semaphores, &crossing->handoff, handoff));
    TRY(vgb__check_flags("flags", crossing->handoff.flags, VGB_ITEM_DISCARD | VGB_ITEM_UNCHANGED));
    const bool is_plain = !video->sources.count;
    for (uint32_t i = 0; i < video->info.format->plane_count; i++)
        crossing->planes[i] = (vgb_item){.image = video->info.planes[i],
                                         .layout = is_plain ? crossing->handoff.layout : VK_IMAGE_LAYOUT_GENERAL,
                                         .flags = crossing->handoff.flags & VGB_ITEM_DISCARD};
    return is_plain ? VGB_OK : vgb__gl_require_current(&video->bridge->pair.gl);
}

static vgb_result check_copy_usage(const vgb_video *video, VkImageUsageFlags usage) {
    if (video->sources.usage & usage)
        return VGB_OK;
    return REFUSE(VULKAN, "the frame's images lack VK_IMAGE_USAGE_TRANSFER_%s_BIT, and the frame is copied, because %s",
                  usage == VK_IMAGE_USAGE_TRANSFER_SRC_BIT ? "SRC" : "DST", video->copy_reason);
}

/* A copy needs the planes, and a dma-buf's sources, on Vulkan's side. */
static void acquire_for_copy(struct crossing *crossing, uint32_t plane_flags) {
    const vgb_video_info *const info = &crossing->video->info;
    uint32_t count = 0;
    for (uint32_t i = 0; i < info->format->plane_count; i++)
        crossing->acquires[count++] = (vgb_item){info->planes[i], NULL, VK_IMAGE_LAYOUT_GENERAL, plane_flags, NULL};
    for (uint32_t i = 0; i < info->item_count; i++)
        crossing->acquires[count++] = (vgb_item){.image = info->items[i].image, .layout = VK_IMAGE_LAYOUT_GENERAL};
    crossing->submit.acquires = crossing->acquires;
    crossing->submit.acquire_count = count;
}

static vgb_result submit(struct crossing *crossing) {
    struct vulkan *const vk = &crossing->video->bridge->pair.vk;
    crossing->submit.command_buffers = &crossing->commands;
    crossing->submit.command_buffer_count = 1;
    vgb_result result = VK_CALL(vk, EndCommandBuffer, crossing->commands);
    if (result == VGB_OK)
        result = vgb_queue_submit(crossing->video->bridge, &crossing->submit);
    vgb__vk_take_back_commands(vk, crossing->commands);
    return result;
}

static vgb_result bring_sources_to_gl(struct crossing *crossing) {
    vgb_video *const video = crossing->video;
    const uint32_t flags = crossing->handoff.flags;
    const bool is_kept = (flags & VGB_ITEM_UNCHANGED) && video->has_visited_gl;
    const bool is_copied = video->copy_reason && !(flags & VGB_ITEM_DISCARD) && !is_kept;
    if (is_copied)
        TRY(check_copy_usage(video, VK_IMAGE_USAGE_TRANSFER_SRC_BIT));
    TRY(vgb_commands_begin(video->bridge, &crossing->commands));
    crossing->layout = VK_IMAGE_LAYOUT_GENERAL;
    if (is_wrapped(video)) {
        const VkImageLayout left = crossing->handoff.layout ? crossing->handoff.layout : video->sources.received_layout;
        crossing->layout = flags & VGB_ITEM_DISCARD ? VK_IMAGE_LAYOUT_UNDEFINED : left;
        if (!is_copied)
            record_layout(crossing, VK_IMAGE_LAYOUT_GENERAL);
    }
    if (is_copied)
        record_copy(crossing, true);
    if (video->copy_reason)
        acquire_for_copy(crossing, 0);
    else
        record_transfer(crossing, true);
    mark(crossing->planes, video->info.format->plane_count, false);
    const vgb_result result = submit(crossing);
    /* If only GL's half failed, the submit stands. */
    const bool has_left = OWNER_BIT(owner_of(video->info.planes[0])) & WITH_GL;
    mark(crossing->planes, video->info.format->plane_count, !has_left);
    video->has_visited_gl |= has_left;
    video->sources.layout = crossing->layout;
    return result;
}

vgb_result vgb_video_to_gl(vgb_video *video, const vgb_video_handoff_desc *handoff) {
    REQUIRE(video);
    struct crossing crossing;
    TRY(start(video, handoff, &crossing));
    const uint32_t count = video->info.format->plane_count;
    crossing.submit.waits = crossing.handoff.semaphores;
    crossing.submit.wait_count = crossing.handoff.semaphore_count;
    crossing.submit.releases = crossing.planes;
    crossing.submit.release_count = count;
    if (is_wrapped(video) && owner_of(video->info.planes[0]) == OWNER_GL)
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE, "GL has this frame already; call vgb_video_to_vulkan first"));
    const bool is_on_its_way = owner_of(video->info.planes[0]) == OWNER_TOWARD_GL;
    const bool is_written = video->info.item_count && video->info.items[0].image->resource.needs_video_handoff;
    if (video->sources.count && !is_on_its_way && !is_written)
        return REPORT(bring_sources_to_gl(&crossing));
    if (crossing.submit.wait_count && !is_on_its_way)
        return REPORT(vgb_queue_submit(video->bridge, &crossing.submit));
    return REPORT(vgb_to_gl(video->bridge, crossing.planes, count));
}

static vgb_result bring_sources_to_vulkan(struct crossing *crossing, bool has_planes) {
    vgb_video *const video = crossing->video;
    const uint32_t count = video->info.format->plane_count;
    /* A dma-buf that has been outside since GL got the planes is newer than they are. */
    const bool is_current = has_planes && (is_wrapped(video) || owner_of(video->info.items[0].image) == OWNER_VULKAN);
    const bool is_copied = video->copy_reason && is_current && !crossing->handoff.flags;
    vgb_ticket ticket = 0;
    if (is_copied)
        TRY(check_copy_usage(video, VK_IMAGE_USAGE_TRANSFER_DST_BIT));
    if (video->copy_reason)
        acquire_for_copy(crossing, crossing->handoff.flags & VGB_ITEM_DISCARD);
    else
        TRY(vgb_to_external(video->bridge, crossing->planes, count, &ticket));
    TRY(vgb_commands_begin(video->bridge, &crossing->commands));
    crossing->layout = video->sources.layout;
    if (is_copied)
        record_copy(crossing, false);
    if (!video->copy_reason)
        record_transfer(crossing, false);
    const VkImageLayout wanted = crossing->handoff.layout ? crossing->handoff.layout : video->sources.received_layout;
    record_layout(crossing, wanted);
    TRY(submit(crossing));
    video->sources.layout = video->sources.received_layout = wanted;
    mark(crossing->planes, count, true);
    mark(video->info.items, video->info.item_count, false);
    return VGB_OK;
}

vgb_result vgb_video_to_vulkan(vgb_video *video, const vgb_video_handoff_desc *handoff) {
    REQUIRE(video);
    struct crossing crossing;
    TRY(start(video, handoff, &crossing));
    crossing.submit.signals = crossing.handoff.semaphores;
    crossing.submit.signal_count = crossing.handoff.semaphore_count;
    if (!video->sources.count) {
        crossing.submit.acquires = crossing.planes;
        crossing.submit.acquire_count = video->info.format->plane_count;
        return REPORT(vgb_queue_submit(video->bridge, &crossing.submit));
    }
    const bool has_planes = !video->info.planes[0]->resource.needs_video_handoff;
    if (is_wrapped(video) && !has_planes)
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE, "GL does not have this frame; call vgb_video_to_gl first"));
    if (!is_wrapped(video) && crossing.handoff.layout && crossing.handoff.layout != VK_IMAGE_LAYOUT_GENERAL)
        return REPORT(FAIL(
            VGB_ERROR_UNSUPPORTED,
            "a copied dma-buf stays in VK_IMAGE_LAYOUT_GENERAL; change the layout of its items with vgb_to_vulkan"));
    return REPORT(bring_sources_to_vulkan(&crossing, has_planes));
}
