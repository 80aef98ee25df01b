#include "video/prove.h"

#include "base/texels.h"
#include "check/contents.h"
#include "check/prove.h"
#include "check/verdict.h"
#include "gl/compare.h"
#include "gl/state.h"
#include "gl/yuv.h"
#include "video/twin.h"
#include "vulkan/commands.h"

#include <string.h>

/* Between each plane's staging buffer and that plane of the twin itself. */
struct transfer {
    const vgb_video *video;
    bool is_upload;
};

static struct resource *plane_of(const vgb_video *video, uint32_t index) {
    return &video->info.planes[index]->resource;
}

static void record_transfer(const struct vulkan *vk, VkCommandBuffer commands, const void *what) {
    const struct transfer *const transfer = what;
    const vgb_video *const video = transfer->video;
    const bool is_packed = video->info.format->plane_count == 1;
    vgb__vk_record_full_barrier(vk, commands);
    for (uint32_t i = 0; i < video->info.format->plane_count; i++) {
        const struct staging *const staging = &plane_of(video, i)->check_staging;
        const VkBufferImageCopy region = {
            .imageSubresource = {aspect_of_plane(video, i), 0, 0, 1},
            .imageExtent = {staging->shape.width * (is_packed ? 2 : 1), staging->shape.height, 1}};
        VkImage image = source_of_plane(&video->sources, i);
        if (transfer->is_upload)
            vk->call.CmdCopyBufferToImage(commands, staging->buffer, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        else
            vk->call.CmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, staging->buffer, 1, &region);
    }
    const VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT,
                                     VK_ACCESS_HOST_READ_BIT};
    vk->call.CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0,
                                NULL, 0, NULL);
}

/* The driver may hand out the last check's memory again, so the pattern differs from resource to resource. */
static void fill(const struct resource *plane, bool is_from_gl, uint8_t *texels) {
    vgb__fill_noise(texels, vgb__shape_bytes(&plane->storage.shape), (uint32_t)plane->id * 2 + is_from_gl);
}

/* Compares the plane with what Vulkan wrote, and then writes GL's own pattern. */
static vgb_result check_in_gl(const struct gl *gl, const struct resource *plane, struct gl_object *reference,
                              uint8_t *scratch) {
    const struct shape *const shape = &plane->storage.shape;
    bool are_equal = false;
    fill(plane, false, scratch);
    TRY(vgb__gl_make_texture(gl, reference, shape, NULL));
    TRY(vgb__gl_upload(gl, reference->name, shape, scratch));
    TRY(vgb__gl_compare(gl, plane->storage.gl.name, reference->name, shape, &are_equal));
    if (!vgb__is_as_expected(are_equal, true))
        return MISMATCH("GL read other values than Vulkan wrote");
    TRY(vgb__gl_check_renderable(gl, plane->storage.gl.name));
    fill(plane, true, scratch);
    TRY(vgb__gl_upload(gl, plane->storage.gl.name, shape, scratch));
    return vgb__gl_check("uploading a pattern");
}

