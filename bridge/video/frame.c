#include "video/frame.h"

#include "base/color.h"
#include "base/desc.h"
#include "base/video_format.h"
#include "core/resource.h"

#include <string.h>

vgb_result vgb__video_read_desc(const vgb_video_desc *given, vgb_video_desc *desc) {
    if (!given)
        return REFUSE(DESC, "the video frame's desc is NULL");
    TRY(READ_DESC(vgb_video_desc, label, desc, given));
    TRY(vgb__check_flags("flags", desc->flags, VGB_IMAGE_ZEROED | VGB_IMAGE_DMA_BUF | VGB_IMAGE_VULKAN_ONLY));
    if (vgb__format(desc->format))
        return REFUSE(DESC, "%s is not a video format; use a vgb_image for it", vgb__format(desc->format)->info.name);
    if (!vgb__video_format(desc->format))
        return REFUSE(PAIR,
                      "format is %u, which is not among vgb's video formats: NV12, P010, three-plane 4:2:0 and "
                      "YUYV (see vgb_video_format_at)",
                      desc->format);
    if (!desc->width || !desc->height || desc->width > INT32_MAX || desc->height > INT32_MAX)
        return REFUSE(DESC, "the size is %ux%u; width and height are from 1, and below 2^31", desc->width,
                      desc->height);
    if (desc->modifier_count && !desc->modifiers)
        return REFUSE(DESC, "modifiers is NULL, but modifier_count is not 0");
    return vgb__check_color(&desc->color, true);
}

vgb_image_desc vgb__video_plane_desc(const vgb_video_desc *desc, uint32_t index) {
    const vgb_video_plane *const plane = &vgb__video_format(desc->format)->planes[index];
    const VkExtent2D extent = plane_extent(plane, desc->width, desc->height);
    return (vgb_image_desc){.struct_size = sizeof(vgb_image_desc),
                            .flags = desc->flags,
                            .format = plane->format,
                            .width = extent.width,
                            .height = extent.height,
                            .label = desc->label};
}

static void destroy_with_bridge(struct dependent *dependent) {
    vgb__video_destroy(CONTAINER_OF(dependent, vgb_video, dependent), true);
}

vgb_result vgb__video_new(vgb_bridge *bridge, const vgb_video_desc *desc, vgb_video **made) {
    TRY(ALLOCATE(*made, 1));
    **made = (vgb_video){.dependent.destroy = destroy_with_bridge,
                         .bridge = bridge,
                         .info = {.format = vgb__video_format(desc->format),
                                  .width = desc->width,
                                  .height = desc->height,
                                  .color = desc->color},
                         .sources = {.layout = VK_IMAGE_LAYOUT_GENERAL, .received_layout = VK_IMAGE_LAYOUT_GENERAL}};
    vgb__add_dependent(bridge, &(*made)->dependent);
    return VGB_OK;
}

static vgb_result create_planes(vgb_video *video, const vgb_video_desc *desc, const uint64_t *modifier) {
    for (uint32_t i = 0; i < video->info.format->plane_count; i++) {
        vgb_image_desc plane = vgb__video_plane_desc(desc, i);
        plane.modifiers = modifier;
        plane.modifier_count = modifier != NULL;
        const vgb_result result = vgb_image_create(video->bridge, &plane, &video->info.planes[i]);
        if (result == VGB_ERROR_UNSUPPORTED)
            vgb__set_error(vgb__last_objector(), "plane %u of %s cannot be shared: %s", i, video->info.format->name,
                           vgb_last_error());
        TRY(result);
        if (modifier && video->info.planes[i]->resource.storage.plan.plane_count > 1)
            return REFUSE(PAIR, "a modifier that adds planes of its own cannot be used for video");
    }
    return VGB_OK;
}

vgb_result vgb__video_add_copies(vgb_video *video, const vgb_video_desc *desc) {
    const size_t size = strlen(vgb_last_error()) + 1;
    TRY(ALLOCATE(video->copy_reason, size));
    video->info.copy_reason = memcpy(video->copy_reason, vgb_last_error(), size);
    vgb__log(vgb__bridge_logger(video->bridge), VGB_LOG_INFO, "a %s frame is copied on the GPU, because %s",
             video->info.format->name, video->copy_reason);
    vgb__video_drop_planes(video, true);
    return create_planes(video, desc, NULL);
}

void vgb__video_drop_planes(vgb_video *video, bool wait) {
    for (size_t i = 0; i < VGB_MAX_VIDEO_PLANES; i++) {
        vgb__destroy_lent_image(video->info.planes[i], wait);
        video->info.planes[i] = NULL;
    }
}

vgb_result vgb__video_deliver(vgb_result result, vgb_video *made, vgb_video **out) {
    if (result != VGB_OK) {
        struct saved_error error;
        vgb__save_error(&error);
        vgb__video_destroy(made, true);
        vgb__restore_error(&error);
        return result;
    }
    for (uint32_t i = 0; i < made->info.format->plane_count; i++) {
        vgb__lend_image(made->info.planes[i]);
        made->info.planes[i]->resource.needs_video_handoff = made->sources.count > 0;
        if (!made->sources.count)
            made->info.items[made->info.item_count++].image = made->info.planes[i];
    }
    *out = made;
    return VGB_OK;
}

void vgb__video_destroy(vgb_video *video, bool wait) {
    if (!video)
        return;
    for (uint32_t i = 0; video->sources.count && i < video->info.item_count; i++)
        vgb__destroy_lent_image(video->info.items[i].image, wait);
    vgb__video_drop_planes(video, wait);
    vgb__remove_dependent(video->bridge, &video->dependent);
    free(video->copy_reason);
    free(video);
}

/* A dma-buf has one modifier for all its planes. */
static vgb_result create_dma_bufs(vgb_video *video, const vgb_video_desc *desc) {
    static const uint64_t linear = MODIFIER_LINEAR;
    vgb_result result = create_planes(video, desc, desc->modifier_count ? desc->modifiers : &linear);
    for (uint32_t i = 1; i < desc->modifier_count && result == VGB_ERROR_UNSUPPORTED; i++) {
        vgb__video_drop_planes(video, true);
        result = create_planes(video, desc, &desc->modifiers[i]);
    }
    return result;
}

vgb_result vgb_video_create(vgb_bridge *bridge, const vgb_video_desc *desc, vgb_video **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    vgb_video_desc copy;
    TRY(vgb__video_read_desc(desc, &copy));
    vgb_video *made = NULL;
    TRY(vgb__video_new(bridge, &copy, &made));
    const vgb_result result =
        copy.flags & VGB_IMAGE_DMA_BUF ? create_dma_bufs(made, &copy) : create_planes(made, &copy, NULL);
    return REPORT(vgb__video_deliver(result, made, out));
}

void vgb_video_destroy(vgb_video *video) {
    if (video && video->is_lent)
        vgb__log(vgb__bridge_logger(video->bridge), VGB_LOG_WARNING,
                 "ignored a call to destroy a video frame that belongs to a stream");
    else
        vgb__video_destroy(video, true);
}

const vgb_video_info *vgb_video_get_info(const vgb_video *video) {
    return video ? &video->info : NULL;
}
