#include "memory/path.h"

static const struct memory_path *const paths[] = {&vgb__opaque_fd_path, &vgb__dma_buf_path, &vgb__copy_path};

const struct memory_path *vgb__memory_path_at(uint32_t index) {
    return index < COUNT_OF(paths) ? paths[index] : NULL;
}

const char *vgb_memory_path_name(vgb_memory_path path) {
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (paths[i]->id == path)
            return paths[i]->name;
    return path == VGB_MEMORY_AUTO ? "auto" : "unknown";
}

static vgb_result check_exportable(const struct pair *pair, const struct shape *shape) {
    const vgb_format_info *const format = &shape->format->info;
    const bool is_rg32 = format->format >= VK_FORMAT_R32G32_UINT && format->format <= VK_FORMAT_R32G32_SFLOAT;
    if (pair->quirks.has[QUIRK_PRIVATE_DECODE] && (format->flags & VGB_FORMAT_COMPRESSED))
        return REFUSE(VULKAN, "SwiftShader would sample a stale decoded copy of a shared %s", format->name);
    if (pair->quirks.has[QUIRK_OVERRUNS] && is_rg32)
        return REFUSE(VULKAN, "SwiftShader can crash sampling a shared %s; use R32G32B32A32", format->name);
    if (pair->quirks.has[QUIRK_OVERRUNS] && type_is_cube(shape->type) &&
        format->aspects == (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT))
        return REFUSE(VULKAN, "SwiftShader can crash copying a shared cube of %s; use depth alone", format->name);
    return VGB_OK;
}

vgb_result vgb__plan_plain_image(struct pair *pair, const vgb_image_desc *desc, struct storage *storage,
                                 VkExternalMemoryHandleTypeFlagBits handle_type) {
    if (handle_type)
        TRY(check_exportable(pair, &storage->shape));
    vgb__vk_start_image_plan(&storage->plan, desc, handle_type);
    /* EXT_external_objects: GL takes an image to be mutable if it has texture views. Whatever imports from a bridge
     * without GL is likely to have them. */
    if (pair->gl.has_views || !pair->gl.context)
        storage->plan.info.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
    return vgb__vk_plan_usage(&pair->vk, &storage->plan, vgb__vk_format_features(&pair->vk, desc->format, desc->tiling),
                              desc->usage);
}
