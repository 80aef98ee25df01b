#include "params.h"

#include "errors.h"

#include <spa/buffer/buffer.h>
#include <spa/param/video/format-utils.h>

enum {
    USUAL_BUFFER_COUNT = 8,
    MAX_BUFFER_COUNT = 32,
    MAX_FRAME_RATE = 1000,
};

static const uint32_t spa_matrices[] = {[VGB_YUV_MATRIX_BT601] = SPA_VIDEO_COLOR_MATRIX_BT601,
                                        [VGB_YUV_MATRIX_BT709] = SPA_VIDEO_COLOR_MATRIX_BT709,
                                        [VGB_YUV_MATRIX_BT2020] = SPA_VIDEO_COLOR_MATRIX_BT2020};
static const uint32_t spa_ranges[] = {
    [VGB_YUV_RANGE_LIMITED] = SPA_VIDEO_COLOR_RANGE_16_235, [VGB_YUV_RANGE_FULL] = SPA_VIDEO_COLOR_RANGE_0_255};
static const uint32_t spa_sitings[] = {[VGB_YUV_SITING_LEFT] = SPA_VIDEO_CHROMA_SITE_H_COSITED,
                                       [VGB_YUV_SITING_CENTER] = SPA_VIDEO_CHROMA_SITE_NONE,
                                       [VGB_YUV_SITING_TOP_LEFT] = SPA_VIDEO_CHROMA_SITE_COSITED,
                                       [VGB_YUV_SITING_TOP] = SPA_VIDEO_CHROMA_SITE_V_COSITED};

bool has_modifier(const struct modifiers *modifiers, uint64_t modifier) {
    for (uint32_t i = 0; i < modifiers->count; i++)
        if (modifiers->at[i] == modifier)
            return true;
    return false;
}

void init_params(struct params *params) {
    params->count = 0;
    spa_pod_builder_init(&params->builder, params->storage, sizeof params->storage);
}

static void add_id(struct spa_pod_builder *builder, uint32_t key, uint32_t id) {
    spa_pod_builder_prop(builder, key, 0);
    spa_pod_builder_id(builder, id);
}

static void add_int(struct spa_pod_builder *builder, uint32_t key, uint32_t flags, uint32_t value) {
    spa_pod_builder_prop(builder, key, flags);
    spa_pod_builder_int(builder, (int32_t)value);
}

static void add_modifiers(struct spa_pod_builder *builder, const struct modifiers *modifiers, bool is_chosen) {
    spa_pod_builder_prop(builder, SPA_FORMAT_VIDEO_modifier,
                         SPA_POD_PROP_FLAG_MANDATORY | (is_chosen ? 0 : SPA_POD_PROP_FLAG_DONT_FIXATE));
    if (is_chosen) {
        spa_pod_builder_long(builder, (int64_t)modifiers->at[0]);
        return;
    }
    /* A choice starts with its default. */
    struct spa_pod_frame choice;
    spa_pod_builder_push_choice(builder, &choice, SPA_CHOICE_Enum, 0);
    spa_pod_builder_long(builder, (int64_t)modifiers->at[0]);
    for (uint32_t i = 0; i < modifiers->count; i++)
        spa_pod_builder_long(builder, (int64_t)modifiers->at[i]);
    spa_pod_builder_pop(builder, &choice);
}

void add_format(struct params *params, const struct shape *shape, const struct modifiers *modifiers, bool is_chosen) {
    struct spa_pod_builder *const builder = &params->builder;
    struct spa_pod_frame object;
    spa_pod_builder_push_object(builder, &object, SPA_TYPE_OBJECT_Format, SPA_PARAM_EnumFormat);
    add_id(builder, SPA_FORMAT_mediaType, SPA_MEDIA_TYPE_video);
    add_id(builder, SPA_FORMAT_mediaSubtype, SPA_MEDIA_SUBTYPE_raw);
    add_id(builder, SPA_FORMAT_VIDEO_format, shape->format->spa);
    if (modifiers)
        add_modifiers(builder, modifiers, is_chosen);
    if (shape->width) {
        /* A rate of 0 is a variable one. The range lets a receiver that needs a number name any. */
        spa_pod_builder_add(
            builder, SPA_FORMAT_VIDEO_size, SPA_POD_Rectangle(&SPA_RECTANGLE(shape->width, shape->height)),
            SPA_FORMAT_VIDEO_framerate,
            SPA_POD_CHOICE_RANGE_Fraction(&SPA_FRACTION(0, 1), &SPA_FRACTION(0, 1), &SPA_FRACTION(MAX_FRAME_RATE, 1)),
            0);
    }
    if (shape->color.matrix) {
        add_id(builder, SPA_FORMAT_VIDEO_chromaSite, spa_sitings[shape->color.siting]);
        add_id(builder, SPA_FORMAT_VIDEO_colorRange, spa_ranges[shape->color.range]);
        add_id(builder, SPA_FORMAT_VIDEO_colorMatrix, spa_matrices[shape->color.matrix]);
    }
    params->at[params->count++] = spa_pod_builder_pop(builder, &object);
}

static void add_meta(struct params *params, uint32_t type, uint32_t size) {
    struct spa_pod_frame object;
    spa_pod_builder_push_object(&params->builder, &object, SPA_TYPE_OBJECT_ParamMeta, SPA_PARAM_Meta);
    add_id(&params->builder, SPA_PARAM_META_type, type);
    add_int(&params->builder, SPA_PARAM_META_size, 0, size);
    params->at[params->count++] = spa_pod_builder_pop(&params->builder, &object);
}

