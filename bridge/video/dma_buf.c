/* Video frames from and for dma-bufs. Each plane is imported as an image of its own, so GL needs no YUV support. */
#include "memory/dma_buf.h"
#include "base/desc.h"
#include "base/fd.h"
#include "base/video_format.h"
#include "core/resource.h"
#include "video/frame.h"

static vgb_result import_planes(vgb_video *video, const vgb_dma_buf *dma_buf, uint32_t flags, vgb_image *out[]) {
    const vgb_video_format_info *const format = video->info.format;
    if (dma_buf->plane_count > format->plane_count)
        return REFUSE(GL, "the modifier adds planes of its own, so the planes cannot be imported one by one");
    for (uint32_t i = 0; i < format->plane_count; i++) {
        const VkExtent2D extent = plane_extent(&format->planes[i], dma_buf->width, dma_buf->height);
        const vgb_dma_buf plane = {.struct_size = sizeof plane,
                                   .fourcc = vgb_format_get_info(format->planes[i].format)->drm_fourcc,
                                   .modifier = dma_buf->modifier,
                                   .width = extent.width,
                                   .height = extent.height,
                                   .plane_count = 1,
                                   .planes = {dma_buf->planes[i]},
                                   .flags = flags};
        vgb_result result = vgb_image_import_dma_buf(video->bridge, &plane, &out[i]);
        if (result == VGB_OK && vgb_image_gl_target(out[i]) == GL_TEXTURE_EXTERNAL_OES)
            result = REFUSE(GL, "GL can only sample this modifier, as GL_TEXTURE_EXTERNAL_OES");
        if (result != VGB_OK)
            vgb__set_error(vgb__last_objector(), "plane %u failed as a dma-buf of its own: %s", i, vgb_last_error());
        TRY(result);
    }
    return VGB_OK;
}

/* Plane by plane if Vulkan can, since few drivers take every YUV format and size. */
static vgb_result import_sources(vgb_video *video, const vgb_dma_buf *dma_buf) {
    vgb_image **const images = video->info.planes;
    vgb_result result = import_planes(video, dma_buf, VGB_IMAGE_VULKAN_ONLY, images);
    if (result == VGB_ERROR_UNSUPPORTED) {
        vgb_dma_buf whole = *dma_buf;
        whole.flags = VGB_IMAGE_VULKAN_ONLY;
        vgb__video_drop_planes(video, true);
        video->sources.has_frame_format = true;
        result = vgb_image_import_dma_buf(video->bridge, &whole, &images[0]);
    }
    TRY(result);
    video->sources.usage = vgb_image_usage(images[0]);
    for (uint32_t i = 0; i < VGB_MAX_VIDEO_PLANES && images[i]; i++) {
        vgb__lend_image(images[i]);
        video->sources.images[video->sources.count++] = vgb_image_vk(images[i]);
        video->info.items[video->info.item_count++].image = images[i];
        images[i] = NULL;
    }
    return VGB_OK;
}

static vgb_result import(vgb_video *video, const vgb_video_desc *desc, const vgb_dma_buf *dma_buf) {
    const struct pair *const pair = &video->bridge->pair;
    const vgb_result shared = import_planes(video, dma_buf, dma_buf->flags, video->info.planes);
    if (shared != VGB_ERROR_UNSUPPORTED || !pair->vk.device)
        return shared;
    struct saved_error reason;
    vgb__save_error(&reason);
    vgb__video_drop_planes(video, true);
    const bool has_gl = pair->gl.context && !dma_buf->flags;
    const vgb_result copied = has_gl ? import_sources(video, dma_buf) : VGB_ERROR_UNSUPPORTED;
    if (copied != VGB_OK && copied != VGB_ERROR_UNSUPPORTED && copied != VGB_ERROR_INVALID_ARGUMENT)
        return copied;
    vgb__restore_error(&reason);
    return copied == VGB_OK ? vgb__video_add_copies(video, desc) : shared;
}

vgb_result vgb_video_import_dma_buf(vgb_bridge *bridge, const vgb_dma_buf *dma_buf, vgb_video **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(dma_buf);
    vgb_dma_buf copy;
    struct drm_format format;
    TRY(READ_DESC(vgb_dma_buf, flags, &copy, dma_buf));
    if (!vgb__drm_format(copy.fourcc, &format) || !vgb__video_format(format.format))
        return REPORT(REFUSE(PAIR,
                             "the fourcc '%s' is not NV12, P010, YU12 or YUYV; for RGB, use vgb_image_import_dma_buf",
                             fourcc_text(copy.fourcc).chars));
    const uint32_t most_planes = copy.modifier == MODIFIER_LINEAR ? format.plane_count : VGB_MAX_PLANES;
    if (copy.plane_count < format.plane_count || copy.plane_count > most_planes)
        return REPORT(REFUSE(DESC, "plane_count is %u, but '%s' has %u planes", copy.plane_count,
                             fourcc_text(copy.fourcc).chars, format.plane_count));
    vgb_video_desc desc;
    TRY(vgb__video_read_desc(VGB_DESC(vgb_video_desc, .format = format.format, .width = copy.width,
                                      .height = copy.height, .color = copy.color),
                             &desc));
    vgb_video *made = NULL;
    TRY(vgb__video_new(bridge, &desc, &made));
    return REPORT(vgb__video_deliver(import(made, &desc, &copy), made, out));
}

static vgb_result export_planes(const vgb_video_info *info, vgb_dma_buf *filled) {
    for (uint32_t i = 0; i < info->format->plane_count; i++) {
        vgb_dma_buf plane = VGB_DMA_BUF_INIT;
        TRY(vgb_image_export_dma_buf(info->planes[i], &plane));
        filled->modifier = plane.modifier;
        filled->planes[filled->plane_count++] = plane.planes[0];
    }
    return VGB_OK;
}

vgb_result vgb_video_export_dma_buf(const vgb_video *video, vgb_dma_buf *dma_buf) {
    REQUIRE(dma_buf);
    TRY(CHECK_SIZE(vgb_dma_buf, color, dma_buf));
    for (uint32_t i = 0; i < VGB_MAX_PLANES; i++)
        dma_buf->planes[i].fd = -1;
    REQUIRE(video);
    const vgb_video_info *const info = &video->info;
    if (video->sources.count || !(vgb_image_get_desc(info->planes[0])->flags & VGB_IMAGE_DMA_BUF))
        return REPORT(
            FAIL(VGB_ERROR_UNSUPPORTED, "only a frame that was created with VGB_IMAGE_DMA_BUF can be exported"));
    vgb_dma_buf filled = {.fourcc = info->format->drm_fourcc,
                          .width = info->width,
                          .height = info->height,
                          .planes = {{.fd = -1}, {.fd = -1}, {.fd = -1}, {.fd = -1}},
                          .color = info->color};
    const vgb_result result = export_planes(info, &filled);
    if (result == VGB_OK)
        vgb__write_struct(dma_buf, &filled, sizeof filled);
    for (uint32_t i = 0; result != VGB_OK && i < filled.plane_count; i++)
        vgb__fd_close(&filled.planes[i].fd);
    return REPORT(result);
}
