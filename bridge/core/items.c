#include "core/items.h"

#include "core/gl_name.h"

/* The usages of which an image needs one, to be in a layout of Vulkan 1.0. */
static const VkImageUsageFlags layout_usages[] = {
    [VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL] = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
    [VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL] = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
    [VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL] = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
    [VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL] = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
    [VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL] = VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
    [VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL] = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
};

static bool can_be_in(const struct resource *resource, VkImageLayout layout) {
    enum {
        FIRST_EXTENSION_VALUE = 1000000000,
        PAST_EXTENSION_VALUES = 1001000000
    };
    if (!resource->is_image)
        return false;
    if ((size_t)layout < COUNT_OF(layout_usages))
        return !layout_usages[layout] || (resource->storage.plan.info.usage & layout_usages[layout]);
    return (uint32_t)layout >= FIRST_EXTENSION_VALUE && (uint32_t)layout < PAST_EXTENSION_VALUES &&
           layout != VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
}

static vgb_result check_item(const vgb_bridge *bridge, const vgb_item *item, uint32_t index, enum owner to) {
    if (!item->image == !item->buffer)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "items[%u] has %s; set exactly one", index,
                    item->image ? "both an image and a buffer" : "neither an image nor a buffer (both are NULL)");
    struct resource *const resource = resource_of(item);
    if (resource->object.bridge != bridge)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "items[%u] belongs to another bridge; export and import it to use it on this one", index);
    if (resource->check_mark == bridge->check_mark)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "items[%u] is in this hand-off twice; name each resource once", index);
    resource->check_mark = bridge->check_mark;
    if (item->flags & ~(uint32_t)(VGB_ITEM_DISCARD | VGB_ITEM_UNCHANGED))
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "items[%u].flags is 0x%x, which has unknown bits", index, item->flags);
    if (item->next)
        return FAIL(VGB_ERROR_UNSUPPORTED, "items[%u].next is set, but vgb %s has no use for it", index, vgb_version());
    if (item->layout && !can_be_in(resource, item->layout))
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "items[%u].layout is %u, which this %s cannot be in", index,
                    item->layout, resource->is_image ? "image, by its format and usage," : "buffer");
    if (resource->storage.gl.is_name_lost)
        return vgb__fail_for_lost_name(resource);
    if (to != OWNER_VULKAN && resource->needs_video_handoff)
        return FAIL(VGB_ERROR_WRONG_STATE,
                    "items[%u] belongs to a wrapped or copied video frame, and is out of date; call %s", index,
                    resource->object.is_in_gl ? "vgb_video_to_gl" : "vgb_video_to_vulkan first");
    if (to == OWNER_GL && !resource->object.is_in_gl)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "items[%u] was made for Vulkan only, and has no GL name", index);
    if (to == OWNER_OUTSIDE && !resource->storage.memory.handle_type)
        return FAIL(VGB_ERROR_UNSUPPORTED, "items[%u] has memory that Vulkan cannot export", index);
    return VGB_OK;
}

/* Asking GL takes time. Without the ownership checker, only a hand-off that copies to or from the name does so. */
static bool is_name_verified(const vgb_bridge *bridge, const struct storage *storage) {
    return storage->gl.has_fingerprint &&
           (bridge->pair.checks_ownership || storage->staging.buffer || storage->gl.mirrored);
}

static vgb_result check_each(vgb_bridge *bridge, const vgb_item *items, uint32_t count, enum owner to,
                             struct item_summary *out) {
    struct item_summary summary = {.context = out->context};
    bridge->check_mark++;
    for (uint32_t i = 0; i < count; i++) {
        TRY(check_item(bridge, &items[i], i, to));
        const struct resource *const resource = resource_of(&items[i]);
        summary.owners |= OWNER_BIT(resource->ownership.owner);
        summary.has_gl_names |= resource->object.is_in_gl;
        summary.has_fingerprints |= resource->storage.gl.has_fingerprint;
    }
    *out = summary;
    return VGB_OK;
}

static vgb_result verify_names(const vgb_bridge *bridge, const vgb_item *items, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        struct resource *const resource = resource_of(&items[i]);
        if (is_name_verified(bridge, &resource->storage))
            TRY(vgb__require_gl_name(resource));
    }
    return VGB_OK;
}

vgb_result vgb__check_items(vgb_bridge *bridge, const vgb_item *items, uint32_t count, enum owner to,
                            struct item_summary *summary) {
    if (!items && count)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "items is NULL, but count is %u", count);
    TRY(vk_check_alive(&bridge->pair.vk));
    lock_bridge(bridge);
    const vgb_result result = check_each(bridge, items, count, to, summary);
    unlock_bridge(bridge);
    if (result == VGB_OK && summary->has_fingerprints && vgb__gl_is_current(&bridge->pair.gl))
        return verify_names(bridge, items, count);
    return result;
}
