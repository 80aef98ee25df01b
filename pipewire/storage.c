#include "storage.h"

#include <drm_fourcc.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#define HANDLE_TYPE VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT

static const VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;

/* A blit from an sRGB image keeps the bytes only if its target is an sRGB image too. */
static struct planes planes_to_blit(const struct shape *shape, bool is_srgb) {
    struct planes planes = planes_of(shape);
    if (is_srgb)
        planes.at[0].format = shape->format->srgb;
    return planes;
}

/* The number of memory planes that this modifier has, or 0 if a blit cannot fill such a dma-buf. */
static uint32_t count_memory_planes(const struct device *device, VkFormat format, uint64_t modifier,
                                    struct modifiers *all) {
    VkDrmFormatModifierPropertiesEXT found[MAX_MODIFIERS];
    VkDrmFormatModifierPropertiesListEXT list = {VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT, NULL,
                                                 MAX_MODIFIERS, found};
    VkFormatProperties2 properties = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &list};
    device->GetPhysicalDeviceFormatProperties2(device->vulkan->physical_device, format, &properties);
    uint32_t count = 0;
    for (uint32_t i = 0; i < list.drmFormatModifierCount && i < MAX_MODIFIERS; i++) {
        if (!(found[i].drmFormatModifierTilingFeatures & VK_FORMAT_FEATURE_BLIT_DST_BIT))
            continue;
        if (all)
            all->at[all->count++] = found[i].drmFormatModifier;
        if (found[i].drmFormatModifier == modifier)
            count = found[i].drmFormatModifierPlaneCount;
    }
    return count;
}

static bool can_export(const struct device *device, const struct plane *plane, uint64_t modifier) {
    const VkPhysicalDeviceImageDrmFormatModifierInfoEXT tiling = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT, .drmFormatModifier = modifier};
    const VkPhysicalDeviceExternalImageFormatInfo handle = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO, &tiling, HANDLE_TYPE};
    const VkPhysicalDeviceImageFormatInfo2 question = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                       .pNext = &handle,
                                                       .format = plane->format,
                                                       .type = VK_IMAGE_TYPE_2D,
                                                       .tiling = VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT,
                                                       .usage = usage};
    VkExternalImageFormatProperties external = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
    VkImageFormatProperties2 answer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, .pNext = &external};
    const VkExtent3D *const limit = &answer.imageFormatProperties.maxExtent;
    return count_memory_planes(device, plane->format, modifier, NULL) &&
           device->GetPhysicalDeviceImageFormatProperties2(device->vulkan->physical_device, &question, &answer) ==
               VK_SUCCESS &&
           (external.externalMemoryProperties.externalMemoryFeatures & VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT) &&
           plane->width <= limit->width && plane->height <= limit->height;
}

struct modifiers exportable_modifiers(const struct device *device, const struct shape *shape, bool is_srgb) {
    struct modifiers all = {0};
    struct modifiers usable = {0};
    const struct planes planes = planes_to_blit(shape, is_srgb);
    if (has_extension(device, VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME))
        (void)count_memory_planes(device, planes.at[0].format, DRM_FORMAT_MOD_INVALID, &all);
    for (uint32_t i = 0; i < all.count; i++) {
        /* Only the linear layout of a video's planes is sure to be the layout of separate images. */
        bool is_usable = !is_video(shape->format) || all.at[i] == DRM_FORMAT_MOD_LINEAR;
        for (uint32_t p = 0; p < planes.count; p++)
            is_usable = is_usable && can_export(device, &planes.at[p], all.at[i]);
        if (is_usable)
            usable.at[usable.count++] = all.at[i];
    }
    return usable;
}

static vgb_result create_image(const struct device *device, const struct plane *plane,
                               const struct modifiers *modifiers, VkImage *image, VkDeviceMemory *memory) {
    const VkImageDrmFormatModifierListCreateInfoEXT list = {
        VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_LIST_CREATE_INFO_EXT, NULL, modifiers->count, modifiers->at};
    const VkExternalMemoryImageCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, &list,
                                                      HANDLE_TYPE};
    const VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .pNext = &external,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = plane->format,
                                    .extent = {plane->width, plane->height, 1},
                                    .mipLevels = 1,
                                    .arrayLayers = 1,
                                    .samples = VK_SAMPLE_COUNT_1_BIT,
                                    .tiling = VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT,
                                    .usage = usage};
    TRY(check_vulkan(device->CreateImage(device->handle, &info, NULL, image), "vkCreateImage"));
    VkMemoryRequirements requirements;
    device->GetImageMemoryRequirements(device->handle, *image, &requirements);
    const VkMemoryDedicatedAllocateInfo dedicated = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                     .image = *image};
    const VkExportMemoryAllocateInfo exported = {VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, &dedicated,
                                                 HANDLE_TYPE};
    TRY(allocate_memory(device, requirements, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, &exported, memory));
    return check_vulkan(device->BindImageMemory(device->handle, *image, *memory, 0), "vkBindImageMemory");
}

