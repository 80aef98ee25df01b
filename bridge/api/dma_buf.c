/* dma-bufs from and for others. */
#include "memory/dma_buf.h"
#include "base/color.h"
#include "base/desc.h"
#include "base/fd.h"
#include "check/ownership.h"
#include "core/image.h"
#include "drivers/refusals.h"

#include <inttypes.h>

/* Only the layout of a linear plane is public; of a tiled one, we can check only where it starts. */
static vgb_result check_plane(const vgb_dma_buf *dma_buf, const struct drm_format *format, uint32_t index,
                              uint64_t size) {
    const vgb_plane *const plane = &dma_buf->planes[index];
    if (plane->offset >= size)
        return FAIL(VGB_ERROR_BAD_FD, "planes[%u].offset is %u, past the dma-buf's %" PRIu64 " bytes", index,
                    plane->offset, size);
    if (!plane->stride || plane->stride > INT32_MAX || plane->offset > INT32_MAX)
        return REFUSE(DESC, "planes[%u] has stride %u and offset %u; a stride is from 1, and both are below 2^31",
                      index, plane->stride, plane->offset);
    if (index >= format->plane_count)
        return VGB_OK;
    if (dma_buf->width % format->planes[index].x_step || dma_buf->height % format->planes[index].y_step)
        return REFUSE(DESC, "the size is %ux%u, but '%s' needs even dimensions", dma_buf->width, dma_buf->height,
                      fourcc_text(dma_buf->fourcc).chars);
    if (dma_buf->modifier != MODIFIER_LINEAR)
        return VGB_OK;
    const uint64_t row = (uint64_t)dma_buf->width / format->planes[index].x_step * format->planes[index].bytes;
    const uint64_t rows = dma_buf->height / format->planes[index].y_step;
    if (plane->stride < row || plane->stride % format->planes[index].bytes)
        return REFUSE(DESC,
                      "planes[%u].stride is %u, but must be whole pixels, and at least a row of %" PRIu64 " bytes",
                      index, plane->stride, row);
    if (plane->offset + plane->stride * (rows - 1) + row > size)
        return FAIL(VGB_ERROR_BAD_FD,
                    "planes[%u] overruns the dma-buf's %" PRIu64 " bytes: %" PRIu64
                    " rows with stride %u from offset %u",
                    index, size, rows, plane->stride, plane->offset);
    return VGB_OK;
}

static vgb_result check_fds(const vgb_dma_buf *dma_buf, uint64_t *size) {
    struct fd_facts first = {0};
    if (dma_buf->plane_count < 1 || dma_buf->plane_count > VGB_MAX_PLANES)
        return REFUSE(DESC, "plane_count is %u, but must be from 1 to %d", dma_buf->plane_count, VGB_MAX_PLANES);
    for (uint32_t i = 0; i < dma_buf->plane_count; i++) {
        struct fd_facts facts;
        TRY(vgb__fd_inspect_plane(dma_buf->planes[i].fd, i, &facts));
        if (i == 0)
            first = facts;
        if (facts.inode != first.inode)
            return REFUSE(PAIR,
                          "planes[%u] is in another dma-buf than planes[0]; for YUV, use vgb_video_import_dma_buf, or "
                          "import each as an image of its own",
                          i);
    }
    *size = first.size;
    return VGB_OK;
}

static vgb_result check_layout(const vgb_dma_buf *dma_buf, struct drm_format *format, uint64_t *size) {
    TRY(check_fds(dma_buf, size));
    if (!vgb__drm_format(dma_buf->fourcc, format))
        return REFUSE(PAIR, "the fourcc '%s' (0x%08x) is unknown; see vgb_dma_buf_formats",
                      fourcc_text(dma_buf->fourcc).chars, dma_buf->fourcc);
    if (!dma_buf->width || !dma_buf->height || dma_buf->width > INT32_MAX || dma_buf->height > INT32_MAX)
        return REFUSE(DESC, "the size is %ux%u; width and height are from 1, and below 2^31", dma_buf->width,
                      dma_buf->height);
    for (uint32_t i = 0; i < dma_buf->plane_count; i++)
        TRY(check_plane(dma_buf, format, i, *size));
    return VGB_OK;
}

