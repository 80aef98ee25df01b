/* Converting between a video frame's planes and an RGB texture, with draws. */
#ifndef VGB_GL_YUV_H
#define VGB_GL_YUV_H

#include "gl/context.h"

#include <vgb/video.h>

struct yuv_conversion {
    const vgb_video_format_info *format;
    vgb_yuv_color color;
    VkExtent2D extent;
    GLuint planes[VGB_MAX_VIDEO_PLANES];
    VkExtent2D plane_extents[VGB_MAX_VIDEO_PLANES]; /* of the textures, which may be padded */
    GLuint rgb;
    bool is_to_rgb;
    bool is_flipped;
};

/* No GL error may be pending. The programs are shared, so only one thread at a time may call this for a gl. */
vgb_result vgb__gl_convert_yuv(struct gl *gl, const struct yuv_conversion *conversion);

vgb_result vgb__gl_check_renderable(const struct gl *gl, GLuint plane);

#endif
