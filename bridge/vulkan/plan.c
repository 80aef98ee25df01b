#include "vulkan/plan.h"

#include <inttypes.h>

static const VkImageUsageFlags attachment_usages = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                   VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT |
                                                   VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;

static const char *format_name(VkFormat format) {
    const vgb_format_info *const info = vgb_format_get_info(format);
    return info ? info->name : "this format";
}

static const char *tiling_name(VkImageTiling tiling) {
    return tiling == VK_IMAGE_TILING_OPTIMAL ? "optimal" : tiling == VK_IMAGE_TILING_LINEAR ? "linear" : "modifier";
}

static vgb_result check_external(const VkExternalMemoryProperties *properties,
                                 VkExternalMemoryHandleTypeFlagBits handle_type, bool is_import, const char *what) {
    const VkFlags needed =
        is_import ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT;
    if (!handle_type || (properties->externalMemoryFeatures & needed))
        return VGB_OK;
    return REFUSE(VULKAN, "Vulkan cannot %s %s as %s", is_import ? "import" : "export", what,
                  handle_type == HANDLE_OPAQUE ? "an opaque fd" : "a dma-buf");
}

void vgb__vk_start_image_plan(struct image_plan *plan, const vgb_image_desc *desc,
                              VkExternalMemoryHandleTypeFlagBits handle_type) {
    *plan = (struct image_plan){.handle_type = handle_type};
    plan->info = (VkImageCreateInfo){.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                     .flags = type_is_cube(desc->type) ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
                                     .imageType = type_is_1d(desc->type)       ? VK_IMAGE_TYPE_1D
                                                  : desc->type == VGB_IMAGE_3D ? VK_IMAGE_TYPE_3D
                                                                               : VK_IMAGE_TYPE_2D,
                                     .format = desc->format,
                                     .extent = {desc->width, desc->height, desc->depth},
                                     .mipLevels = desc->mip_levels,
                                     .arrayLayers = desc->layers,
                                     .samples = (VkSampleCountFlagBits)desc->samples,
                                     .tiling = desc->tiling};
}

VkFormatFeatureFlags vgb__vk_format_features(const struct vulkan *vk, VkFormat format, VkImageTiling tiling) {
    const bool needs_1_3 = format == VK_FORMAT_A4R4G4B4_UNORM_PACK16 || format == VK_FORMAT_A4B4G4R4_UNORM_PACK16;
    if (needs_1_3 && vk->physical.properties.apiVersion < VK_API_VERSION_1_3)
        return 0;
    VkFormatProperties2 properties = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2};
    vk->call.GetPhysicalDeviceFormatProperties2(vk->physical.handle, format, &properties);
    return tiling == VK_IMAGE_TILING_OPTIMAL ? properties.formatProperties.optimalTilingFeatures
                                             : properties.formatProperties.linearTilingFeatures;
}

