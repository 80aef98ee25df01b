#include "vulkan/staging.h"

#include "base/texels.h"
#include "vulkan/steps.h"

vgb_result vgb__vk_staging_init(struct vulkan *vk, struct staging *staging, const struct shape *shape,
                                VkDeviceSize buffer_size) {
    *staging = (struct staging){.size = shape ? vgb__planar_bytes(shape) : buffer_size};
    if (shape)
        staging->shape = *shape;
    const VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = staging->size,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VK_CREATE(vk, CreateBuffer, &info, &staging->buffer);
    const struct bindable target = {.buffer = staging->buffer};
    const VkMemoryRequirements requirements = vgb__vk_requirements(vk, target);
    staging->memory.size = requirements.size;
    TRY(vgb__vk_choose_memory_type(vk, requirements.memoryTypeBits, MEMORY_MAPPABLE, VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
                                   &staging->memory.type));
    TRY(vgb__vk_allocate(vk, &staging->memory, target, -1));
    return vgb__vk_map(vk, &staging->memory);
}

void vgb__vk_staging_finish(const struct vulkan *vk, struct staging *staging) {
    if (staging->buffer)
        vk->call.DestroyBuffer(vk->device, staging->buffer, NULL);
    if (staging->memory.handle)
        vk->call.FreeMemory(vk->device, staging->memory.handle, NULL);
    *staging = (struct staging){0};
}

static void record_image_copy(const struct vulkan *vk, VkCommandBuffer commands, const struct staging *staging,
                              VkImage image, VkImageAspectFlags aspect, bool is_upload) {
    const struct shape *const shape = &staging->shape;
    const bool is_second_plane = aspect == VK_IMAGE_ASPECT_STENCIL_BIT && aspect != shape->format->info.aspects;
    VkBufferImageCopy regions[32];
    for (uint32_t i = 0; i < shape->levels; i++) {
        const struct level level = vgb__shape_level(shape, i);
        regions[i] =
            (VkBufferImageCopy){.bufferOffset = is_second_plane ? vgb__stencil_offset(shape, &level) : level.offset,
                                .imageSubresource = {aspect, i, 0, shape->layers},
                                .imageExtent = {level.width, level.height, level.slices / shape->layers}};
    }
    if (is_upload)
        vk->call.CmdCopyBufferToImage(commands, staging->buffer, image, VK_IMAGE_LAYOUT_GENERAL, shape->levels,
                                      regions);
    else
        vk->call.CmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, staging->buffer, shape->levels,
                                      regions);
}

void vgb__vk_record_copy(const struct vulkan *vk, VkCommandBuffer commands, const struct staging *staging,
                         VkImage image, VkBuffer buffer, bool is_upload) {
    if (buffer) {
        const VkBufferCopy region = {.size = staging->size};
        vk->call.CmdCopyBuffer(commands, is_upload ? staging->buffer : buffer, is_upload ? buffer : staging->buffer, 1,
                               &region);
        return;
    }
    const VkImageAspectFlags aspects = staging->shape.format->info.aspects;
    for (VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT; aspect <= VK_IMAGE_ASPECT_STENCIL_BIT; aspect <<= 1) {
        if (!(aspects & aspect))
            continue;
        /* Depth and stencil may share their bytes. */
        if (is_upload && (aspects & (aspect - 1)))
            vgb__vk_record_full_barrier(vk, commands);
        record_image_copy(vk, commands, staging, image, aspect, is_upload);
    }
}
