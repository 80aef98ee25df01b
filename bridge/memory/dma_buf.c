#include "memory/dma_buf.h"

#include "base/fd.h"
#include "base/fd_limit.h"
#include "gl/egl_image.h"
#include "vulkan/trial_image.h"

#include <inttypes.h>

vgb_result vgb__check_vulkan_dma_bufs(const struct pair *pair) {
    TRY(vgb__require_vulkan_extension(pair, EXTENSION_MEMORY_FD));
    TRY(vgb__require_vulkan_extension(pair, EXTENSION_DMA_BUF));
    /* RADV takes dma-bufs only with modifiers, and has none before Vega. */
    if (vgb__require_vulkan_extension(pair, EXTENSION_MODIFIERS) == VGB_OK)
        return VGB_OK;
    bool imports = false;
    TRY(vgb__vk_imports_linear_dma_bufs(&pair->vk, &imports));
    return imports ? VGB_OK : REFUSE(VULKAN, "%s, and takes no dma-buf image without it", vgb_last_error());
}

static vgb_result check(const struct pair *pair) {
    TRY(vgb__check_vulkan_dma_bufs(pair));
    TRY(vgb__require_gl(pair->gl.dma_buf_needs));
    /* VK_QUEUE_FAMILY_EXTERNAL, which stands in for the foreign family, holds only within one driver and device. */
    if (!pair->gl.context || !pair->vk.device || vgb__check_same_driver(pair) == VGB_OK)
        return VGB_OK;
    return vgb__require_vulkan_extension(pair, EXTENSION_FOREIGN_QUEUE);
}

static void add_if_vulkan_has(const struct modifiers *vulkan, uint64_t modifier, bool is_external_only,
                              struct shared_modifiers *out) {
    for (uint32_t i = 0; i < vulkan->count && out->count < MAX_MODIFIERS; i++) {
        if (vulkan->at[i].drmFormatModifier != modifier || !vulkan->at[i].drmFormatModifierTilingFeatures)
            continue;
        out->at[out->count] = vulkan->at[i];
        out->is_external_only[out->count++] = is_external_only;
    }
}

vgb_result vgb__shared_modifiers(const struct pair *pair, const struct drm_format *format, bool with_gl,
                                 struct shared_modifiers *out) {
    struct modifiers vulkan = {0};
    struct egl_modifiers egl = {0};
    if (pair->vk.device)
        vgb__vk_list_modifiers(&pair->vk, format, &vulkan);
    if (with_gl)
        TRY(vgb__egl_list_modifiers(&pair->gl, format, &egl));

    out->count = 0;
    for (uint32_t i = 0; !with_gl && i < vulkan.count; i++)
        add_if_vulkan_has(&vulkan, vulkan.at[i].drmFormatModifier, false, out);
    for (uint32_t i = 0; i < egl.count; i++) {
        if (egl.is_external_only[i] && !pair->gl.has_external_textures)
            continue;
        if (pair->vk.device) {
            add_if_vulkan_has(&vulkan, egl.at[i], egl.is_external_only[i], out);
        } else {
            out->at[out->count] = (VkDrmFormatModifierPropertiesEXT){egl.at[i], format->plane_count, 0};
            out->is_external_only[out->count++] = egl.is_external_only[i];
        }
    }
    return VGB_OK;
}

vgb_result vgb__refuse_modifier(const struct pair *pair, const struct drm_format *format, uint64_t modifier,
                                bool with_gl) {
    struct shared_modifiers vulkan = {0};
    struct egl_modifiers egl = {0};
    TRY(vgb__shared_modifiers(pair, format, false, &vulkan));
    if (with_gl)
        TRY(vgb__egl_list_modifiers(&pair->gl, format, &egl));
    bool is_in_vulkan = !pair->vk.device;
    bool is_in_egl = false;
    for (uint32_t i = 0; i < vulkan.count; i++)
        is_in_vulkan |= vulkan.at[i].drmFormatModifier == modifier;
    for (uint32_t i = 0; i < egl.count; i++)
        is_in_egl |= egl.at[i] == modifier;

    const struct fourcc_text fourcc = fourcc_text(format->fourcc);
    if (pair->vk.device && !vulkan.count)
        return REFUSE(VULKAN, "Vulkan imports no '%s' dma-buf; see vgb_dma_buf_formats", fourcc.chars);
    if (with_gl && !egl.count)
        return REFUSE(GL, "EGL imports no '%s' dma-buf; see vgb_dma_buf_formats", fourcc.chars);
    if (is_in_vulkan && is_in_egl)
        return REFUSE(GL,
                      "GL samples this '%s' only as GL_TEXTURE_EXTERNAL_OES, which this context lacks; use GLES%s%s",
                      fourcc.chars, pair->vk.device ? ", or set VGB_IMAGE_VULKAN_ONLY" : "",
                      vgb__format(format->format) ? "" : ", or call vgb_video_import_dma_buf");
    vgb__set_error(is_in_vulkan ? VGB_OBJECTOR_GL : VGB_OBJECTOR_VULKAN,
                   "the modifier 0x%016" PRIx64
                   " is not one that both sides take for '%s': %s lacks it; see vgb_dma_buf_formats",
                   modifier, fourcc.chars, is_in_vulkan ? "EGL" : "Vulkan");
    return VGB_ERROR_UNSUPPORTED;
}

static bool desc_allows(const vgb_image_desc *desc, uint64_t modifier) {
    bool is_allowed = desc->modifier_count == 0;
    for (uint32_t i = 0; i < desc->modifier_count; i++)
        is_allowed |= desc->modifiers[i] == modifier;
    return is_allowed && (desc->tiling != VK_IMAGE_TILING_LINEAR || modifier == MODIFIER_LINEAR);
}