static vgb_result plan_import(vgb_bridge *bridge, const VkDrmFormatModifierPropertiesEXT *modifier,
                              const vgb_image_desc *desc, struct image_plan *plan) {
    vgb__vk_start_image_plan(plan, desc, HANDLE_DMA_BUF);
    if (!bridge->pair.vk.device)
        return VGB_OK;
    plan->is_import = true;
    vgb__vk_plan_modifier(&bridge->pair.vk, plan, modifier);
    return vgb__vk_plan_usage(&bridge->pair.vk, plan, modifier->drmFormatModifierTilingFeatures, 0);
}

static vgb_image_desc desc_for(const struct drm_format *format, uint32_t width, uint32_t height) {
    return (vgb_image_desc){.struct_size = sizeof(vgb_image_desc),
                            .flags = VGB_IMAGE_DMA_BUF,
                            .format = format->format,
                            .width = width,
                            .height = height,
                            .depth = 1,
                            .layers = 1,
                            .mip_levels = 1,
                            .samples = 1};
}

static vgb_result prepare(vgb_bridge *bridge, const vgb_dma_buf *dma_buf, const struct drm_format *format, bool with_gl,
                          vgb_image *image) {
    *image = (vgb_image){.resource = {.is_image = true,
                                      .origin = ORIGIN_IMPORTED,
                                      .path = &vgb__dma_buf_path,
                                      .aspects = VK_IMAGE_ASPECT_COLOR_BIT,
                                      .storage.dma_buf = *dma_buf},
                         .desc = desc_for(format, dma_buf->width, dma_buf->height)};
    image->resource.storage.shape = (struct shape){.format = vgb__format(format->format),
                                                   .width = dma_buf->width,
                                                   .height = dma_buf->height,
                                                   .depth = 1,
                                                   .layers = 1,
                                                   .levels = 1,
                                                   .samples = 1};
    image->desc.flags |= with_gl ? 0U : VGB_IMAGE_VULKAN_ONLY;
    image->desc.tiling = dma_buf->modifier == MODIFIER_LINEAR ? VK_IMAGE_TILING_LINEAR : VK_IMAGE_TILING_OPTIMAL;
    struct shared_modifiers shared;
    TRY(vgb__shared_modifiers(&bridge->pair, format, with_gl, &shared));
    for (uint32_t i = 0; i < shared.count; i++) {
        if (shared.at[i].drmFormatModifier != dma_buf->modifier)
            continue;
        /* EGL alone cannot tell how many planes a modifier adds. */
        const uint32_t planes = shared.at[i].drmFormatModifierPlaneCount;
        if (bridge->pair.vk.device ? dma_buf->plane_count != planes : dma_buf->plane_count < planes)
            return REFUSE(DESC, "plane_count is %u, but this fourcc and modifier have %u", dma_buf->plane_count,
                          planes);
        image->resource.storage.is_external_only = shared.is_external_only[i];
        return plan_import(bridge, &shared.at[i], &image->desc, &image->resource.storage.plan);
    }
    return vgb__refuse_modifier(&bridge->pair, format, dma_buf->modifier, with_gl);
}

/* Without modifiers, Vulkan chooses the layout of a linear image, and the dma-buf must happen to have it. */
static vgb_result check_vulkan_agrees(const struct vulkan *vk, const struct storage *storage) {
    if (storage->plan.info.tiling != VK_IMAGE_TILING_LINEAR)
        return VGB_OK;
    vgb_plane own;
    const vgb_plane *const given = storage->dma_buf.planes;
    vgb__vk_plane_layouts(vk, &storage->plan, storage->vk.image, &own);
    if (own.stride == given->stride && own.offset == given->offset)
        return VGB_OK;
    return REFUSE(VULKAN, "without %s, Vulkan takes only stride %u and offset %u, not %u and %u",
                  vgb__vk_extension_name(EXTENSION_MODIFIERS), own.stride, own.offset, given->stride, given->offset);
}

