#include "picture.h"

#include <stdlib.h>

/* Takes over the frame's image or video, also if it fails. */
static vgb_result add_picture(vgb_frame frame, struct spa_list *list, struct picture **out) {
    struct picture *const picture = calloc(1, sizeof *picture);
    if (!picture) {
        vgb_image_destroy(frame.image);
        vgb_video_destroy(frame.video);
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "out of host memory");
    }
    picture->frame = frame;
    if (frame.video) {
        const vgb_video_info *const info = vgb_video_get_info(frame.video);
        picture->shape =
            (struct shape){format_from_vulkan(info->format->format), info->width, info->height, info->color};
        picture->item_count = info->item_count;
        for (uint32_t i = 0; i < info->item_count; i++)
            picture->items[i] = (vgb_item){.image = info->items[i].image, .layout = VK_IMAGE_LAYOUT_GENERAL};
    } else {
        const vgb_image_desc *const desc = vgb_image_get_desc(frame.image);
        picture->shape = (struct shape){format_from_vulkan(desc->format), desc->width, desc->height, {0}};
        picture->item_count = 1;
        picture->items[0] = (vgb_item){.image = frame.image, .layout = VK_IMAGE_LAYOUT_GENERAL};
    }
    spa_list_append(list, &picture->link);
    *out = picture;
    return VGB_OK;
}

static const vgb_frame empty_frame = {.struct_size = sizeof(vgb_frame), .layout = VK_IMAGE_LAYOUT_GENERAL};

vgb_result create_picture(const struct device *device, vgb_side side, const vgb_image_desc *image,
                          const vgb_video_desc *video, struct spa_list *list) {
    /* Whatever the memory held before is not for other processes to see. */
    const uint32_t flags = VGB_IMAGE_ZEROED | (side == VGB_SIDE_VULKAN ? VGB_IMAGE_VULKAN_ONLY : 0U);
    vgb_frame frame = empty_frame;
    if (video) {
        vgb_video_desc desc = *video;
        desc.flags |= flags;
        TRY(vgb_video_create(device->bridge, &desc, &frame.video));
    } else {
        vgb_image_desc desc = *image;
        desc.flags |= flags;
        desc.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
        TRY(vgb_image_create(device->bridge, &desc, &frame.image));
    }
    struct picture *picture = NULL;
    return add_picture(frame, list, &picture);
}

vgb_result import_picture(const struct device *device, const struct shape *shape, const vgb_dma_buf *dma_buf,
                          struct spa_list *list) {
    vgb_frame frame = empty_frame;
    TRY(is_video(shape->format) ? vgb_video_import_dma_buf(device->bridge, dma_buf, &frame.video)
                                : vgb_image_import_dma_buf(device->bridge, dma_buf, &frame.image));
    struct picture *picture = NULL;
    TRY(add_picture(frame, list, &picture));
    picture->is_imported = true;
    return VGB_OK;
}

static void destroy_staging(const struct device *device, struct picture *picture) {
    device->DestroyBuffer(device->handle, picture->staging, NULL);
    device->FreeMemory(device->handle, picture->staging_memory, NULL);
    picture->staging = VK_NULL_HANDLE;
    picture->staging_memory = VK_NULL_HANDLE;
}

void destroy_picture(const struct device *device, struct picture *picture) {
    spa_list_remove(&picture->link);
    if (outlasts_submit(device, picture->ticket)) {
        device->DestroyCommandPool(device->handle, picture->pool, NULL);
        destroy_staging(device, picture);
    }
    vgb_image_destroy(picture->frame.image);
    vgb_video_destroy(picture->frame.video);
    free(picture);
}

void destroy_pictures(const struct device *device, struct spa_list *list) {
    struct picture *picture = NULL;
    struct picture *next = NULL;
    spa_list_for_each_safe(picture, next, list, link) {
        destroy_picture(device, picture);
    }
}

