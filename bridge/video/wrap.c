/* Video frames in the app's own VkImages: shared where that is proved right, and copied elsewhere. */
#include "base/desc.h"
#include "core/resource.h"
#include "video/prove.h"

static vgb_result read_allocations(const vgb_video_format_info *format, struct wrapped *wrapped) {
    const vgb_video_wrap_desc *const images = &wrapped->images;
    const bool is_disjoint = images->create_flags & VK_IMAGE_CREATE_DISJOINT_BIT;
    wrapped->allocation_count = !images->handle_types ? 0 : is_disjoint ? format->plane_count : wrapped->image_count;
    for (uint32_t i = 0; i < wrapped->allocation_count; i++) {
        if (!images->allocations[i])
            return REFUSE(DESC, "allocations[%u] is NULL, but handle_types is set and these images have %u allocations",
                          i, wrapped->allocation_count);
        vgb_allocation *const allocation = &wrapped->allocations[i];
        TRY(READ_DESC(vgb_allocation, layout, allocation, images->allocations[i]));
        TRY(vgb__check_flags("allocation.flags", allocation->flags, VGB_ALLOCATION_DEDICATED));
        if (!allocation->memory)
            return REFUSE(DESC, "allocations[%u]->memory is null", i);
    }
    return VGB_OK;
}

static vgb_result read_images(const vgb_video *video, const vgb_video_wrap_desc *given, struct wrapped *wrapped) {
    const vgb_video_format_info *const format = video->info.format;
    vgb_video_wrap_desc *const images = &wrapped->images;
    TRY(READ_DESC(vgb_video_wrap_desc, allocations, images, given));
    TRY(vgb__check_flags("reserved", images->reserved, 0));
    wrapped->image_count = images->images[1] ? format->plane_count : 1;
    for (uint32_t i = 0; i < VGB_MAX_VIDEO_PLANES; i++)
        if ((images->images[i] != VK_NULL_HANDLE) != (i < wrapped->image_count))
            return REFUSE(DESC, "images[%u] is %s; give one image, or one for each of the %u planes of %s", i,
                          images->images[i] ? "set" : "null", format->plane_count, format->name);
    if (images->sharing_mode != VK_SHARING_MODE_EXCLUSIVE && images->sharing_mode != VK_SHARING_MODE_CONCURRENT)
        return REFUSE(DESC, "sharing_mode is %u, which is no VkSharingMode", images->sharing_mode);
    if (!images->usage)
        return REFUSE(DESC, "usage is 0; give the usage that the images were created with");
    VkExtent2D *const extent = &images->extent;
    extent->width = extent->width ? extent->width : video->info.width;
    extent->height = extent->height ? extent->height : video->info.height;
    if (extent->width < video->info.width || extent->height < video->info.height)
        return REFUSE(DESC, "extent is %ux%u, which is smaller than the frame, %ux%u", extent->width, extent->height,
                      video->info.width, video->info.height);
    const vgb_video_plane *const chroma = &format->planes[format->plane_count - 1];
    if (wrapped->image_count == 1 && (extent->width % chroma->x_step || extent->height % chroma->y_step))
        return REFUSE(DESC, "a VkImage of %s cannot have the odd size %ux%u; set extent to the image's own size",
                      format->name, extent->width, extent->height);
    return read_allocations(format, wrapped);
}

static vgb_result wrap(vgb_video *video, const vgb_video_desc *desc, const vgb_video_wrap_desc *images) {
    struct wrapped wrapped = {0};
    TRY(vgb__check_flags("flags", desc->flags, 0));
    TRY(read_images(video, images, &wrapped));
    TRY(vgb__require_vulkan(video->bridge));
    if (!video->bridge->pair.gl.context)
        return REFUSE(GL, "this bridge has no GL side (VGB_BRIDGE_VULKAN_ONLY), so it has no use for a wrapped frame");
    TRY(vgb__begin_creation(video->bridge, true));
    vgb__video_set_sources(video, &wrapped);
    vgb_result result = vgb__video_share(video, &wrapped);
    if (result == VGB_OK)
        result = vgb__prove_sharing(video, desc, &wrapped);
    /* An import calls a layout that it cannot take a bad argument or a bad fd. */
    if (result != VGB_ERROR_UNSUPPORTED && result != VGB_ERROR_INVALID_ARGUMENT && result != VGB_ERROR_BAD_FD)
        return result;
    if (!(wrapped.images.usage & (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)))
        return REFUSE(
            VULKAN,
            "the images have no transfer usage, so they cannot be copied, and they cannot be shared, because %s",
            vgb_last_error());
    return vgb__video_add_copies(video, desc);
}

vgb_result vgb_video_wrap(vgb_bridge *bridge, const vgb_video_desc *desc, const vgb_video_wrap_desc *images,
                          vgb_video **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(images);
    vgb_video_desc copy;
    TRY(vgb__video_read_desc(desc, &copy));
    vgb_video *made = NULL;
    TRY(vgb__video_new(bridge, &copy, &made));
    return REPORT(vgb__video_deliver(wrap(made, &copy, images), made, out));
}
