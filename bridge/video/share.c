#include "video/share.h"

#include "api/tagged_fd.h"
#include "api/unknown_fields.h"
#include "base/fd.h"
#include "base/video_format.h"
#include "core/resource.h"
#include "drivers/refusals.h"

#include <string.h>

void vgb__video_set_sources(vgb_video *video, const struct wrapped *wrapped) {
    struct sources *const sources = &video->sources;
    sources->count = wrapped->image_count;
    sources->has_frame_format = wrapped->image_count == 1;
    sources->layer = wrapped->images.layer;
    sources->usage = wrapped->images.usage;
    sources->sharing_mode = wrapped->images.sharing_mode;
    for (uint32_t i = 0; i < sources->count; i++)
        sources->images[i] = wrapped->images.images[i];
}

static VkExtent2D padded_extent(const vgb_video *video, const struct wrapped *wrapped, uint32_t plane) {
    return plane_extent(&video->info.format->planes[plane], wrapped->images.extent.width,
                        wrapped->images.extent.height);
}

VkImageCreateInfo vgb__wrapped_create_info(const vgb_video *video, const struct wrapped *wrapped, uint32_t index) {
    const vgb_video_format_info *const format = video->info.format;
    const bool is_whole = wrapped->image_count == 1;
    const VkExtent2D extent = is_whole ? wrapped->images.extent : padded_extent(video, wrapped, index);
    return (VkImageCreateInfo){.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .flags = wrapped->images.create_flags,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = is_whole ? format->format : format->planes[index].format,
                               .extent = {extent.width, extent.height, 1},
                               .mipLevels = 1,
                               .arrayLayers = 1,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .tiling = wrapped->images.tiling,
                               .usage = wrapped->images.usage};
}

static vgb_result find_modifier(const vgb_video *video, struct wrapped *wrapped) {
    struct vulkan *const vk = &video->bridge->pair.vk;
    TRY(vgb__require_vulkan_extension(&video->bridge->pair, EXTENSION_MODIFIERS));
    for (uint32_t i = 0; i < wrapped->image_count; i++) {
        VkImageDrmFormatModifierPropertiesEXT found = {.sType =
                                                           VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_PROPERTIES_EXT};
        TRY(VK_CALL(vk, GetImageDrmFormatModifierPropertiesEXT, vk->device, wrapped->images.images[i], &found));
        if (i > 0 && found.drmFormatModifier != wrapped->modifier)
            return REFUSE(PAIR, "the images have different DRM modifiers");
        wrapped->modifier = found.drmFormatModifier;
    }
    return VGB_OK;
}

/* Vulkan tells where a plane lies only in a dma-buf, and lets a plane be an image of its own only if it is disjoint. */
static vgb_result choose_handle_type(const vgb_video *video, struct wrapped *wrapped) {
    const vgb_video_wrap_desc *const images = &wrapped->images;
    const VkImageCreateFlags separable = VK_IMAGE_CREATE_DISJOINT_BIT | VK_IMAGE_CREATE_ALIAS_BIT;
    if (!images->handle_types)
        return REFUSE(VULKAN, "handle_types is 0, so the images' memory cannot be exported");
    if (video->bridge->memory == &vgb__copy_path)
        return REFUSE(PAIR, "the bridge uses the copy path");
    if (images->layer)
        return REFUSE(PAIR, "the frame is one layer of an array");
    TRY(vgb__require_vulkan_extension(&video->bridge->pair, EXTENSION_MEMORY_FD));
    const bool has_modifier = images->tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
    wrapped->handle_type = has_modifier ? HANDLE_DMA_BUF : HANDLE_OPAQUE;
    if (!(images->handle_types & wrapped->handle_type))
        return REFUSE(PAIR, "images with this tiling are shared only as %s", has_modifier ? "dma-bufs" : "opaque fds");
    /* The content check would end the program. */
    if (has_modifier && wrapped->image_count == 1 &&
        strstr(video->bridge->pair.vk.physical.properties.deviceName, "NVK"))
        return REFUSE(VULKAN, "NVK cannot create a YUV image from a list of modifiers, which the content check needs");
    if (has_modifier)
        return find_modifier(video, wrapped);
    if (wrapped->image_count == 1 && (images->create_flags & separable) != separable)
        return REFUSE(PAIR, "GL cannot find the planes in one image unless it has a DRM modifier, or was created with "
                            "VK_IMAGE_CREATE_DISJOINT_BIT and VK_IMAGE_CREATE_ALIAS_BIT");
    return VGB_OK;
}