static vgb_result check_both_ways(vgb_video *video, uint8_t *scratch) {
    struct pair *const pair = &video->bridge->pair;
    const uint32_t count = video->info.format->plane_count;
    /* This first round trip takes the new images out of VK_IMAGE_LAYOUT_UNDEFINED. */
    TRY(vgb_video_to_gl(video, VGB_DESC(vgb_video_handoff_desc, .flags = VGB_ITEM_DISCARD)));
    TRY(vgb_video_to_vulkan(video, NULL));
    for (uint32_t i = 0; i < count; i++) {
        struct resource *const plane = plane_of(video, i);
        TRY(vgb__vk_staging_init(&pair->vk, &plane->check_staging, &plane->storage.shape, 0));
        fill(plane, false, plane->check_staging.memory.mapping);
    }
    TRY(vgb__vk_run(&pair->vk, record_transfer, &(const struct transfer){video, true}));
    TRY(vgb_video_to_gl(video, NULL));
    TRY(vgb__gl_finish(pair));
    for (uint32_t i = 0; i < count; i++) {
        struct gl_object reference = {0};
        const vgb_result result = check_in_gl(&pair->gl, plane_of(video, i), &reference, scratch);
        vgb__gl_delete(&pair->gl, &reference);
        TRY(result);
    }
    TRY(vgb_video_to_vulkan(video, NULL));
    TRY(vgb__vk_run(&pair->vk, record_transfer, &(const struct transfer){video, false}));
    for (uint32_t i = 0; i < count; i++) {
        const struct resource *const plane = plane_of(video, i);
        fill(plane, true, scratch);
        if (!vgb__is_as_expected(
                !memcmp(scratch, plane->check_staging.memory.mapping, vgb__shape_level(&plane->storage.shape, 0).bytes),
                true))
            return MISMATCH("Vulkan read other values than GL wrote");
    }
    return VGB_OK;
}

static vgb_result check_twin(vgb_bridge *bridge, const vgb_video_desc *desc, struct wrapped *twin) {
    vgb_video *video = NULL;
    TRY(vgb__video_new(bridge, desc, &video));
    vgb__video_set_sources(video, twin);
    TRY(vgb__video_deliver(vgb__video_share(video, twin), video, &video));
    uint8_t *scratch = NULL;
    /* No plane is larger than the first, but for an odd size. */
    vgb_result result = ALLOCATE(scratch, 2 * vgb__shape_bytes(&plane_of(video, 0)->storage.shape));
    if (result == VGB_OK)
        result = check_both_ways(video, scratch);
    free(scratch);
    vgb__video_destroy(video, true);
    return result;
}

static struct kind kind_of(const vgb_video_desc *desc, const struct wrapped *wrapped, bool is_garbled) {
    const vgb_video_wrap_desc *const images = &wrapped->images;
    uint32_t shape =
        (uint32_t)is_garbled | wrapped->image_count << 1 | images->sharing_mode << 3 | (images->tiling & 0xffU) << 4;
    for (uint32_t i = 0; i < wrapped->allocation_count; i++)
        shape |= (wrapped->allocations[i].flags & VGB_ALLOCATION_DEDICATED) << (12 + i);
    /* An image has no video format, so the fields can be used freely. */
    return (struct kind){.format = desc->format,
                         .shape = shape,
                         .modifier = wrapped->modifier,
                         .extent = {images->extent.width, images->extent.height, 1},
                         .levels = images->create_flags,
                         .usage_and_flags = images->usage};
}

vgb_result vgb__prove_sharing(const vgb_video *video, const vgb_video_desc *desc, const struct wrapped *wrapped) {
    vgb_bridge *const bridge = video->bridge;
    vgb_result result = VGB_ERROR_WRONG_CONTENTS;
    if (vgb__is_proven(bridge, kind_of(desc, wrapped, false)))
        return VGB_OK;
    if (!vgb__is_proven(bridge, kind_of(desc, wrapped, true))) {
        struct gl_state saved;
        struct wrapped twin;
        TRY(vgb__gl_save_state(&bridge->pair.gl, STATE_DEBUG_OUTPUT, &saved));
        result = vgb__create_twin(video, wrapped, &twin);
        if (result == VGB_OK)
            result = check_twin(bridge, desc, &twin);
        vgb__destroy_twin(bridge, &twin);
        vgb__gl_restore_state(&saved);
        if (result == VGB_OK || result == VGB_ERROR_WRONG_CONTENTS)
            TRY(vgb__remember_kind(bridge, kind_of(desc, wrapped, result != VGB_OK)));
    }
    if (result == VGB_ERROR_WRONG_CONTENTS)
        return REFUSE(PAIR, "the drivers accept the planes of such images and garble them");
    return result;
}