static VkImageUsageFlags usage_from_features(VkFormatFeatureFlags features) {
    static const struct {
        VkFormatFeatureFlags feature;
        VkImageUsageFlags usage;
    } pairs[] = {
        {VK_FORMAT_FEATURE_TRANSFER_SRC_BIT, VK_IMAGE_USAGE_TRANSFER_SRC_BIT},
        {VK_FORMAT_FEATURE_TRANSFER_DST_BIT, VK_IMAGE_USAGE_TRANSFER_DST_BIT},
        {VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, VK_IMAGE_USAGE_SAMPLED_BIT},
        {VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, VK_IMAGE_USAGE_STORAGE_BIT},
        {VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT,
         VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
        {VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
         VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
    };
    VkImageUsageFlags usage = 0;
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        usage |= features & pairs[i].feature ? pairs[i].usage : 0;
    return usage;
}

static vgb_result check_limits(const struct vulkan *vk, const VkImageCreateInfo *info,
                               const VkImageFormatProperties *limits) {
    const struct {
        const char *name;
        uint32_t value;
        uint32_t limit;
    } fields[] = {
        {"width", info->extent.width, limits->maxExtent.width},
        {"height", info->extent.height, limits->maxExtent.height},
        {"depth", info->extent.depth, limits->maxExtent.depth},
        {"layers", info->arrayLayers, limits->maxArrayLayers},
        {"mip_levels", info->mipLevels, limits->maxMipLevels},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (fields[i].value > fields[i].limit)
            return REFUSE(VULKAN, "%s is %u, over Vulkan's limit of %u for %s with %s tiling", fields[i].name,
                          fields[i].value, fields[i].limit, format_name(info->format), tiling_name(info->tiling));
    if (!(limits->sampleCounts & info->samples))
        return REFUSE(VULKAN, "samples is %u, which is not among Vulkan's counts for %s (the mask 0x%x)", info->samples,
                      format_name(info->format), limits->sampleCounts);

    const vgb_format_info *const format = vgb_format_get_info(info->format);
    const uint64_t texels = (uint64_t)info->extent.width * info->extent.height * info->extent.depth;
    const uint64_t bytes = !format ? 0
                                   : texels * info->arrayLayers * info->samples * format->block_bytes /
                                         ((uint64_t)format->block_width * format->block_height);
    const uint64_t largest = vk->physical.largest_allocation;
    if (bytes > largest || bytes > limits->maxResourceSize)
        return REFUSE(VULKAN,
                      "width x height x depth x layers takes %" PRIu64 " bytes, over Vulkan's limit of %" PRIu64, bytes,
                      largest < limits->maxResourceSize ? largest : limits->maxResourceSize);
    return VGB_OK;
}

vgb_result vgb__vk_check_image_plan(struct vulkan *vk, const struct image_plan *plan) {
    const VkImageCreateInfo *const info = &plan->info;
    const VkPhysicalDeviceImageDrmFormatModifierInfoEXT modifier = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT,
        .drmFormatModifier = plan->modifier};
    const VkPhysicalDeviceExternalImageFormatInfo external = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO,
        .pNext = info->tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT ? &modifier : NULL,
        .handleType = plan->handle_type};
    const VkPhysicalDeviceImageFormatInfo2 question = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                       .pNext = plan->handle_type ? &external : NULL,
                                                       .format = info->format,
                                                       .type = info->imageType,
                                                       .tiling = info->tiling,
                                                       .usage = info->usage,
                                                       .flags = info->flags};
    VkExternalImageFormatProperties sharing = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
    VkImageFormatProperties2 answer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2,
                                       .pNext = plan->handle_type ? &sharing : NULL};
    const VkResult result =
        info->usage ? vk->call.GetPhysicalDeviceImageFormatProperties2(vk->physical.handle, &question, &answer)
                    : VK_ERROR_FORMAT_NOT_SUPPORTED;
    if (result == VK_ERROR_FORMAT_NOT_SUPPORTED)
        return REFUSE(VULKAN, "Vulkan has no %uD image of %s with %s tiling", info->imageType + 1,
                      format_name(info->format), tiling_name(info->tiling));
    TRY(vgb__vk_check(vk, result, "vkGetPhysicalDeviceImageFormatProperties2"));
    TRY(check_external(&sharing.externalMemoryProperties, plan->handle_type, plan->is_import,
                       format_name(info->format)));
    return check_limits(vk, info, &answer.imageFormatProperties);
}

vgb_result vgb__vk_plan_usage(struct vulkan *vk, struct image_plan *plan, VkFormatFeatureFlags features,
                              VkImageUsageFlags required) {
    VkImageCreateInfo *const info = &plan->info;
    VkImageUsageFlags usage = usage_from_features(features);
    if (!usage)
        return REFUSE(VULKAN, "Vulkan does not support %s with %s tiling", format_name(info->format),
                      tiling_name(info->tiling));
    if (required & ~usage)
        return REFUSE(VULKAN, "Vulkan does not support the usage 0x%x for %s with %s tiling", required & ~usage,
                      format_name(info->format), tiling_name(info->tiling));

    const VkPhysicalDeviceLimits *const limits = &vk->physical.properties.limits;
    if (info->extent.width > limits->maxFramebufferWidth || info->extent.height > limits->maxFramebufferHeight)
        usage &= ~attachment_usages;
    /* Multisampled storage needs a feature, which only the app knows to be enabled. */
    if (info->samples > 1)
        usage &= ~(VkImageUsageFlags)VK_IMAGE_USAGE_STORAGE_BIT;

    /* A usage that the format has may still be barred for this type, or for shared memory. */
    const VkImageUsageFlags sacrifices[] = {0, VK_IMAGE_USAGE_STORAGE_BIT, attachment_usages};
    vgb_result result = VGB_ERROR_UNSUPPORTED;
    for (size_t i = 0; i < COUNT_OF(sacrifices) && result == VGB_ERROR_UNSUPPORTED; i++) {
        usage &= ~sacrifices[i];
        info->usage = usage | required;
        result = vgb__vk_check_image_plan(vk, plan);
    }
    return result;
}

void vgb__vk_list_modifiers(const struct vulkan *vk, const struct drm_format *format, struct modifiers *out) {
    if (!vk->physical.has[EXTENSION_MODIFIERS]) {
        const VkFormatFeatureFlags features = vgb__vk_format_features(vk, format->format, VK_IMAGE_TILING_LINEAR);
        out->at[0] = (VkDrmFormatModifierPropertiesEXT){MODIFIER_LINEAR, 1, features};
        out->count = features && format->plane_count == 1 ? 1 : 0;
        return;
    }
    VkDrmFormatModifierPropertiesListEXT list = {.sType = VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT};
    VkFormatProperties2 properties = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &list};
    vk->call.GetPhysicalDeviceFormatProperties2(vk->physical.handle, format->format, &properties);
    if (list.drmFormatModifierCount > MAX_MODIFIERS)
        list.drmFormatModifierCount = MAX_MODIFIERS;
    list.pDrmFormatModifierProperties = out->at;
    if (list.drmFormatModifierCount)
        vk->call.GetPhysicalDeviceFormatProperties2(vk->physical.handle, format->format, &properties);
    out->count = list.drmFormatModifierCount;
}