void add_buffers(struct params *params, bool is_dma_buf, bool has_syncobjs, uint32_t plane_count,
                 const struct planes *planes) {
    struct spa_pod_builder *const builder = &params->builder;
    const int memory_types = 1 << SPA_DATA_MemFd | (plane_count ? 0 : 1 << SPA_DATA_MemPtr);
    struct spa_pod_frame object;
    spa_pod_builder_push_object(builder, &object, SPA_TYPE_OBJECT_ParamBuffers, SPA_PARAM_Buffers);
    spa_pod_builder_add(builder, SPA_PARAM_BUFFERS_buffers,
                        SPA_POD_CHOICE_RANGE_Int(USUAL_BUFFER_COUNT, 2, MAX_BUFFER_COUNT), SPA_PARAM_BUFFERS_dataType,
                        SPA_POD_CHOICE_FLAGS_Int(is_dma_buf ? 1 << SPA_DATA_DmaBuf : memory_types), 0);
    if (plane_count) {
        add_int(builder, SPA_PARAM_BUFFERS_blocks, 0, plane_count + (has_syncobjs ? SYNCOBJS_PER_BUFFER : 0));
        add_int(builder, SPA_PARAM_BUFFERS_size, 0, planes->at[0].padded_size);
        add_int(builder, SPA_PARAM_BUFFERS_stride, 0, planes->at[0].padded_row_size);
    } else if (!is_dma_buf) {
        /* The daemon allocates for a sender that does not, and that sender may name no size. */
        uint32_t size = 0;
        for (uint32_t i = 0; i < planes->count; i++)
            size += planes->at[i].padded_size;
        spa_pod_builder_add(builder, SPA_PARAM_BUFFERS_size, SPA_POD_CHOICE_RANGE_Int((int32_t)size, 0, INT32_MAX), 0);
    }
    if (has_syncobjs)
        add_int(builder, BUFFERS_META_TYPE, SPA_POD_PROP_FLAG_MANDATORY, 1U << META_SYNC_TIMELINE);
    params->at[params->count++] = spa_pod_builder_pop(builder, &object);
    if (has_syncobjs)
        add_meta(params, META_SYNC_TIMELINE, sizeof(struct sync_points));
    else
        add_meta(params, SPA_META_Header, sizeof(struct spa_meta_header));
}

/* In each of SPA's enums, 0 is "unknown". */
static uint32_t from_spa(const uint32_t *table, uint32_t count, uint32_t spa, uint32_t otherwise) {
    for (uint32_t i = 0; spa && i < count; i++)
        if (table[i] == spa)
            return i;
    return otherwise;
}

static vgb_result parse_color(const struct spa_video_info_raw *info, vgb_yuv_color assumed, vgb_yuv_color *color) {
    *color = (vgb_yuv_color){
        .matrix = from_spa(spa_matrices, SPA_N_ELEMENTS(spa_matrices), info->color_matrix,
                           info->color_matrix ? VGB_YUV_MATRIX_UNKNOWN : assumed.matrix),
        .range = from_spa(spa_ranges, SPA_N_ELEMENTS(spa_ranges), info->color_range, assumed.range),
        .siting = from_spa(spa_sitings, SPA_N_ELEMENTS(spa_sitings), info->chroma_site, assumed.siting)};
    if (!color->matrix)
        return FAIL(VGB_ERROR_UNSUPPORTED, "the frames use SPA's colour matrix %u, and not BT.601, BT.709 or BT.2020",
                    info->color_matrix);
    return VGB_OK;
}

static vgb_result parse_modifiers(const struct spa_pod_prop *property, struct agreement *out) {
    uint32_t count = 0;
    uint32_t choice = 0;
    const struct spa_pod *const values = spa_pod_get_values(&property->value, &count, &choice);
    if (!count || !spa_pod_is_long(values))
        return FAIL(VGB_ERROR_UNSUPPORTED, "the format's list of modifiers is malformed");
    out->is_modifier_open = property->flags & SPA_POD_PROP_FLAG_DONT_FIXATE;
    for (uint32_t i = 0; i < (out->is_modifier_open ? count : 1) && out->modifiers.count < MAX_MODIFIERS; i++) {
        uint64_t modifier = 0;
        memcpy(&modifier, (const char *)(values + 1) + i * sizeof modifier, sizeof modifier);
        if (!has_modifier(&out->modifiers, modifier))
            out->modifiers.at[out->modifiers.count++] = modifier;
    }
    return VGB_OK;
}

vgb_result parse_format(const struct spa_pod *pod, vgb_yuv_color assumed, struct agreement *out) {
    struct spa_video_info_raw info = {0};
    const int parsed = spa_format_video_raw_parse(pod, &info);
    struct agreement found = {.shape = {format_from_spa(info.format), info.size.width, info.size.height, {0}}};
    if (parsed < 0 || !found.shape.format)
        return FAIL(VGB_ERROR_UNSUPPORTED, "PipeWire chose SPA's video format %u, which was not on offer", info.format);
    if (!info.size.width || !info.size.height || info.size.width > MAX_DIMENSION || info.size.height > MAX_DIMENSION)
        return FAIL(VGB_ERROR_UNSUPPORTED, "the frames are %ux%u, but each dimension must be from 1 to %d",
                    info.size.width, info.size.height, MAX_DIMENSION);
    if (is_video(found.shape.format))
        TRY(parse_color(&info, assumed, &found.shape.color));
    const struct spa_pod_prop *const modifiers = spa_pod_find_prop(pod, NULL, SPA_FORMAT_VIDEO_modifier);
    if (modifiers)
        TRY(parse_modifiers(modifiers, &found));
    *out = found;
    return VGB_OK;
}
