#include "stream/images.h"

#include "base/fd.h"
#include "base/video_format.h"
#include "video/frame.h"

#include <string.h>
#include <vgb/dma_buf.h>
#include <vgb/external.h>

static vgb_result export_dma_buf(const vgb_image *image, struct message *message, int *fd) {
    vgb_dma_buf dma_buf = VGB_DMA_BUF_INIT;
    TRY(vgb_image_export_dma_buf(image, &dma_buf));
    message->type = MESSAGE_DMA_BUF_IMAGE;
    message->dma_buf = (struct wire_dma_buf_image){.modifier = dma_buf.modifier,
                                                   .fourcc = dma_buf.fourcc,
                                                   .width = dma_buf.width,
                                                   .height = dma_buf.height,
                                                   .plane_count = dma_buf.plane_count};
    *fd = dma_buf.planes[0].fd;
    for (uint32_t i = 0; i < dma_buf.plane_count; i++) {
        message->dma_buf.offsets[i] = dma_buf.planes[i].offset;
        message->dma_buf.strides[i] = dma_buf.planes[i].stride;
        if (i > 0)
            vgb__fd_close(&dma_buf.planes[i].fd);
    }
    return VGB_OK;
}

static vgb_result export_opaque(const vgb_image *image, struct message *message, int *fd) {
    vgb_payload payload = VGB_PAYLOAD_INIT;
    TRY(vgb_image_export(image, &payload));
    message->type = MESSAGE_OPAQUE_IMAGE;
    message->opaque = (struct wire_opaque_image){.allocation_size = payload.allocation_size,
                                                 .memory_type = payload.memory_type,
                                                 .dedicated = payload.dedicated,
                                                 .usage = payload.usage,
                                                 .create_flags = payload.create_flags,
                                                 .type = payload.type,
                                                 .format = payload.format,
                                                 .width = payload.width,
                                                 .height = payload.height,
                                                 .depth = payload.depth,
                                                 .layers = payload.layers,
                                                 .mip_levels = payload.mip_levels,
                                                 .samples = payload.samples,
                                                 .tiling = payload.tiling};
    memcpy(message->opaque.device_uuid, payload.handle.device_uuid, VK_UUID_SIZE);
    memcpy(message->opaque.driver_uuid, payload.handle.driver_uuid, VK_UUID_SIZE);
    *fd = payload.handle.fd;
    return VGB_OK;
}

static vgb_result export_to_message(const vgb_image *image, uint32_t slot, struct message *message, int *fd) {
    *message = (struct message){.subject = slot};
    return (vgb_image_get_desc(image)->flags & VGB_IMAGE_DMA_BUF ? export_dma_buf : export_opaque)(image, message, fd);
}

static vgb_result import_from_message(vgb_bridge *bridge, const struct message *message, int fd, uint32_t flags,
                                      vgb_image **out) {
    if (message->type == MESSAGE_DMA_BUF_IMAGE) {
        const struct wire_dma_buf_image *const wire = &message->dma_buf;
        vgb_dma_buf dma_buf = {.struct_size = sizeof dma_buf,
                               .fourcc = wire->fourcc,
                               .modifier = wire->modifier,
                               .width = wire->width,
                               .height = wire->height,
                               .plane_count = wire->plane_count,
                               .flags = flags & VGB_IMAGE_VULKAN_ONLY};
        for (uint32_t i = 0; i < wire->plane_count; i++)
            dma_buf.planes[i] = (vgb_plane){fd, wire->offsets[i], wire->strides[i]};
        return vgb_image_import_dma_buf(bridge, &dma_buf, out);
    }
    const struct wire_opaque_image *const wire = &message->opaque;
    vgb_payload payload = {.struct_size = sizeof payload,
                           .handle = {.fd = fd, .type = VGB_FD_OPAQUE_MEMORY},
                           .memory_type = wire->memory_type,
                           .allocation_size = wire->allocation_size,
                           .dedicated = wire->dedicated,
                           .usage = wire->usage,
                           .create_flags = wire->create_flags,
                           .flags = flags & VGB_IMAGE_GL_SAMPLE_ONLY,
                           .type = (vgb_image_type)wire->type,
                           .format = (VkFormat)wire->format,
                           .width = wire->width,
                           .height = wire->height,
                           .depth = wire->depth,
                           .layers = wire->layers,
                           .mip_levels = wire->mip_levels,
                           .samples = wire->samples,
                           .tiling = (VkImageTiling)wire->tiling};
    memcpy(payload.handle.device_uuid, wire->device_uuid, VK_UUID_SIZE);
    memcpy(payload.handle.driver_uuid, wire->driver_uuid, VK_UUID_SIZE);
    return vgb_image_import(bridge, &payload, flags & VGB_IMAGE_VULKAN_ONLY, out);
}

