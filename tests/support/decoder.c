#include "decoder.h"

static bool is_supported(const struct rig *rig, const VkImageCreateInfo *info, const vgb_video_wrap_desc *images,
                         uint64_t modifier) {
    VkPhysicalDevice physical = vgb_bridge_vulkan(rig->bridge)->physical_device;
    const bool has_modifier = info->tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
    VkFormatProperties features;
    vkGetPhysicalDeviceFormatProperties(physical, info->format, &features);
    const VkFlags has = info->tiling ? features.linearTilingFeatures : features.optimalTilingFeatures;
    const bool is_disjoint = info->flags & VK_IMAGE_CREATE_DISJOINT_BIT;
    if (!(has & VK_FORMAT_FEATURE_TRANSFER_DST_BIT) || (is_disjoint && !(has & VK_FORMAT_FEATURE_DISJOINT_BIT)))
        return false;
    const VkPhysicalDeviceImageDrmFormatModifierInfoEXT tiling = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT, .drmFormatModifier = modifier};
    const VkPhysicalDeviceExternalImageFormatInfo external = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO, has_modifier ? &tiling : NULL,
        images->handle_types};
    const VkPhysicalDeviceImageFormatInfo2 question = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                       .pNext = &external,
                                                       .format = info->format,
                                                       .type = VK_IMAGE_TYPE_2D,
                                                       .tiling = info->tiling,
                                                       .usage = info->usage,
                                                       .flags = info->flags};
    VkExternalImageFormatProperties sharing = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
    VkImageFormatProperties2 answer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, .pNext = &sharing};
    if (vkGetPhysicalDeviceImageFormatProperties2(physical, &question, &answer) != VK_SUCCESS)
        return false;
    const VkFlags can = sharing.externalMemoryProperties.externalMemoryFeatures;
    return answer.imageFormatProperties.maxArrayLayers >= info->arrayLayers &&
           (!images->handle_types || (can & VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT)) &&
           !(is_disjoint && (can & VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT));
}

static void allocate_and_bind(const struct rig *rig, struct decoded *out, uint32_t count, bool is_disjoint) {
    VkBindImageMemoryInfo binds[VGB_MAX_VIDEO_PLANES];
    VkBindImagePlaneMemoryInfo planes[VGB_MAX_VIDEO_PLANES];
    for (uint32_t i = 0; i < count; i++) {
        VkImage image = out->frame.at[is_disjoint ? 0 : i];
        planes[i] = (VkBindImagePlaneMemoryInfo){.sType = VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO,
                                                 .planeAspect = (uint32_t)VK_IMAGE_ASPECT_PLANE_0_BIT << i};
        const VkImagePlaneMemoryRequirementsInfo plane = {
            .sType = VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, .planeAspect = planes[i].planeAspect};
        VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        vkGetImageMemoryRequirements2(
            rig->kit.device,
            &(const VkImageMemoryRequirementsInfo2){VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2,
                                                    is_disjoint ? &plane : NULL, image},
            &needs);
        vgb_allocation *const allocation = &out->allocations[i];
        *allocation = *VGB_DESC(vgb_allocation, .flags = is_disjoint ? 0 : VGB_ALLOCATION_DEDICATED,
                                .size = needs.memoryRequirements.size,
                                .memory_type = vk_memory_type(&rig->kit, needs.memoryRequirements.memoryTypeBits,
                                                              VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT));
        const VkMemoryDedicatedAllocateInfo own = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                   .image = image};
        const VkExportMemoryAllocateInfo shared = {VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO,
                                                   is_disjoint ? NULL : &own, out->images.handle_types};
        const VkMemoryAllocateInfo request = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                              .pNext = shared.handleTypes ? &shared : shared.pNext,
                                              .allocationSize = allocation->size,
                                              .memoryTypeIndex = allocation->memory_type};
        assert_int_equal(vkAllocateMemory(rig->kit.device, &request, NULL, &allocation->memory), VK_SUCCESS);
        binds[i] = (VkBindImageMemoryInfo){.sType = VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO,
                                           .pNext = is_disjoint ? &planes[i] : NULL,
                                           .image = image,
                                           .memory = allocation->memory};
        out->images.allocations[i] = allocation;
    }
    assert_int_equal(vkBindImageMemory2(rig->kit.device, count, binds), VK_SUCCESS);
}