void vgb__vk_plan_modifier(const struct vulkan *vk, struct image_plan *plan,
                           const VkDrmFormatModifierPropertiesEXT *modifier) {
    plan->info.tiling =
        vk->physical.has[EXTENSION_MODIFIERS] ? VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT : VK_IMAGE_TILING_LINEAR;
    plan->modifier = modifier->drmFormatModifier;
    plan->plane_count = modifier->drmFormatModifierPlaneCount;
}

void vgb__vk_image_recipe(const struct image_plan *plan, vgb_image_recipe *recipe) {
    recipe->dedicated = VK_TRUE;
    recipe->modifier = plan->modifier;
    recipe->modifier_info = (VkImageDrmFormatModifierListCreateInfoEXT){
        VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_LIST_CREATE_INFO_EXT, NULL, 1, &recipe->modifier};
    recipe->external_info = (VkExternalMemoryImageCreateInfo){
        VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO,
        plan->info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT ? &recipe->modifier_info : NULL,
        plan->handle_type};
    recipe->export_info =
        (VkExportMemoryAllocateInfo){VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, NULL, plan->handle_type};
    recipe->create_info = plan->info;
    recipe->create_info.pNext = plan->handle_type ? &recipe->external_info : NULL;
}

vgb_result vgb__vk_create_image(struct vulkan *vk, const struct image_plan *plan, const vgb_plane *planes,
                                VkImage *out) {
    vgb_image_recipe recipe;
    vgb__vk_image_recipe(plan, &recipe);
    VkSubresourceLayout layouts[VGB_MAX_PLANES] = {0};
    const VkImageDrmFormatModifierExplicitCreateInfoEXT explicit_layout = {
        VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_EXPLICIT_CREATE_INFO_EXT, NULL, plan->modifier, plan->plane_count,
        layouts};
    if (planes && recipe.external_info.pNext) {
        for (uint32_t i = 0; i < plan->plane_count; i++)
            layouts[i] = (VkSubresourceLayout){.offset = planes[i].offset, .rowPitch = planes[i].stride};
        recipe.external_info.pNext = &explicit_layout;
    }
    VK_CREATE(vk, CreateImage, &recipe.create_info, out);
    return VGB_OK;
}

void vgb__vk_plane_layouts(const struct vulkan *vk, const struct image_plan *plan, VkImage image, vgb_plane *planes) {
    for (uint32_t i = 0; i < plan->plane_count; i++) {
        const VkImageSubresource plane = {.aspectMask = plan->info.tiling == VK_IMAGE_TILING_LINEAR
                                                            ? VK_IMAGE_ASPECT_COLOR_BIT
                                                            : (uint32_t)VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT << i};
        VkSubresourceLayout layout;
        vk->call.GetImageSubresourceLayout(vk->device, image, &plane, &layout);
        planes[i] = (vgb_plane){.fd = -1, .offset = (uint32_t)layout.offset, .stride = (uint32_t)layout.rowPitch};
    }
}

vgb_result vgb__vk_plan_buffer(const struct vulkan *vk, VkDeviceSize size, VkBufferUsageFlags usage,
                               VkExternalMemoryHandleTypeFlagBits handle_type, bool is_import,
                               vgb_buffer_recipe *recipe) {
    if (size > vk->physical.largest_allocation)
        return REFUSE(VULKAN, "size is %" PRIu64 ", over Vulkan's limit of %" PRIu64, size,
                      vk->physical.largest_allocation);
    const VkPhysicalDeviceExternalBufferInfo question = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO, .usage = usage, .handleType = handle_type};
    VkExternalBufferProperties answer = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
    if (handle_type)
        vk->call.GetPhysicalDeviceExternalBufferProperties(vk->physical.handle, &question, &answer);
    TRY(check_external(&answer.externalMemoryProperties, handle_type, is_import, "a buffer"));

    recipe->dedicated =
        (answer.externalMemoryProperties.externalMemoryFeatures & VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT) != 0;
    recipe->external_info =
        (VkExternalMemoryBufferCreateInfo){VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL, handle_type};
    recipe->export_info =
        (VkExportMemoryAllocateInfo){VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, NULL, handle_type};
    recipe->create_info = (VkBufferCreateInfo){.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                               .pNext = handle_type ? &recipe->external_info : NULL,
                                               .size = size,
                                               .usage = usage};
    return VGB_OK;
}
