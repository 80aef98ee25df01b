#include "present/presenter.h"

#include "base/desc.h"
#include "present/own_bridge.h"
#include "present/siblings.h"

static vgb_result check_mode(vgb_present_mode mode) {
    if ((uint32_t)mode > VGB_PRESENT_MODE_IMMEDIATE)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "mode is %u, which is no vgb_present_mode", mode);
    return VGB_OK;
}

static vgb_result check_format(VkFormat format) {
    if (format == VK_FORMAT_R8G8B8A8_UNORM || format == VK_FORMAT_R8G8B8A8_SRGB ||
        format == VK_FORMAT_A2B10G10R10_UNORM_PACK32 || format == VK_FORMAT_R16G16B16A16_SFLOAT)
        return VGB_OK;
    return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                "format is %u; it is that of GL's frame, not the screen's, so give VK_FORMAT_R8G8B8A8_UNORM, "
                "R8G8B8A8_SRGB, A2B10G10R10_UNORM_PACK32 or R16G16B16A16_SFLOAT",
                format);
}

static vgb_result check_flags(const vgb_presenter_desc *desc) {
    const uint32_t flags = desc->flags;
    TRY(vgb__check_flags("flags", flags,
                         VGB_PRESENTER_NO_DEPTH | VGB_PRESENTER_SHARE_DEPTH | VGB_PRESENTER_TRANSPARENT |
                             VGB_PRESENTER_ACCUMULATION | VGB_PRESENTER_KEEP_BRIDGE | VGB_PRESENTER_KEEP_DRAWABLE));
    if ((flags & VGB_PRESENTER_SHARE_DEPTH) && ((flags & VGB_PRESENTER_NO_DEPTH) || desc->source == VGB_SOURCE_NONE))
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "VGB_PRESENTER_SHARE_DEPTH is set, but with %s there is no depth",
                    desc->source == VGB_SOURCE_NONE ? "VGB_SOURCE_NONE" : "VGB_PRESENTER_NO_DEPTH");
    if ((flags & VGB_PRESENTER_ACCUMULATION) && desc->source != VGB_SOURCE_FRAMEBUFFER_0)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "only framebuffer 0 can have an accumulation buffer; use VGB_SOURCE_FRAMEBUFFER_0");
    if ((flags & VGB_PRESENTER_KEEP_DRAWABLE) && desc->source != VGB_SOURCE_FRAMEBUFFER_0)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "VGB_PRESENTER_KEEP_DRAWABLE needs VGB_SOURCE_FRAMEBUFFER_0");
    return VGB_OK;
}

static vgb_result read_desc(const vgb_bridge *bridge, const vgb_presenter_desc *given, vgb_presenter_desc *desc) {
    TRY(READ_DESC(vgb_presenter_desc, reserved, desc, given));
    TRY(vgb__check_flags("reserved", desc->reserved, 0));
    if (!desc->surface == !desc->create_surface)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "%s; give exactly one",
                    desc->surface ? "surface and create_surface are both set" : "surface and create_surface are NULL");
    if (desc->surface && !bridge)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "bridge is NULL, but a surface belongs to an instance; give its bridge, or use create_surface");
    if (desc->context && bridge)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "context is set, but the bridge has its context already; give no bridge, or give that desc to "
                    "vgb_headless_create before you create the bridge");
    if (desc->context && vgb__gl_any_current_context())
        return FAIL(VGB_ERROR_WRONG_CONTEXT, "context is set, but a GL context is current already; release that "
                                             "context first, or leave context NULL to use it");
    if ((uint32_t)desc->source > VGB_SOURCE_NONE)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "source is %u, which is no vgb_presenter_source", desc->source);
    if (desc->frames_in_flight > VGB_MAX_FRAMES_IN_FLIGHT)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "frames_in_flight is %u, and can be at most %d", desc->frames_in_flight,
                    VGB_MAX_FRAMES_IN_FLIGHT);
    if (bridge && (vgb_bridge_get_info(bridge)->flags & VGB_BRIDGE_VULKAN_ONLY) && !desc->source)
        desc->source = VGB_SOURCE_NONE;
    desc->format = desc->format ? desc->format : VK_FORMAT_R8G8B8A8_UNORM;
    desc->samples = desc->samples ? desc->samples : 1;
    desc->frames_in_flight = desc->frames_in_flight ? desc->frames_in_flight : 2;
    TRY(check_flags(desc));
    TRY(check_mode(desc->mode));
    return check_format(desc->format);
}

static vgb_result create_slots(vgb_presenter *presenter, uint32_t count) {
    TRY(vgb__wsi_create_pool(&presenter->wsi, &presenter->pool));
    presenter->slot_count = count;
    for (struct slot *slot = presenter->slots; slot < presenter->slots + count; slot++) {
        TRY(vgb__wsi_create_semaphore(&presenter->wsi, &slot->acquired));
        TRY(vgb__wsi_allocate_commands(&presenter->wsi, presenter->pool, &slot->commands));
    }
    return VGB_OK;
}