static vgb_result import_into_vulkan(struct vulkan *vk, struct storage *storage, uint64_t size) {
    const int fd = storage->dma_buf.planes[0].fd;
    const vgb_result created = vgb__vk_create_image(vk, &storage->plan, storage->dma_buf.planes, &storage->vk.image);
    if (created == VGB_ERROR_UNSUPPORTED)
        return REFUSE(VULKAN, "Vulkan does not take these strides and offsets, the first of which are %u and %u (%s)",
                      storage->dma_buf.planes[0].stride, storage->dma_buf.planes[0].offset, vgb_last_error());
    TRY(created);
    TRY(check_vulkan_agrees(vk, storage));
    const VkMemoryRequirements requirements = vgb__vk_requirements(vk, storage->vk);
    /* lavapipe leaves the plane's offset out of its requirements, and draws whole blocks of 4 rows. */
    const bool is_cpu = vk->physical.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    const uint64_t end = requirements.size + (is_cpu ? storage->dma_buf.planes[0].offset : 0);
    if (end > size)
        return FAIL(VGB_ERROR_BAD_FD,
                    "Vulkan pads this image to %" PRIu64 " bytes, which overruns the dma-buf's %" PRIu64, end, size);
    uint32_t types = 0;
    TRY(vgb__vk_dma_buf_memory_types(vk, fd, &types));
    storage->memory.size = requirements.size;
    TRY(vgb__vk_choose_memory_type(vk, types & requirements.memoryTypeBits, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                                   &storage->memory.type));
    return vgb__vk_allocate(vk, &storage->memory, storage->vk, fd);
}

/* Only the app knows who the other party is. */
static void warn_if_not_foreign(const struct pair *pair) {
    if (pair->vk.device && !pair->vk.physical.has[EXTENSION_FOREIGN_QUEUE])
        vgb__log(&pair->logger, VGB_LOG_WARNING, "without %s, a dma-buf is safe only with the same driver and device",
                 vgb__vk_extension_name(EXTENSION_FOREIGN_QUEUE));
}

static vgb_result import(vgb_bridge *bridge, const vgb_dma_buf *given, vgb_image **made) {
    struct pair *const pair = &bridge->pair;
    vgb_dma_buf dma_buf;
    struct drm_format format;
    uint64_t size = 0;
    TRY(READ_DESC(vgb_dma_buf, flags, &dma_buf, given));
    TRY(vgb__check_flags("flags", dma_buf.flags, pair->vk.device ? VGB_IMAGE_VULKAN_ONLY : 0));
    TRY(vgb__check_color(&dma_buf.color, false));
    TRY(check_layout(&dma_buf, &format, &size));
    const bool with_gl = pair->gl.context && !dma_buf.flags;
    TRY(with_gl ? vgb__dma_buf_path.check(pair) : vgb__check_vulkan_dma_bufs(pair));
    TRY(vgb__begin_creation(bridge, with_gl));
    vgb_image prepared;
    TRY(prepare(bridge, &dma_buf, &format, with_gl, &prepared));
    warn_if_not_foreign(pair);
    if (with_gl && !vgb__format(format.format) && !dma_buf.color.matrix)
        vgb__log(&pair->logger, VGB_LOG_WARNING,
                 "this '%s' dma-buf has no color.matrix, so GL guesses its colours; set one",
                 fourcc_text(format.fourcc).chars);

    TRY(vgb__image_new(bridge, &prepared, made));
    struct resource *const resource = &(*made)->resource;
    resource->ownership.owner = OWNER_OUTSIDE;
    resource->storage.memory = (struct memory){.handle_type = HANDLE_DMA_BUF, .is_dedicated = true};
    vgb_plane own[VGB_MAX_PLANES] = {0};
    if (pair->vk.device) {
        TRY(import_into_vulkan(&pair->vk, &resource->storage, size));
        vgb__vk_plane_layouts(&pair->vk, &resource->storage.plan, resource->storage.vk.image, own);
    }
    if (with_gl)
        TRY(vgb__check_planes_suit_gl(pair, &dma_buf, &format, pair->vk.device ? own : NULL, size));
    return vgb__resource_attach(resource, with_gl, dma_buf.planes[0].fd);
}

