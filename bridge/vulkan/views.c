#include "vulkan/views.h"

static VkImageViewType view_type(vgb_image_type type, enum view_use use) {
    static const VkImageViewType types[] = {
        [VGB_IMAGE_2D] = VK_IMAGE_VIEW_TYPE_2D,
        [VGB_IMAGE_2D_ARRAY] = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
        [VGB_IMAGE_1D] = VK_IMAGE_VIEW_TYPE_1D,
        [VGB_IMAGE_1D_ARRAY] = VK_IMAGE_VIEW_TYPE_1D_ARRAY,
        [VGB_IMAGE_3D] = VK_IMAGE_VIEW_TYPE_3D,
        [VGB_IMAGE_CUBE] = VK_IMAGE_VIEW_TYPE_CUBE,
        [VGB_IMAGE_CUBE_ARRAY] = VK_IMAGE_VIEW_TYPE_CUBE_ARRAY,
    };
    return use == VIEW_TARGET && type_is_cube(type) ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : types[type];
}

static vgb_result create_view(struct vulkan *vk, const struct viewed_image *image, enum view_use use,
                              VkImageView *out) {
    const vgb_format_info *const format = &image->shape->format->info;
    const bool is_target = use == VIEW_TARGET;
    const VkImageAspectFlags sampled = use == VIEW_SAMPLED_STENCIL
                                           ? VK_IMAGE_ASPECT_STENCIL_BIT
                                           : VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT;
    const VkImageUsageFlags usages = is_target ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                                     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                                               : VK_IMAGE_USAGE_SAMPLED_BIT;
    const VkImageAspectFlags aspects = is_target ? format->aspects : format->aspects & sampled;
    if (!aspects)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "%s has no colour or depth to sample", format->name);
    if (!(image->plan->info.usage & usages))
        return REFUSE(VULKAN, "Vulkan cannot %s this image of %s", is_target ? "write to" : "sample", format->name);
    const VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image->handle,
        .viewType = view_type(image->shape->type, use),
        .format = image->plan->info.format,
        .components = use == VIEW_SAMPLED ? image->components : (VkComponentMapping){0},
        .subresourceRange = {aspects, 0, is_target ? 1 : VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
    VK_CREATE(vk, CreateImageView, &info, out);
    return VGB_OK;
}

vgb_result vgb__vk_make_view(struct vulkan *vk, const struct viewed_image *image, enum view_use use,
                             struct views *views) {
    if (!image->shape->format)
        return REFUSE(VULKAN, "the image has a format that only GL can sample");
    return views->for_use[use] ? VGB_OK : create_view(vk, image, use, &views->for_use[use]);
}

static void finish_twin(const struct vulkan *vk, const struct twin *twin) {
    if (twin->view)
        vk->call.DestroyImageView(vk->device, twin->view, NULL);
    if (twin->image)
        vk->call.DestroyImage(vk->device, twin->image, NULL);
    if (twin->memory.handle)
        vk->call.FreeMemory(vk->device, twin->memory.handle, NULL);
}

static vgb_result init_twin(struct vulkan *vk, struct viewed_image image, struct twin *twin) {
    const struct image_plan plan = {.info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                             .imageType = VK_IMAGE_TYPE_2D,
                                             .format = image.plan->info.format,
                                             .extent = image.plan->info.extent,
                                             .mipLevels = 1,
                                             .arrayLayers = 1,
                                             .samples = VK_SAMPLE_COUNT_1_BIT,
                                             .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT}};
    VK_CREATE(vk, CreateImage, &plan.info, &twin->image);
    const struct bindable bindable = {.image = twin->image};
    const VkMemoryRequirements requirements = vgb__vk_requirements(vk, bindable);
    twin->memory.size = requirements.size;
    TRY(vgb__vk_choose_memory_type(vk, requirements.memoryTypeBits, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                                   &twin->memory.type));
    TRY(vgb__vk_allocate(vk, &twin->memory, bindable, -1));
    image.handle = twin->image;
    image.plan = &plan;
    return create_view(vk, &image, VIEW_SAMPLED, &twin->view);
}

vgb_result vgb__vk_make_twin(struct vulkan *vk, const struct viewed_image *image, struct views *views) {
    if (views->twin.view)
        return VGB_OK;
    struct twin twin = {0};
    const vgb_result result = init_twin(vk, *image, &twin);
    if (result == VGB_OK)
        views->twin = twin;
    else
        finish_twin(vk, &twin);
    return result;
}

void vgb__vk_views_finish(const struct vulkan *vk, const struct views *views) {
    if (views->framebuffer)
        vk->call.DestroyFramebuffer(vk->device, views->framebuffer, NULL);
    for (size_t i = 0; i < COUNT_OF(views->for_use); i++)
        if (views->for_use[i])
            vk->call.DestroyImageView(vk->device, views->for_use[i], NULL);
    finish_twin(vk, &views->twin);
}
