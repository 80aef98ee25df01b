#include "formats.h"

#include <stdio.h>

static const struct {
    const char *name;
    vgb_image_desc desc;
} shapes[] = {
    {"2d", {.width = 133, .height = 77}},
    {"mipmapped", {.width = 133, .height = 77, .mip_levels = 8}},
    {"linear", {.width = 133, .height = 77, .tiling = VK_IMAGE_TILING_LINEAR}},
    {"1d", {.type = VGB_IMAGE_1D, .width = 133, .mip_levels = 3}},
    {"1d_array", {.type = VGB_IMAGE_1D_ARRAY, .width = 133, .layers = 5, .mip_levels = 3}},
    {"2d_array", {.type = VGB_IMAGE_2D_ARRAY, .width = 45, .height = 19, .layers = 5, .mip_levels = 3}},
    {"3d", {.type = VGB_IMAGE_3D, .width = 45, .height = 19, .depth = 7, .mip_levels = 3}},
    {"cube", {.type = VGB_IMAGE_CUBE, .width = 21, .height = 21, .mip_levels = 3}},
    {"cube_array", {.type = VGB_IMAGE_CUBE_ARRAY, .width = 21, .height = 21, .layers = 12, .mip_levels = 3}},
    {"multisample", {.width = 45, .height = 19, .samples = 4}},
    {"multisample_array", {.type = VGB_IMAGE_2D_ARRAY, .width = 45, .height = 19, .layers = 2, .samples = 4}},
};

uint32_t shape_count(void) {
    return sizeof shapes / sizeof shapes[0];
}

const char *shape_name(uint32_t shape) {
    return shapes[shape].name;
}

static uint32_t image_format_count(void) {
    uint32_t count = 0;
    while (vgb_format_at(count))
        count++;
    return count;
}

uint32_t format_count(void) {
    uint32_t count = 0;
    while (vgb_video_format_at(count))
        count++;
    return image_format_count() + count;
}

/* NULL for the format of an image. */
static const vgb_video_format_info *video_format(uint32_t format) {
    return vgb_format_at(format) ? NULL : vgb_video_format_at(format - image_format_count());
}

const char *format_name(uint32_t format) {
    return video_format(format) ? video_format(format)->name : vgb_format_at(format)->name;
}

static vgb_result verify_video(vgb_bridge *bridge, VkFormat format) {
    return vgb_video_verify(bridge, VGB_DESC(vgb_video_desc, .format = format, .width = shapes[0].desc.width,
                                             .height = shapes[0].desc.height, .color.matrix = VGB_YUV_MATRIX_BT709));
}

static vgb_result verify(vgb_bridge *bridge, uint32_t index, const char **note) {
    if (index == buffer_case())
        return vgb_buffer_verify(bridge,
                                 &(const vgb_buffer_desc){.struct_size = sizeof(vgb_buffer_desc), .size = 70001});
    if (video_format(index / shape_count()))
        return verify_video(bridge, video_format(index / shape_count())->format);
    const vgb_format_info *const format = vgb_format_at(index / shape_count());
    vgb_image_desc desc = shapes[index % shape_count()].desc;
    desc.struct_size = sizeof desc;
    desc.format = format->format;
    if ((format->flags & VGB_FORMAT_SWAPS_RED_BLUE) && vgb_image_query(bridge, &desc, NULL) != VGB_OK) {
        desc.flags = VGB_IMAGE_GL_SAMPLE_ONLY;
        *note = "GL may only sample it";
    }
    return vgb_image_verify(bridge, &desc);
}

static struct outcome run_case(const struct cases *cases, uint32_t index, struct worker *worker) {
    (void)cases;
    if (index % shape_count() && video_format(index / shape_count()))
        return (struct outcome){.status = STATUS_UNSUPPORTED, .reason = "a video frame has only the shape 2d"};
    const char *note = "";
    vgb_result result = worker->bridge ? VGB_OK : vgb_bridge_create(NULL, &worker->bridge);
    if (result == VGB_OK)
        result = verify(worker->bridge, index, &note);
    struct outcome outcome = outcome_of(worker, result);
    if (result == VGB_OK)
        (void)snprintf(outcome.reason, sizeof outcome.reason, "%s", note);
    return outcome;
}

static void print_name(uint32_t index) {
    if (index < buffer_case())
        (void)fprintf(stderr, "%s %s", format_name(index / shape_count()), shape_name(index % shape_count()));
}

struct outcome *run_format_cases(uint32_t timeout_seconds) {
    const uint32_t count = buffer_case() + 1;
    return run_in_workers(&(const struct cases){.count = count,
                                                .per_process = count,
                                                .timeout_seconds = timeout_seconds,
                                                .run = run_case,
                                                .print_name = print_name});
}