vgb_result vgb_image_import_dma_buf(vgb_bridge *bridge, const vgb_dma_buf *dma_buf, vgb_image **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(dma_buf);
    vgb_image *made = NULL;
    const vgb_result result = import(bridge, dma_buf, &made);
    TRY(vgb__image_deliver(result, made, out));
    vgb__start_watching(&(*out)->resource, 0);
    return VGB_OK;
}

vgb_result vgb_image_export_dma_buf(const vgb_image *image, vgb_dma_buf *dma_buf) {
    REQUIRE(dma_buf);
    TRY(CHECK_SIZE(vgb_dma_buf, flags, dma_buf));
    for (uint32_t i = 0; i < VGB_MAX_PLANES; i++)
        dma_buf->planes[i].fd = -1;
    REQUIRE(image);
    const struct storage *const storage = &image->resource.storage;
    struct vulkan *const vk = &image->resource.object.bridge->pair.vk;
    TRY(vk_check_alive(vk));
    if (image->resource.origin == ORIGIN_IMPORTED)
        return REPORT(
            FAIL(VGB_ERROR_UNSUPPORTED, "an import cannot be exported again; pass on the fd that it came from"));
    if (storage->memory.handle_type != HANDLE_DMA_BUF)
        return REPORT(FAIL(VGB_ERROR_UNSUPPORTED, "this image is no dma-buf; create it with VGB_IMAGE_DMA_BUF"));

    warn_if_not_foreign(&image->resource.object.bridge->pair);
    vgb_dma_buf filled = storage->dma_buf;
    for (uint32_t i = 0; i < VGB_MAX_PLANES; i++)
        filled.planes[i].fd = -1;
    vgb__vk_plane_layouts(vk, &storage->plan, storage->vk.image, filled.planes);
    vgb_result result = VGB_OK;
    for (uint32_t i = 0; i < filled.plane_count && result == VGB_OK; i++) {
        filled.planes[i].offset += (uint32_t)storage->memory.offset;
        result = vgb__vk_export_memory(vk, &storage->memory, &filled.planes[i].fd);
    }
    if (result == VGB_OK)
        vgb__write_struct(dma_buf, &filled, sizeof filled);
    for (uint32_t i = 0; result != VGB_OK && i < filled.plane_count; i++)
        vgb__fd_close(&filled.planes[i].fd);
    return REPORT(result);
}

vgb_result vgb_dma_buf_formats(vgb_bridge *bridge, vgb_dma_buf_format *formats, uint32_t capacity, uint32_t *count) {
    REQUIRE(count);
    *count = 0;
    REQUIRE(bridge);
    if (capacity)
        REQUIRE(formats);
    TRY(vgb__dma_buf_path.check(&bridge->pair));
    TRY(vgb__begin_creation(bridge, bridge->pair.gl.context));
    struct drm_format format;
    for (uint32_t f = 0; vgb__drm_format_at(f, &format); f++) {
        const vgb_image_desc desc = desc_for(&format, 2, 2);
        struct shared_modifiers shared;
        TRY(vgb__shared_modifiers(&bridge->pair, &format, bridge->pair.gl.context, &shared));
        for (uint32_t i = 0; i < shared.count; i++) {
            struct image_plan plan;
            const vgb_result result = plan_import(bridge, &shared.at[i], &desc, &plan);
            if (result == VGB_ERROR_UNSUPPORTED)
                continue;
            TRY(result);
            if (*count < capacity)
                formats[*count] = (vgb_dma_buf_format){.modifier = shared.at[i].drmFormatModifier,
                                                       .fourcc = format.fourcc,
                                                       .format = format.format,
                                                       .plane_count = shared.at[i].drmFormatModifierPlaneCount,
                                                       .external_only = shared.is_external_only[i]};
            ++*count;
        }
    }
    return VGB_OK;
}