static vgb_result import_as_dma_buf(vgb_video *video, const struct wrapped *wrapped, uint32_t index,
                                    const struct memory *memory, int fd) {
    const struct vulkan *const vk = &video->bridge->pair.vk;
    const VkImageSubresource place = {.aspectMask = (uint32_t)VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT
                                                    << (wrapped->image_count == 1 ? index : 0)};
    VkSubresourceLayout layout;
    vk->call.GetImageSubresourceLayout(vk->device, source_of_plane(&video->sources, index), &place, &layout);
    if (memory->offset + layout.offset > INT32_MAX)
        return REFUSE(PAIR, "a plane lies more than 2 GiB into its memory");
    const VkExtent2D extent = padded_extent(video, wrapped, index);
    const vgb_dma_buf dma_buf = {
        .struct_size = sizeof dma_buf,
        .fourcc = vgb_format_get_info(video->info.format->planes[index].format)->drm_fourcc,
        .modifier = wrapped->modifier,
        .width = extent.width,
        .height = extent.height,
        .plane_count = 1,
        .planes = {{fd, (uint32_t)(memory->offset + layout.offset), (uint32_t)layout.rowPitch}}};
    return vgb_image_import_dma_buf(video->bridge, &dma_buf, &video->info.planes[index]);
}

static vgb_result import_as_opaque(vgb_video *video, const struct wrapped *wrapped, uint32_t index, int fd) {
    const vgb_allocation *const allocation = &wrapped->allocations[index];
    const VkExtent2D extent = padded_extent(video, wrapped, index);
    const vgb_payload payload = {.struct_size = sizeof payload,
                                 .handle = vgb__tag_fd(video->bridge, fd, VGB_FD_OPAQUE_MEMORY),
                                 .memory_type = allocation->memory_type,
                                 .allocation_size = allocation->size,
                                 .offset = allocation->offset,
                                 .dedicated = (allocation->flags & VGB_ALLOCATION_DEDICATED) != 0,
                                 .usage = wrapped->images.usage & IMPORTABLE_USAGES,
                                 .create_flags = wrapped->images.create_flags & ~(uint32_t)VK_IMAGE_CREATE_DISJOINT_BIT,
                                 .format = video->info.format->planes[index].format,
                                 .width = extent.width,
                                 .height = extent.height,
                                 .tiling = wrapped->images.tiling};
    /* The import would advise a flag that a video frame does not have. */
    TRY(vgb__check_placement(&video->bridge->pair,
                             (struct placement){payload.offset, payload.dedicated, payload.tiling},
                             "handle_types to 0"));
    return vgb_image_import(video->bridge, &payload, 0, &video->info.planes[index]);
}

vgb_result vgb__video_share(vgb_video *video, struct wrapped *wrapped) {
    TRY(choose_handle_type(video, wrapped));
    for (uint32_t i = 0; i < video->info.format->plane_count; i++) {
        const vgb_allocation *const allocation = &wrapped->allocations[wrapped->allocation_count > 1 ? i : 0];
        const struct memory memory = {.handle = allocation->memory,
                                      .handle_type = wrapped->handle_type,
                                      .is_apps = true,
                                      .offset = allocation->offset};
        int fd = -1;
        TRY(vgb__vk_export_memory(&video->bridge->pair.vk, &memory, &fd));
        const vgb_result result = wrapped->handle_type == HANDLE_DMA_BUF
                                      ? import_as_dma_buf(video, wrapped, i, &memory, fd)
                                      : import_as_opaque(video, wrapped, i, fd);
        vgb__fd_close(&fd);
        TRY(result);
    }
    return VGB_OK;
}
