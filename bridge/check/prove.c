#include "check/prove.h"

#include "check/multisample.h"
#include "core/buffer.h"
#include "core/drain.h"
#include "core/image.h"
#include "gl/state.h"

#include <string.h>

/* Odd and unequal, so that a disagreement on row length or padding shows. */
enum {
    PROOF_WIDTH = 67,
    PROOF_HEIGHT = 35,
    PROOF_SLICES = 3,
    PROOF_LEVELS = 3,
    PROOF_BYTES = 1003
};

/* A dma-buf states its stride, and another GPU may take only one that is a multiple of 256 bytes. */
enum {
    DMA_BUF_PROOF_WIDTH = 256
};

enum {
    STRIP_BLOCKS = 8,
    MOST_PROOFS_KEPT = 1024 /* a window that is dragged has a new size in every frame */
};

static vgb_image_desc small_desc_like(const vgb_image_desc *desc, const struct memory_path *path) {
    vgb_image_desc small = *desc;
    small.flags &= VGB_IMAGE_GL_SAMPLE_ONLY;
    small.label = NULL;
    small.usage = 0;
    small.width = path == &vgb__dma_buf_path ? DMA_BUF_PROOF_WIDTH : PROOF_WIDTH;
    small.height = type_is_1d(desc->type) ? 1 : type_is_cube(desc->type) ? PROOF_WIDTH : PROOF_HEIGHT;
    small.depth = desc->type == VGB_IMAGE_3D ? PROOF_SLICES : 1;
    small.mip_levels = desc->mip_levels > 1 ? PROOF_LEVELS : 1;
    small.layers = type_is_cube(desc->type) ? (desc->layers > 6 ? 12 : 6) : desc->layers > 1 ? PROOF_SLICES : 1;
    return small;
}

static struct kind kind_of(const vgb_image_desc *small, const struct memory_path *path, uint64_t modifier) {
    const uint32_t shape = small->type | small->layers << 4 | small->mip_levels << 8 | small->samples << 12 |
                           small->tiling << 20 | path->id << 24 |
                           (small->flags & VGB_IMAGE_GL_SAMPLE_ONLY ? 1U << 31 : 0);
    return (struct kind){.format = small->format, .shape = shape, .modifier = modifier};
}

bool vgb__is_proven(vgb_bridge *bridge, struct kind kind) {
    bool is_listed = false;
    lock_bridge(bridge);
    for (uint32_t i = 0; i < bridge->proven_kinds.count && !is_listed; i++)
        is_listed = memcmp(&bridge->proven_kinds.at[i], &kind, sizeof kind) == 0;
    unlock_bridge(bridge);
    return is_listed;
}

/* Two threads may prove one kind at once, and list it twice. */
vgb_result vgb__remember_kind(vgb_bridge *bridge, struct kind kind) {
    lock_bridge(bridge);
    if (bridge->proven_kinds.count == MOST_PROOFS_KEPT)
        bridge->proven_kinds.count = 0;
    const vgb_result result = RESERVE(bridge->proven_kinds, bridge->proven_kinds.count + 1);
    if (result == VGB_OK)
        bridge->proven_kinds.at[bridge->proven_kinds.count++] = kind;
    unlock_bridge(bridge);
    return result;
}

static vgb_result conclude(vgb_bridge *bridge, struct kind kind, vgb_result result) {
    if (result == VGB_ERROR_WRONG_CONTENTS)
        return REFUSE(PAIR, "the drivers accept this and garble it: %s", vgb_last_error());
    /* Vulkan has allocated, so this is how Mesa says that it cannot use the memory. */
    if (result == VGB_ERROR_OUT_OF_MEMORY && vgb__last_objector() == VGB_OBJECTOR_GL)
        return REFUSE(GL, "GL refuses Vulkan's memory, perhaps because it would lay the memory out otherwise: %s",
                      vgb_last_error());
    TRY(result);
    return vgb__remember_kind(bridge, kind);
}

vgb_result vgb__verify_image(vgb_image *image) {
    return image->desc.samples > 1 ? vgb__check_multisampled_image(image, (VkExtent2D){0})
                                   : vgb__check_image_with_rendering(image, 1);
}

static vgb_result prove_small(vgb_bridge *bridge, vgb_image_desc small, const struct memory_path *path,
                              struct kind kind) {
    small.modifiers = &kind.modifier;
    small.modifier_count = 1;
    if (vgb__is_proven(bridge, kind))
        return VGB_OK;
    /* A GL error here is an answer, and none of the app's business. */
    struct gl_state saved;
    TRY(vgb__gl_save_state(&bridge->pair.gl, STATE_DEBUG_OUTPUT, &saved));
    vgb_image *image = NULL;
    vgb_result result = vgb__image_create_unproven(bridge, &small, path, &image);
    if (result == VGB_OK)
        result = vgb__verify_image(image);
    vgb__image_destroy(image);
    vgb__gl_restore_state(&saved);
    return conclude(bridge, kind, result);
}

/* In a tiled or linear layout, a texel's address has one part from its column and one from its row. So two sides that
 * agree along the left and top edges of every level and slice agree everywhere. */
