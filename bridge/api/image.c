#include "api/image.h"

#include "base/desc.h"
#include "check/ownership.h"
#include "check/prove.h"
#include "drivers/refusals.h"

vgb_result vgb__image_prepare(vgb_bridge *bridge, const vgb_image_desc *desc, vgb_image *image) {
    REQUIRE(bridge);
    REQUIRE(desc);
    TRY(vgb__image_plan(bridge, desc, bridge->memory, image));
    return vgb__prove_image_kind(bridge, image);
}

vgb_result vgb_image_create(vgb_bridge *bridge, const vgb_image_desc *desc, vgb_image **out) {
    REQUIRE(out);
    *out = NULL;
    vgb_image prepared;
    TRY(vgb__image_prepare(bridge, desc, &prepared));
    TRY(vgb__image_create(bridge, &prepared, out));
    vgb__start_watching(&(*out)->resource, 0);
    return VGB_OK;
}

vgb_result vgb_image_get_recipe(vgb_bridge *bridge, const vgb_image_desc *desc, vgb_image_recipe *recipe) {
    REQUIRE(recipe);
    TRY(CHECK_SIZE(vgb_image_recipe, modifier, recipe));
    vgb_image prepared;
    TRY(vgb__image_prepare(bridge, desc, &prepared));
    vgb__vk_image_recipe(&prepared.resource.storage.plan, recipe);
    return VGB_OK;
}

vgb_result vgb_image_wrap(vgb_bridge *bridge, const vgb_image_desc *desc, VkImage handle,
                          const vgb_allocation *allocation, vgb_image **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(handle);
    REQUIRE(allocation);
    vgb_allocation copy;
    vgb_image prepared;
    TRY(READ_DESC(vgb_allocation, layout, &copy, allocation));
    TRY(vgb__image_prepare(bridge, desc, &prepared));
    if ((prepared.desc.flags & VGB_IMAGE_ZEROED) && copy.layout)
        return REPORT(REFUSE(DESC, "VGB_IMAGE_ZEROED is for a new image, but allocation.layout is %u", copy.layout));
    const struct placement placement = {copy.offset, copy.flags & VGB_ALLOCATION_DEDICATED, prepared.desc.tiling};
    if (is_imported_by_gl(&prepared) && !(copy.flags & VGB_ALLOCATION_INSIST))
        TRY(vgb__check_placement(&bridge->pair, placement, "VGB_ALLOCATION_INSIST"));
    TRY(vgb__image_wrap(bridge, &prepared, handle, &copy, out));
    vgb__start_watching(&(*out)->resource, 0);
    return VGB_OK;
}

static void destroy(vgb_image *image, bool wait) {
    if (image && image->is_lent)
        vgb__log(&image->resource.object.bridge->pair.logger, VGB_LOG_WARNING,
                 "ignored a call to destroy a frame's image, which is its stream's or its video frame's");
    else if (image)
        vgb__retire(&image->resource.object, wait);
}

void vgb_image_destroy(vgb_image *image) {
    destroy(image, true);
}

void vgb_image_destroy_later(vgb_image *image) {
    destroy(image, false);
}

VkImageUsageFlags vgb_image_usage(const vgb_image *image) {
    return image ? image->resource.storage.plan.info.usage : 0;
}

VkImage vgb_image_vk(const vgb_image *image) {
    return image ? image->resource.storage.vk.image : VK_NULL_HANDLE;
}

vgb_result vgb_image_view(vgb_image *image, vgb_view_use use, VkImageView *out) {
    REQUIRE(out);
    *out = VK_NULL_HANDLE;
    REQUIRE(image);
    vgb_bridge *const bridge = image->resource.object.bridge;
    TRY(vgb__require_vulkan(bridge));
    if ((uint32_t)use > VGB_VIEW_TARGET)
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT, "use is %u, which is no vgb_view_use", use));
    const struct viewed_image whole = viewed(image);
    lock_bridge(bridge);
    const vgb_result result = vgb__vk_make_view(&bridge->pair.vk, &whole, (enum view_use)use, &image->resource.views);
    *out = image->resource.views.for_use[use];
    unlock_bridge(bridge);
    return REPORT(result);
}

uint32_t vgb_image_gl(const vgb_image *image) {
    return image ? image->resource.storage.gl.name : 0;
}

uint32_t vgb_image_gl_target(const vgb_image *image) {
    return image ? image->resource.storage.gl.target : 0;
}

const vgb_image_desc *vgb_image_get_desc(const vgb_image *image) {
    return image ? &image->desc : NULL;
}
