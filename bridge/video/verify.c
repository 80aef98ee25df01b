/* vgb_video_verify: each plane's own content check, and then squares of colour through both conversions. */
#include "base/color.h"
#include "base/video_format.h"
#include "check/contents.h"
#include "check/prove.h"
#include "check/verdict.h"
#include "gl/transfer.h"
#include "video/frame.h"
#include "vulkan/commands.h"

#include <string.h>

/* Only the first pixel of each square's inside is judged, since chroma is filtered across the edges. */
enum {
    SQUARE = 8,
    INSET = 2,
    LARGEST_ERROR = 3 /* of 255, after both conversions */
};

static uint8_t channel_at(uint32_t x, uint32_t y, uint32_t channel) {
    return (uint8_t)((x / SQUARE * 3 + y / SQUARE * 7 + 1) * (channel * 52 + 37));
}

static uint32_t first_judged(uint32_t size) {
    return size > INSET ? INSET : 0;
}

static bool is_near(float seen, float expected, float tolerance) {
    return seen >= expected - tolerance && seen <= expected + tolerance;
}

/* Component 0, 1 or 2 (Y, Cb or Cr) of the pixel at x and y, from the planes' staging buffers. x is even. */
static float stored_value(const vgb_video_info *info, uint32_t x, uint32_t y, uint32_t component) {
    const uint32_t count = info->format->plane_count;
    const uint32_t index = component < count ? component : count - 1;
    const uint32_t channel = count == 1 ? (component ? component * 2 - 1 : 0) : component - index;
    const struct staging *const staging = &info->planes[index]->resource.check_staging;
    const vgb_video_plane *const plane = &info->format->planes[index];
    const size_t texel = (size_t)(y / plane->y_step) * staging->shape.width + x / plane->x_step;
    const uint8_t *const bytes = staging->memory.mapping + texel * staging->shape.format->info.block_bytes;
    uint16_t wide = 0;
    if (video_bits(info->format) == 8)
        return bytes[channel];
    memcpy(&wide, bytes + channel * sizeof wide, sizeof wide);
    return (float)wide / 64;
}

static bool is_pixel_right(const vgb_video_info *info, const uint8_t *rgba, uint32_t x, uint32_t y) {
    const struct color_matrix matrix = vgb__yuv_from_rgb(&info->color, video_bits(info->format));
    bool is_right = true;
    for (uint32_t i = 0; i < 3; i++) {
        float expected = matrix.rows[i][3];
        for (uint32_t j = 0; j < 3; j++)
            expected += matrix.rows[i][j] * (float)channel_at(x, y, j) / 255;
        is_right &= is_near(stored_value(info, x, y, i), expected, 1.5F) &&
                    is_near(rgba[((size_t)y * info->width + x) * 4 + i], channel_at(x, y, i), LARGEST_ERROR);
    }
    return is_right;
}

static vgb_result download_planes(vgb_video *video) {
    struct vulkan *const vk = &video->bridge->pair.vk;
    TRY(vgb_video_to_vulkan(video, NULL));
    for (uint32_t i = 0; i < video->info.format->plane_count; i++) {
        struct resource *const plane = &video->info.planes[i]->resource;
        if (!plane->check_staging.buffer)
            TRY(vgb__vk_staging_init(vk, &plane->check_staging, &plane->storage.shape, 0));
        const struct step step = {
            .image = plane->storage.vk.image, .staging = &plane->check_staging, .actions = STEP_DOWNLOAD};
        TRY(vgb__vk_run_step(vk, &step));
    }
    return VGB_OK;
}

static vgb_result check_conversions(vgb_video *video, const struct shape *shape, struct gl_object textures[2],
                                    uint8_t *rgba) {
    struct pair *const pair = &video->bridge->pair;
    const vgb_video_info *const info = &video->info;
    for (size_t i = 0; i < vgb__shape_bytes(shape); i++)
        rgba[i] = channel_at((uint32_t)(i / 4 % info->width), (uint32_t)(i / 4 / info->width), (uint32_t)(i % 4));
    TRY(vgb__gl_make_texture(&pair->gl, &textures[0], shape, NULL));
    TRY(vgb__gl_make_texture(&pair->gl, &textures[1], shape, NULL));
    TRY(vgb__gl_upload(&pair->gl, textures[0].name, shape, rgba));
    TRY(vgb_video_to_gl(video, NULL));
    TRY(vgb_video_from_rgb(video, textures[0].name, 0));
    TRY(vgb_video_to_rgb(video, textures[1].name, 0));
    TRY(download_planes(video));
    TRY(vgb__gl_download(&pair->gl, textures[1].name, shape, rgba));
    TRY(vgb__gl_check("reading a texture back"));
    for (uint32_t y = first_judged(info->height); y < info->height; y += SQUARE)
        for (uint32_t x = first_judged(info->width); x < info->width; x += SQUARE)
            if (!vgb__is_as_expected(is_pixel_right(info, rgba, x, y), true))
                return MISMATCH("converting to and from %s gave a wrong colour at %u, %u", info->format->name, x, y);
    return VGB_OK;
}

static vgb_result verify(vgb_video *video) {
    const struct gl *const gl = &video->bridge->pair.gl;
    vgb_image_desc desc = {
        .format = VK_FORMAT_R8G8B8A8_UNORM, .width = video->info.width, .height = video->info.height};
    struct shape shape;
    TRY(vgb__shape_from_desc(&desc, &shape));
    if (!vgb_image_gl(video->info.planes[0]))
        return REFUSE(DESC, "a frame for Vulkan only has no GL side to compare with");
    for (uint32_t i = 0; i < video->info.format->plane_count; i++)
        TRY(vgb__verify_image(video->info.planes[i]));
    struct gl_object textures[2] = {0};
    uint8_t *rgba = NULL;
    vgb_result result = ALLOCATE(rgba, vgb__shape_bytes(&shape));
    if (result == VGB_OK)
        result = check_conversions(video, &shape, textures, rgba);
    free(rgba);
    vgb__gl_delete(gl, &textures[0]);
    vgb__gl_delete(gl, &textures[1]);
    return result;
}

vgb_result vgb_video_verify(vgb_bridge *bridge, const vgb_video_desc *desc) {
    vgb_video *video = NULL;
    TRY(vgb_video_create(bridge, desc, &video));
    const vgb_result result = verify(video);
    vgb__video_destroy(video, true);
    return REPORT(result);
}