static vgb_result describe(struct content content, uint32_t slot, struct description *out) {
    vgb_item items[VGB_MAX_VIDEO_PLANES];
    const uint32_t count = vgb__content_items(content, VK_IMAGE_LAYOUT_UNDEFINED, items);
    const vgb_video_info *const info = vgb_video_get_info(content.video);
    *out = (struct description){.count = info != NULL, .fds = {-1}};
    if (info)
        out->messages[0] = (struct message){.type = MESSAGE_VIDEO,
                                            .subject = slot,
                                            .video = {info->format->format, info->width, info->height,
                                                      info->color.matrix, info->color.range, info->color.siting}};
    for (uint32_t i = 0; i < count; i++, out->count++)
        TRY(export_to_message(items[i].image, slot, &out->messages[out->count], &out->fds[out->count]));
    return VGB_OK;
}

static void lend(struct content content) {
    if (content.video)
        content.video->is_lent = true;
    else
        vgb__lend_image(content.image);
}

vgb_result vgb__content_create(vgb_bridge *bridge, const vgb_image_desc *image, const vgb_video_desc *video,
                               uint32_t slot, struct content *content, struct description *description) {
    struct content made = {0};
    TRY(video ? vgb_video_create(bridge, video, &made.video) : vgb_image_create(bridge, image, &made.image));
    lend(made);
    const vgb_result result = describe(made, slot, description);
    if (result == VGB_OK) {
        *content = made;
    } else {
        vgb__description_close_fds(description);
        vgb__content_destroy(made, true);
    }
    return result;
}

static vgb_result import_planes(vgb_video *video, const vgb_video_desc *desc, const struct description *description,
                                uint32_t flags) {
    for (uint32_t i = 0; i + 1 < description->count; i++) {
        TRY(import_from_message(video->bridge, &description->messages[i + 1], description->fds[i + 1],
                                flags & VGB_IMAGE_VULKAN_ONLY, &video->info.planes[i]));
        const vgb_image_desc *const got = vgb_image_get_desc(video->info.planes[i]);
        const vgb_image_desc wanted = vgb__video_plane_desc(desc, i);
        if (got->format != wanted.format || got->width != wanted.width || got->height != wanted.height ||
            got->type != VGB_IMAGE_2D || got->samples != 1)
            return REFUSE(DESC, "it sent a plane that does not fit its video frame");
    }
    return VGB_OK;
}

static vgb_result import_video(vgb_bridge *bridge, const struct description *description, uint32_t flags,
                               vgb_video **out) {
    const struct wire_video *const wire = &description->messages[0].video;
    const vgb_yuv_color color = {(vgb_yuv_matrix)wire->matrix, (vgb_yuv_range)wire->range, (vgb_yuv_siting)wire->siting,
                                 0};
    vgb_video_desc desc;
    vgb_video *made = NULL;
    TRY(vgb__video_read_desc(VGB_DESC(vgb_video_desc, .format = (VkFormat)wire->format, .width = wire->width,
                                      .height = wire->height, .color = color),
                             &desc));
    TRY(vgb__video_new(bridge, &desc, &made));
    return vgb__video_deliver(import_planes(made, &desc, description, flags), made, out);
}

vgb_result vgb__content_import(vgb_bridge *bridge, const struct description *description, uint32_t flags,
                               struct content *out) {
    TRY(description->messages[0].type == MESSAGE_VIDEO
            ? import_video(bridge, description, flags, &out->video)
            : import_from_message(bridge, description->messages, description->fds[0], flags, &out->image));
    lend(*out);
    return VGB_OK;
}

void vgb__content_destroy(struct content content, bool wait) {
    vgb__destroy_lent_image(content.image, wait);
    vgb__video_destroy(content.video, wait);
}

uint32_t vgb__content_items(struct content content, VkImageLayout layout, vgb_item items[VGB_MAX_VIDEO_PLANES]) {
    const vgb_video_info *const info = vgb_video_get_info(content.video);
    const uint32_t count = info ? info->item_count : 1;
    for (uint32_t i = 0; i < count; i++)
        items[i] = (vgb_item){.image = info ? info->planes[i] : content.image, .layout = layout};
    return count;
}

bool vgb__is_description_whole(const struct description *description) {
    const struct message *const first = description->messages;
    if (!description->count || first->type != MESSAGE_VIDEO)
        return description->count > 0;
    return description->count > vgb__video_format((VkFormat)first->video.format)->plane_count;
}

void vgb__description_close_fds(struct description *description) {
    for (uint32_t i = 0; i < description->count; i++)
        vgb__fd_close(&description->fds[i]);
}