static vgb_result check_edges(vgb_image *image) {
    const struct shape *const shape = &image->resource.storage.shape;
    const uint32_t columns = STRIP_BLOCKS * shape->format->info.block_width;
    const uint32_t rows = STRIP_BLOCKS * shape->format->info.block_height;
    const VkExtent2D strips[] = {{columns < shape->width ? columns : shape->width, shape->height},
                                 {shape->width, rows < shape->height ? rows : shape->height}};
    /* The seed differs by size, since the driver may hand out the last check's memory again. */
    for (uint32_t i = 0; i < COUNT_OF(strips); i++)
        TRY(shape->samples > 1
                ? vgb__check_multisampled_image(image, strips[i])
                : vgb__check_image_strip(image, strips[i], (shape->width << 16 ^ shape->height) * 2 + i));
    return VGB_OK;
}

/* Drivers choose a layout by size and usage, with no steps that could be foreseen. The check uses an image of its own
 * with the same plan, since the memory of a wrapped or imported one is not ours to write. */
static vgb_result prove_size(vgb_bridge *bridge, const vgb_image *prepared, struct kind kind) {
    vgb_image trial = *prepared;
    struct storage *const storage = &trial.resource.storage;
    VkImageCreateInfo *const info = &storage->plan.info;
    kind.extent = info->extent;
    kind.layers = info->arrayLayers;
    kind.levels = info->mipLevels;
    kind.usage_and_flags = info->usage | info->flags << 16;
    if (vgb__is_proven(bridge, kind))
        return VGB_OK;
    /* Releases before 1.2 checked no size, so a program may create an image while its queue waits for a later signal.
     */
    const vgb_result idle = vgb__vk_wait_idle(&bridge->pair.vk);
    if (idle == VGB_ERROR_TIMEOUT) {
        vgb__log(&bridge->pair.logger, VGB_LOG_WARNING,
                 "the size %ux%u is not checked: %s; call vgb_image_query before the queue is held up",
                 kind.extent.width, kind.extent.height, vgb_last_error());
        return VGB_OK;
    }
    TRY(idle);
    trial.desc.flags &= VGB_IMAGE_GL_SAMPLE_ONLY | VGB_IMAGE_DMA_BUF;
    trial.desc.label = NULL;
    info->usage |= info->samples > 1 ? VK_IMAGE_USAGE_TRANSFER_DST_BIT : VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    storage->memory = (struct memory){.handle_type = storage->plan.handle_type, .is_dedicated = true};
    struct gl_state saved;
    TRY(vgb__gl_save_state(&bridge->pair.gl, STATE_DEBUG_OUTPUT, &saved));
    vgb_image *image = NULL;
    vgb_result result = vgb__image_create(bridge, &trial, &image);
    if (result == VGB_OK)
        result = check_edges(image);
    vgb__image_destroy(image);
    vgb__gl_restore_state(&saved);
    if (result == VGB_ERROR_WRONG_CONTENTS)
        return REFUSE(PAIR, "the drivers accept this and garble it at the size %ux%ux%u: %s", kind.extent.width,
                      kind.extent.height, kind.extent.depth * kind.layers, vgb_last_error());
    return conclude(bridge, kind, result);
}

vgb_result vgb__prove_image_kind(vgb_bridge *bridge, const vgb_image *prepared) {
    const struct memory_path *const path = prepared->resource.path;
    if ((prepared->desc.flags & VGB_IMAGE_VULKAN_ONLY) || !bridge->pair.vk.device)
        return VGB_OK;
    const vgb_image_desc small = small_desc_like(&prepared->desc, path);
    const struct kind kind = kind_of(&small, path, prepared->resource.storage.plan.modifier);
    TRY(prove_small(bridge, small, path, kind));
    return is_imported_by_gl(prepared) ? prove_size(bridge, prepared, kind) : VGB_OK;
}

vgb_result vgb__prove_buffers(vgb_bridge *bridge, const struct memory_path *path) {
    const struct kind kind = kind_of(&(const vgb_image_desc){0}, path, 0);
    if (!bridge->pair.gl.context || !bridge->pair.vk.device || vgb__is_proven(bridge, kind))
        return VGB_OK;
    vgb_buffer *buffer = NULL;
    vgb_result result = vgb__buffer_create_unproven(bridge, PROOF_BYTES, path, &buffer);
    if (result == VGB_OK)
        result = vgb__check_buffer(buffer);
    vgb__buffer_destroy(buffer);
    return conclude(bridge, kind, result);
}

vgb_result vgb__prove_paths(vgb_bridge *bridge) {
    vgb_image_desc desc = VGB_IMAGE_DESC_INIT;
    desc.format = VK_FORMAT_R8G8B8A8_UNORM;
    desc.samples = 1;
    desc = small_desc_like(&desc, bridge->memory);
    struct gl_state saved;
    TRY(vgb__gl_save_state(&bridge->pair.gl, STATE_DEBUG_OUTPUT, &saved));
    vgb_image *image = NULL;
    vgb_result result = vgb__image_create_unproven(bridge, &desc, bridge->memory, &image);
    const struct kind kind = kind_of(&desc, bridge->memory, image ? image->resource.storage.plan.modifier : 0);
    /* More than one round trip either way, since some faults spare a semaphore's first use. */
    if (result == VGB_OK)
        result = vgb__check_image_with_rendering(image, 1);
    if (result == VGB_OK && !vgb__gl_may_render_to(image))
        result = vgb__check_image(image, 3);
    if (result == VGB_ERROR_TIMEOUT && bridge->sync->shares_semaphores)
        vgb__free_stuck_queue(bridge);
    /* After a failure, vgb__drain_and_free frees the image with one wait in place of two. */
    if (result == VGB_OK)
        vgb__image_destroy(image);
    vgb__gl_restore_state(&saved);
    return conclude(bridge, kind, result);
}
