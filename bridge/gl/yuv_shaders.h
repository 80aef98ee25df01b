/* The programs that convert between YUV planes and RGB. */
#ifndef VGB_GL_YUV_SHADERS_H
#define VGB_GL_YUV_SHADERS_H

#include "gl/context.h"

/* The first three are in the order of their number of planes. */
enum yuv_shader {
    RGB_FROM_PACKED,
    RGB_FROM_TWO_PLANES,
    RGB_FROM_THREE_PLANES,
    PACKED_FROM_RGB,
    LUMA_FROM_RGB,
    CHROMA_FROM_RGB,
    YUV_SHADER_COUNT
};

/* The shaders' `values`. They are compiled in, since uniforms double the time on software drivers.
 * Positions are in pixels, with a pixel's centre at a half. */
struct yuv_constants {
    float rows[3][4];      /* of the matrix */
    float flip[2];         /* a row y of the one image is row y * flip[0] + flip[1] of the other */
    float spread[2];       /* from RGB: how far the filter's taps lie from a chroma sample */
    float chroma_scale[2]; /* with chroma_offset, turns the position that is drawn into that of the chroma it reads */
    float chroma_offset[2];
    float luma_texel[2]; /* 1 / the size of the texture that luma comes from */
    float chroma_texel[2];
    float last_chroma[2]; /* to RGB: the centre of the last chroma sample that belongs to the frame */
    float largest;        /* from RGB: the largest value that can be stored */
    float unit;           /* from RGB: what to write for the value 1 */
};

/* Links the program on first use, and keeps the latest ones in gl. Its samplers are `planes[3]`: luma comes from the
 * first, without filtering, and chroma from the others. Draw three vertices, or before GL 3.0 a rectangle from -1 to 1.
 */
vgb_result vgb__gl_yuv_program(struct gl *gl, enum yuv_shader shader, const struct yuv_constants *constants,
                               GLuint *out);

#endif