static vgb_result plan_with(struct vulkan *vk, const vgb_image_desc *desc,
                            const VkDrmFormatModifierPropertiesEXT *modifier, struct image_plan *plan) {
    vgb__vk_start_image_plan(plan, desc, HANDLE_DMA_BUF);
    vgb__vk_plan_modifier(vk, plan, modifier);
    return vgb__vk_plan_usage(vk, plan, modifier->drmFormatModifierTilingFeatures, desc->usage);
}

/* Neither side's list is in order of speed: iris starts with X tiling, its slowest. So Vulkan chooses, but only among
 * the modifiers that cost plan none of its usages. */
static vgb_result let_vulkan_choose(struct vulkan *vk, const vgb_image_desc *desc,
                                    const struct shared_modifiers *shared, struct image_plan *plan) {
    uint64_t candidates[MAX_MODIFIERS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < shared->count; i++) {
        if (shared->is_external_only[i] || !desc_allows(desc, shared->at[i].drmFormatModifier))
            continue;
        struct image_plan other;
        const vgb_result result = plan_with(vk, desc, &shared->at[i], &other);
        if (result == VGB_ERROR_UNSUPPORTED)
            continue;
        TRY(result);
        if ((other.info.usage & plan->info.usage) == plan->info.usage)
            candidates[count++] = other.modifier;
    }
    uint64_t chosen = plan->modifier;
    if (count > 1)
        TRY(vgb__vk_choose_modifier(vk, plan, candidates, count, &chosen));
    for (uint32_t i = 0; i < shared->count && chosen != plan->modifier; i++)
        if (shared->at[i].drmFormatModifier == chosen)
            return plan_with(vk, desc, &shared->at[i], plan);
    return VGB_OK;
}

static vgb_result plan_image(struct pair *pair, const vgb_image_desc *desc, struct storage *storage) {
    const vgb_format_info *const format = &storage->shape.format->info;
    struct drm_format drm;
    if (desc->type != VGB_IMAGE_2D || desc->mip_levels > 1 || desc->samples > 1)
        return REFUSE(PAIR, "a dma-buf holds only a 2D image with one level and one sample");
    if (!vgb__drm_format(format->drm_fourcc, &drm))
        return REFUSE(PAIR, "%s has no DRM fourcc, so a dma-buf cannot hold it", format->name);
    struct shared_modifiers shared;
    /* Where the desc names no receiver's modifiers, a GL like ours is the likeliest receiver. */
    const bool suits_gl = !(desc->flags & VGB_IMAGE_VULKAN_ONLY) || (pair->gl.context && !desc->modifier_count);
    TRY(vgb__shared_modifiers(pair, &drm, suits_gl, &shared));

    vgb_result result = REFUSE(PAIR, "the two sides and the desc have no DRM modifier in common for %s", format->name);
    /* Tiled layouts are faster, so linear waits for the second round. */
    for (int takes_linear = 0; takes_linear <= 1; takes_linear++) {
        for (uint32_t i = 0; i < shared.count && result == VGB_ERROR_UNSUPPORTED; i++) {
            const uint64_t modifier = shared.at[i].drmFormatModifier;
            if ((modifier == MODIFIER_LINEAR) != takes_linear || shared.is_external_only[i] ||
                !desc_allows(desc, modifier))
                continue;
            result = plan_with(&pair->vk, desc, &shared.at[i], &storage->plan);
        }
    }
    TRY(result);
    if (storage->plan.modifier != MODIFIER_LINEAR)
        TRY(let_vulkan_choose(&pair->vk, desc, &shared, &storage->plan));
    storage->dma_buf = (vgb_dma_buf){.struct_size = sizeof(vgb_dma_buf),
                                     .fourcc = drm.fourcc,
                                     .modifier = storage->plan.modifier,
                                     .width = desc->width,
                                     .height = desc->height,
                                     .plane_count = storage->plan.plane_count};
    return VGB_OK;
}

static vgb_result plan_buffer(struct pair *pair, VkDeviceSize size, VkBufferUsageFlags usage,
                              vgb_buffer_recipe *recipe) {
    (void)pair, (void)size, (void)usage, (void)recipe;
    return REFUSE(PAIR, "the dma_buf path cannot share buffers, since EGL imports only images; the copy path can");
}

static vgb_result attach(struct pair *pair, struct storage *storage, int fd) {
    int exported = -1;
    if (fd < 0) {
        vgb__vk_plane_layouts(&pair->vk, &storage->plan, storage->vk.image, storage->dma_buf.planes);
        TRY(vgb__vk_export_memory(&pair->vk, &storage->memory, &exported));
        for (uint32_t i = 0; i < storage->dma_buf.plane_count; i++) {
            storage->dma_buf.planes[i].fd = exported;
            storage->dma_buf.planes[i].offset += (uint32_t)storage->memory.offset;
        }
    }
    const vgb_result result =
        vgb__blame_fd_limit(vgb__egl_import(&pair->gl, &storage->gl, &storage->dma_buf, storage->is_external_only));
    vgb__fd_close(&exported);
    return result;
}

const struct memory_path vgb__dma_buf_path = {
    .id = VGB_MEMORY_DMA_BUF,
    .name = "dma_buf",
    .description = "Vulkan exports dma-bufs, and EGL imports them",
    .check = check,
    .plan_image = plan_image,
    .plan_buffer = plan_buffer,
    .attach = attach,
};
