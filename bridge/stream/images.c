#include "stream/images.h"

#include "base/fd.h"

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

vgb_result vgb__export_to_message(const vgb_image *image, uint32_t slot, struct message *message, int *fd) {
    *message = (struct message){.subject = slot};
    return (vgb_image_get_desc(image)->flags & VGB_IMAGE_DMA_BUF ? export_dma_buf : export_opaque)(image, message, fd);
}

vgb_result vgb__import_from_message(vgb_bridge *bridge, const struct message *message, int fd, uint32_t flags,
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