static vgb_result init(vgb_presenter *presenter, const vgb_presenter_desc *desc) {
    TRY(vgb__reach_window(presenter, desc));
    presenter->context = vgb__gl_any_current_context();
    TRY(vgb__surface_configure(&presenter->wsi, &presenter->surface, desc));
    TRY(create_slots(presenter, desc->frames_in_flight));
    presenter->info.screen_format = presenter->surface.format.format;
    presenter->info.mode = presenter->surface.mode;
    presenter->extent =
        has_area(presenter->surface.first_extent) ? presenter->surface.first_extent : (VkExtent2D){1, 1};
    presenter->is_resized = true;
    return vgb__gl_frame_init(&presenter->gl, presenter->info.bridge, desc, presenter->extent,
                              presenter->info.screen_format);
}

static void destroy_vulkan_objects(vgb_presenter *presenter) {
    const struct wsi *const wsi = &presenter->wsi;
    vgb__swapchain_finish(wsi, &presenter->swapchain);
    vgb_pass_destroy(presenter->overlay);
    for (uint32_t i = 0; i < presenter->slot_count; i++)
        wsi->DestroySemaphore(wsi->vulkan->device, presenter->slots[i].acquired, NULL);
    if (presenter->pool)
        wsi->DestroyCommandPool(wsi->vulkan->device, presenter->pool, NULL);
    vgb__surface_finish(wsi, &presenter->surface);
}

/* It leaves the last error as it was, for a creation that failed. */
static void free_presenter(vgb_presenter *presenter, bool is_busy) {
    struct saved_error error;
    vgb__save_error(&error);
    if (is_busy)
        vgb__bridge_keep_device(presenter->info.bridge);
    else
        destroy_vulkan_objects(presenter);
    vgb__gl_frame_finish(&presenter->gl, !is_busy);
    if (presenter->owns_bridge)
        vgb_bridge_destroy(presenter->info.bridge);
    free(presenter->acquire.at);
    free(presenter->release.at);
    free(presenter);
    vgb__restore_error(&error);
}

static vgb_result wait_until_idle(void *user) {
    vgb_presenter *const presenter = user;
    return vgb__swapchain_wait_idle(&presenter->wsi, &presenter->swapchain);
}

void vgb_presenter_destroy(vgb_presenter *presenter) {
    if (!presenter || vgb__bridge_has_lost_drivers(presenter->info.bridge))
        return;
    vgb__remove_dependent(presenter->info.bridge, &presenter->dependent);
    vgb__leave_siblings(presenter);
    free_presenter(presenter, vgb__bridge_stays_busy(presenter->info.bridge, "a destroyed presenter's swapchain",
                                                     wait_until_idle, presenter));
}

static void destroy_with_bridge(struct dependent *dependent) {
    vgb_presenter *const presenter = CONTAINER_OF(dependent, vgb_presenter, dependent);
    presenter->owns_bridge = false;
    presenter->is_bridge_going = true;
    vgb_presenter_destroy(presenter);
}

vgb_result vgb_presenter_create(vgb_bridge *bridge, const vgb_presenter_desc *desc, vgb_presenter **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(desc);
    vgb_presenter_desc copy;
    TRY(read_desc(bridge, desc, &copy));
    vgb_presenter *presenter = NULL;
    TRY(ALLOCATE(presenter, 1));
    presenter->info.bridge = bridge;
    const vgb_result result = init(presenter, &copy);
    if (result != VGB_OK) {
        free_presenter(presenter, false);
        return REPORT(result);
    }
    presenter->owns_bridge &= !(copy.flags & VGB_PRESENTER_KEEP_BRIDGE);
    vgb__join_siblings(presenter);
    presenter->dependent.destroy = destroy_with_bridge;
    vgb__add_dependent(presenter->info.bridge, &presenter->dependent);
    *out = presenter;
    return VGB_OK;
}

const vgb_presenter_info *vgb_presenter_get_info(const vgb_presenter *presenter) {
    return presenter ? &presenter->info : NULL;
}

vgb_result vgb_presenter_set_mode(vgb_presenter *presenter, vgb_present_mode mode) {
    REQUIRE(presenter);
    TRY(check_mode(mode));
    TRY(vgb__wsi_require_surface(&presenter->wsi));
    TRY(vgb__surface_choose_mode(&presenter->wsi, &presenter->surface, mode));
    presenter->swapchain.is_outdated |= presenter->surface.mode != presenter->info.mode;
    presenter->info.mode = presenter->surface.mode;
    return VGB_OK;
}