static vgb_video_wrap_desc describe(const vgb_video_desc *desc, uint32_t flags) {
    const uint32_t mask = flags & PADDED ? 15 : 0;
    return *VGB_DESC(vgb_video_wrap_desc, .layer = flags & LAYERED ? 2 : 0,
                     .extent = {(desc->width + mask) & ~mask, (desc->height + mask) & ~mask},
                     .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                              VK_IMAGE_USAGE_SAMPLED_BIT | (flags & WHOLE ? 0U : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT),
                     .create_flags = flags & DISJOINT ? VK_IMAGE_CREATE_DISJOINT_BIT | VK_IMAGE_CREATE_ALIAS_BIT : 0,
                     .tiling = flags & MODIFIER ? VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT
                               : flags & LINEAR ? VK_IMAGE_TILING_LINEAR
                                                : VK_IMAGE_TILING_OPTIMAL,
                     .handle_types = (flags & OPAQUE ? VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT : 0U) |
                                     (flags & MODIFIER ? VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT : 0U));
}

bool decoded_create(struct rig *rig, const vgb_video_desc *desc, uint32_t flags, uint64_t modifier,
                    struct decoded *out) {
    const vgb_video_format_info *const format = video_format(desc->format);
    *out = (struct decoded){.frame = {.desc = *desc, .is_whole = flags & WHOLE}, .images = describe(desc, flags)};
    vgb_video_wrap_desc *const images = &out->images;
    out->frame.layer = images->layer;
    const vgb_video_desc padded = video_desc(desc->format, images->extent.width, images->extent.height);
    const VkImageDrmFormatModifierListCreateInfoEXT list = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_LIST_CREATE_INFO_EXT,
        .drmFormatModifierCount = 1,
        .pDrmFormatModifiers = &modifier};
    const VkExternalMemoryImageCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO,
                                                      flags & MODIFIER ? &list : NULL, images->handle_types};
    const uint32_t count = flags & WHOLE ? 1 : format->plane_count;
    for (uint32_t i = 0; i < count; i++) {
        const VkExtent2D size = flags & WHOLE ? images->extent : plane_size(&padded, i);
        const VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                        .pNext = images->handle_types ? &external : NULL,
                                        .flags = images->create_flags,
                                        .imageType = VK_IMAGE_TYPE_2D,
                                        .format = flags & WHOLE ? desc->format : format->planes[i].format,
                                        .extent = {size.width, size.height, 1},
                                        .mipLevels = 1,
                                        .arrayLayers = images->layer + 1,
                                        .samples = 1,
                                        .tiling = images->tiling,
                                        .usage = images->usage};
        if (!is_supported(rig, &info, images, modifier)) {
            decoded_destroy(rig, out);
            return false;
        }
        assert_int_equal(vkCreateImage(rig->kit.device, &info, NULL, &images->images[i]), VK_SUCCESS);
        out->frame.at[i] = images->images[i];
    }
    allocate_and_bind(rig, out, flags & DISJOINT ? format->plane_count : count, flags & DISJOINT);
    VkCommandBuffer commands = vk_begin(&rig->kit);
    for (uint32_t i = 0; i < count; i++)
        vk_transition(commands, images->images[i], VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED,
                      VK_IMAGE_LAYOUT_GENERAL);
    vk_submit(&rig->kit);
    return true;
}

void decoded_destroy(const struct rig *rig, const struct decoded *decoded) {
    vk_wait(&rig->kit);
    for (size_t i = 0; i < VGB_MAX_VIDEO_PLANES; i++)
        vkDestroyImage(rig->kit.device, decoded->frame.at[i], NULL);
    for (size_t i = 0; i < VGB_MAX_VIDEO_PLANES; i++)
        vkFreeMemory(rig->kit.device, decoded->allocations[i].memory, NULL);
}