vgb_result hand_picture_to(const struct device *device, const struct picture *picture, vgb_side side) {
    return (side == VGB_SIDE_GL ? vgb_to_gl : vgb_to_vulkan)(device->bridge, picture->items, picture->item_count);
}

static vgb_result create_staging(const struct device *device, struct picture *picture) {
    const VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = planes_of(&picture->shape).size,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    TRY(check_vulkan(device->CreateBuffer(device->handle, &info, NULL, &picture->staging), "vkCreateBuffer"));
    VkMemoryRequirements requirements;
    device->GetBufferMemoryRequirements(device->handle, picture->staging, &requirements);
    TRY(allocate_memory(device, requirements,
                        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                        VK_MEMORY_PROPERTY_HOST_CACHED_BIT, NULL, &picture->staging_memory));
    TRY(check_vulkan(device->BindBufferMemory(device->handle, picture->staging, picture->staging_memory, 0),
                     "vkBindBufferMemory"));
    void *bytes = NULL;
    TRY(check_vulkan(device->MapMemory(device->handle, picture->staging_memory, 0, VK_WHOLE_SIZE, 0, &bytes),
                     "vkMapMemory"));
    picture->staging_bytes = bytes;
    return VGB_OK;
}

vgb_result need_staging(const struct device *device, struct picture *picture) {
    const vgb_result result = picture->staging_bytes ? VGB_OK : create_staging(device, picture);
    if (result != VGB_OK)
        destroy_staging(device, picture);
    return result;
}

/* Orders a copy against whatever the app does with the picture before and after it, and against the CPU. */
static void record_barrier(const struct device *device, VkCommandBuffer commands) {
    const VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_MEMORY_WRITE_BIT,
                                     VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
    device->CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                               VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, NULL,
                               0, NULL);
}

vgb_result begin_copy(const struct device *device, struct picture *picture) {
    const VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                          VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                          device->vulkan->queue_family};
    if (!picture->pool)
        TRY(check_vulkan(device->CreateCommandPool(device->handle, &pool, NULL, &picture->pool),
                         "vkCreateCommandPool"));
    const VkCommandBufferAllocateInfo allocation = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, picture->pool,
                                                    VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    if (!picture->commands)
        TRY(check_vulkan(device->AllocateCommandBuffers(device->handle, &allocation, &picture->commands),
                         "vkAllocateCommandBuffers"));
    const VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                            VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT, NULL};
    TRY(check_vulkan(device->BeginCommandBuffer(picture->commands, &begin), "vkBeginCommandBuffer"));
    record_barrier(device, picture->commands);
    return VGB_OK;
}

vgb_result submit_copy(const struct device *device, struct picture *picture) {
    record_barrier(device, picture->commands);
    TRY(check_vulkan(device->EndCommandBuffer(picture->commands), "vkEndCommandBuffer"));
    return vgb_queue_submit(device->bridge,
                            VGB_DESC(vgb_queue_submit_desc, .acquire_count = picture->item_count,
                                     .acquires = picture->items, .command_buffer_count = 1,
                                     .command_buffers = &picture->commands, .ticket = &picture->ticket));
}

vgb_result copy_with_staging(const struct device *device, struct picture *picture, bool is_upload) {
    TRY(need_staging(device, picture));
    TRY(begin_copy(device, picture));
    const struct planes planes = planes_of(&picture->shape);
    for (uint32_t i = 0; i < planes.count; i++) {
        const VkBufferImageCopy region = {.bufferOffset = planes.at[i].offset,
                                          .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                          .imageExtent = {planes.at[i].width, planes.at[i].height, 1}};
        VkImage image = vgb_image_vk(picture->items[i].image);
        if (is_upload)
            device->CmdCopyBufferToImage(picture->commands, picture->staging, image, VK_IMAGE_LAYOUT_GENERAL, 1,
                                         &region);
        else
            device->CmdCopyImageToBuffer(picture->commands, image, VK_IMAGE_LAYOUT_GENERAL, picture->staging, 1,
                                         &region);
    }
    return submit_copy(device, picture);
}
