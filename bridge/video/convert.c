/* The two conversions between a video frame and RGB. */
#include "base/desc.h"
#include "core/gl_name.h"
#include "gl/pending_error.h"
#include "gl/yuv.h"
#include "video/handoff.h"

static vgb_result convert(vgb_video *video, uint32_t texture, uint32_t flags, bool is_to_rgb) {
    vgb_bridge *const bridge = video->bridge;
    const vgb_video_info *const info = &video->info;
    struct context *context = NULL;
    TRY(vgb__check_flags("flags", flags, VGB_VIDEO_FLIP));
    if (!vgb_image_gl(info->planes[0]))
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "this frame was made for Vulkan only, and has no GL textures");
    TRY(vgb__current_context(bridge, &context));
    if (!vgb__video_is_with_gl(video))
        return FAIL(VGB_ERROR_WRONG_STATE, "GL does not own this frame; call vgb_video_to_gl first");
    struct yuv_conversion conversion = {.format = info->format,
                                        .color = info->color,
                                        .extent = {info->width, info->height},
                                        .rgb = texture,
                                        .is_to_rgb = is_to_rgb,
                                        .is_flipped = flags & VGB_VIDEO_FLIP};
    for (uint32_t i = 0; i < info->format->plane_count; i++) {
        conversion.planes[i] = vgb_image_gl(info->planes[i]);
        conversion.plane_extents[i] = (VkExtent2D){info->planes[i]->desc.width, info->planes[i]->desc.height};
        if (conversion.planes[i] == texture)
            return FAIL(VGB_ERROR_INVALID_ARGUMENT, "texture %u is plane %u of the frame itself", texture, i);
    }
    const GLenum pending = glGetError();
    pthread_mutex_lock(&bridge->yuv_lock);
    const vgb_result result = vgb__gl_convert_yuv(&bridge->pair.gl, &conversion);
    pthread_mutex_unlock(&bridge->yuv_lock);
    vgb__gl_raise_again(&bridge->pair.gl, &bridge->pair.logger, pending);
    if (result == VGB_OK && !is_to_rgb)
        vgb__video_note_written(video);
    return result;
}

vgb_result vgb_video_to_rgb(vgb_video *video, uint32_t texture, uint32_t flags) {
    REQUIRE(video);
    return REPORT(convert(video, texture, flags, true));
}

vgb_result vgb_video_from_rgb(vgb_video *video, uint32_t texture, uint32_t flags) {
    REQUIRE(video);
    return REPORT(convert(video, texture, flags, false));
}
