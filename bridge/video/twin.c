#include "video/twin.h"

#include "base/fd_limit.h"
#include "core/resource.h"

static vgb_result check_exportable(struct vulkan *vk, const struct wrapped *twin, const VkImageCreateInfo *info) {
    const VkPhysicalDeviceImageDrmFormatModifierInfoEXT modifier = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT,
        .drmFormatModifier = twin->modifier};
    const VkPhysicalDeviceExternalImageFormatInfo external = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO,
        twin->handle_type == HANDLE_DMA_BUF ? &modifier : NULL, twin->handle_type};
    const VkPhysicalDeviceImageFormatInfo2 question = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                       &external,
                                                       info->format,
                                                       info->imageType,
                                                       info->tiling,
                                                       info->usage,
                                                       info->flags};
    VkExternalImageFormatProperties sharing = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
    VkImageFormatProperties2 answer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, .pNext = &sharing};
    const VkResult result = vk->call.GetPhysicalDeviceImageFormatProperties2(vk->physical.handle, &question, &answer);
    if (result == VK_ERROR_FORMAT_NOT_SUPPORTED)
        return REFUSE(VULKAN, "Vulkan cannot make exportable images of this kind for the content check");
    TRY(vgb__vk_check(vk, result, "vkGetPhysicalDeviceImageFormatProperties2"));
    return vgb__vk_check_external(&sharing.externalMemoryProperties, twin->handle_type, false, "such an image");
}

static vgb_result create_image(const vgb_video *video, struct wrapped *twin, uint32_t index) {
    static const uint32_t families[] = {0, 1};
    struct vulkan *const vk = &video->bridge->pair.vk;
    const VkImageDrmFormatModifierListCreateInfoEXT modifier = {
        VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_LIST_CREATE_INFO_EXT, NULL, 1, &twin->modifier};
    const VkExternalMemoryImageCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO,
                                                      twin->handle_type == HANDLE_DMA_BUF ? &modifier : NULL,
                                                      twin->handle_type};
    VkImageCreateInfo info = vgb__wrapped_create_info(video, twin, index);
    TRY(check_exportable(vk, twin, &info));
    info.pNext = &external;
    info.sharingMode = twin->images.sharing_mode;
    info.queueFamilyIndexCount = info.sharingMode == VK_SHARING_MODE_CONCURRENT ? COUNT_OF(families) : 0;
    info.pQueueFamilyIndices = families;
    VK_CREATE(vk, CreateImage, &info, &twin->images.images[index]);
    return VGB_OK;
}

static vgb_result allocate(struct vulkan *vk, struct wrapped *twin, uint32_t index, VkBindImageMemoryInfo *bind,
                           VkBindImagePlaneMemoryInfo *bind_plane) {
    vgb_allocation *const allocation = &twin->allocations[index];
    VkImage image = twin->images.images[twin->image_count > 1 ? index : 0];
    const bool is_disjoint = twin->allocation_count > twin->image_count;
    const uint32_t first =
        twin->handle_type == HANDLE_DMA_BUF ? VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT : VK_IMAGE_ASPECT_PLANE_0_BIT;
    const VkImagePlaneMemoryRequirementsInfo plane = {VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, NULL,
                                                      (VkImageAspectFlagBits)(first << index)};
    const VkImageMemoryRequirementsInfo2 question = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2,
                                                     is_disjoint ? &plane : NULL, image};
    VkMemoryRequirements2 answer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vk->call.GetImageMemoryRequirements2(vk->device, &question, &answer);
    allocation->size = answer.memoryRequirements.size;
    allocation->offset = 0;
    TRY(vgb__vk_choose_memory_type(vk, answer.memoryRequirements.memoryTypeBits, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                                   &allocation->memory_type));
    const VkMemoryDedicatedAllocateInfo dedicated = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                     .image = image};
    const VkExportMemoryAllocateInfo exported = {VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO,
                                                 allocation->flags & VGB_ALLOCATION_DEDICATED ? &dedicated : NULL,
                                                 twin->handle_type};
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &exported, allocation->size,
                                       allocation->memory_type};
    VK_CREATE(vk, AllocateMemory, &info, &allocation->memory);
    *bind_plane = (VkBindImagePlaneMemoryInfo){VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, NULL, plane.planeAspect};
    *bind = (VkBindImageMemoryInfo){VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, is_disjoint ? bind_plane : NULL, image,
                                    allocation->memory, 0};
    return VGB_OK;
}

vgb_result vgb__create_twin(const vgb_video *video, const struct wrapped *original, struct wrapped *twin) {
    struct vulkan *const vk = &video->bridge->pair.vk;
    *twin = *original;
    twin->images.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    for (size_t i = 0; i < VGB_MAX_VIDEO_PLANES; i++) {
        twin->images.images[i] = VK_NULL_HANDLE;
        twin->allocations[i].memory = VK_NULL_HANDLE;
    }
    VkBindImageMemoryInfo binds[VGB_MAX_VIDEO_PLANES];
    VkBindImagePlaneMemoryInfo planes[VGB_MAX_VIDEO_PLANES];
    for (uint32_t i = 0; i < twin->image_count; i++)
        TRY(create_image(video, twin, i));
    for (uint32_t i = 0; i < twin->allocation_count; i++)
        TRY(vgb__blame_fd_limit(allocate(vk, twin, i, &binds[i], &planes[i])));
    return VK_CALL(vk, BindImageMemory2, vk->device, twin->allocation_count, binds);
}

void vgb__destroy_twin(vgb_bridge *bridge, const struct wrapped *twin) {
    if (vgb__bridge_stays_busy(bridge, "the image of a content check", NULL, NULL)) {
        vgb__bridge_keep_device(bridge);
        return;
    }
    const struct vulkan *const vk = &bridge->pair.vk;
    for (uint32_t i = 0; i < twin->image_count; i++)
        vk->call.DestroyImage(vk->device, twin->images.images[i], NULL);
    for (uint32_t i = 0; i < twin->allocation_count; i++)
        vk->call.FreeMemory(vk->device, twin->allocations[i].memory, NULL);
}