static vgb_result export_image(const struct device *device, uint32_t index, VkFormat format, struct storage *storage) {
    VkImageDrmFormatModifierPropertiesEXT chosen = {.sType =
                                                        VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_PROPERTIES_EXT};
    TRY(check_vulkan(device->GetImageDrmFormatModifierPropertiesEXT(device->handle, storage->images[index], &chosen),
                     "vkGetImageDrmFormatModifierPropertiesEXT"));
    vgb_dma_buf *const layout = &storage->layout;
    layout->modifier = chosen.drmFormatModifier;
    const uint32_t count = count_memory_planes(device, format, layout->modifier, NULL);
    for (uint32_t i = 0; i < count && layout->plane_count < VGB_MAX_PLANES; i++) {
        const VkImageSubresource plane = {.aspectMask = (uint32_t)VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT << i};
        const VkMemoryGetFdInfoKHR request = {VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, NULL, storage->memories[index],
                                              HANDLE_TYPE};
        VkSubresourceLayout place;
        int fd = -1;
        device->GetImageSubresourceLayout(device->handle, storage->images[index], &plane, &place);
        TRY(check_vulkan(device->GetMemoryFdKHR(device->handle, &request, &fd), "vkGetMemoryFdKHR"));
        (void)fcntl(fd, F_SETFD, FD_CLOEXEC);
        storage->sizes[layout->plane_count] = (uint32_t)lseek(fd, 0, SEEK_END);
        layout->planes[layout->plane_count++] = (vgb_plane){fd, (uint32_t)place.offset, (uint32_t)place.rowPitch};
    }
    return VGB_OK;
}

vgb_result create_dma_bufs(const struct device *device, const struct shape *shape, bool is_srgb,
                           const struct modifiers *modifiers, struct storage *out) {
    *out = (struct storage){.layout = VGB_DMA_BUF_INIT};
    const struct planes planes = planes_to_blit(shape, is_srgb);
    for (uint32_t i = 0; i < planes.count; i++) {
        TRY(create_image(device, &planes.at[i], modifiers, &out->images[i], &out->memories[i]));
        TRY(export_image(device, i, planes.at[i].format, out));
    }
    return VGB_OK;
}

vgb_result create_memfds(const struct shape *shape, struct storage *out) {
    *out = (struct storage){.layout = VGB_DMA_BUF_INIT};
    const struct planes planes = planes_of(shape);
    for (uint32_t i = 0; i < planes.count; i++) {
        const int fd = memfd_create("vgb-pipewire", MFD_CLOEXEC | MFD_ALLOW_SEALING);
        if (fd < 0)
            return fail_with_errno("creating a memfd");
        out->layout.planes[out->layout.plane_count++] = (vgb_plane){fd, 0, planes.at[i].padded_row_size};
        out->sizes[i] = planes.at[i].padded_size;
        /* Without the seals, a receiver could shorten the file under our mapping. */
        if (ftruncate(fd, out->sizes[i]) < 0 || fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) < 0)
            return fail_with_errno("giving a memfd its size");
        void *const mapping = mmap(NULL, out->sizes[i], PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        if (mapping == MAP_FAILED)
            return fail_with_errno("mapping a memfd");
        out->mappings[i] = mapping;
    }
    return VGB_OK;
}

void destroy_storage(const struct device *device, struct storage *storage) {
    for (uint32_t i = 0; i < storage->layout.plane_count; i++)
        close(storage->layout.planes[i].fd);
    for (uint32_t i = 0; i < VGB_MAX_VIDEO_PLANES; i++) {
        if (storage->mappings[i])
            munmap(storage->mappings[i], storage->sizes[i]);
        device->DestroyImage(device->handle, storage->images[i], NULL);
        device->FreeMemory(device->handle, storage->memories[i], NULL);
    }
    *storage = (struct storage){0};
}

/* The old contents are not needed, so the image is not acquired from the receiver. */
static void record_transition(const struct device *device, VkCommandBuffer commands, VkImage image, bool is_release) {
    VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                    .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                    .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = image,
                                    .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    if (is_release) {
        barrier.dstAccessMask = 0;
        barrier.oldLayout = VK_IMAGE_LAYOUT_GENERAL;
        barrier.srcQueueFamilyIndex = device->vulkan->queue_family;
        barrier.dstQueueFamilyIndex = has_extension(device, VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME)
                                          ? VK_QUEUE_FAMILY_FOREIGN_EXT
                                          : VK_QUEUE_FAMILY_EXTERNAL;
    }
    device->CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                               NULL, 0, NULL, 1, &barrier);
}

vgb_result copy_to_dma_bufs(const struct device *device, struct picture *picture, const struct storage *storage) {
    TRY(begin_copy(device, picture));
    const struct planes planes = planes_of(&picture->shape);
    const bool flips = picture->frame.origin == VGB_ORIGIN_BOTTOM_LEFT;
    for (uint32_t i = 0; i < planes.count; i++) {
        const int32_t width = (int32_t)planes.at[i].width;
        const int32_t height = (int32_t)planes.at[i].height;
        const VkImageBlit blit = {.srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                  .srcOffsets = {{0, flips ? height : 0, 0}, {width, flips ? 0 : height, 1}},
                                  .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                  .dstOffsets = {{0, 0, 0}, {width, height, 1}}};
        record_transition(device, picture->commands, storage->images[i], false);
        device->CmdBlitImage(picture->commands, vgb_image_vk(picture->items[i].image), VK_IMAGE_LAYOUT_GENERAL,
                             storage->images[i], VK_IMAGE_LAYOUT_GENERAL, 1, &blit, VK_FILTER_NEAREST);
        record_transition(device, picture->commands, storage->images[i], true);
    }
    return submit_copy(device, picture);
}

void copy_to_memfds(const struct picture *picture, const struct format *format, bool makes_opaque,
                    const struct storage *storage) {
    const struct planes planes = planes_of(&picture->shape);
    const bool flips = picture->frame.origin == VGB_ORIGIN_BOTTOM_LEFT;
    for (uint32_t i = 0; i < planes.count; i++) {
        const struct plane *const plane = &planes.at[i];
        for (size_t y = 0; y < plane->height; y++) {
            uint8_t *const row = storage->mappings[i] + (flips ? plane->height - 1 - y : y) * plane->padded_row_size;
            memcpy(row, picture->staging_bytes + plane->offset + y * plane->row_size, plane->row_size);
            convert_row(row, plane->row_size, format->vulkan != picture->shape.format->vulkan, makes_opaque);
        }
    }
}
