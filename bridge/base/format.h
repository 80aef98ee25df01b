/* The one format table. */
#ifndef VGB_BASE_FORMAT_H
#define VGB_BASE_FORMAT_H

#include <stdbool.h>
#include <vgb/format.h>

/* What a GL context must have for a format; gl/limits.c knows the versions and extensions. */
enum gl_feature {
    GL_HAS_BASICS,
    GL_HAS_DESKTOP,
    GL_HAS_NORM16,
    GL_HAS_SRGB_R8,
    GL_HAS_SRGB_RG8,
    GL_HAS_RGB565,
    GL_HAS_RGB10_A2UI,
    GL_HAS_STENCIL8,
    GL_HAS_S3TC,
    GL_HAS_S3TC_SRGB,
    GL_HAS_RGTC,
    GL_HAS_BPTC,
    GL_HAS_ETC2,
    GL_HAS_ASTC,
};

/* Which bit patterns are values that every driver keeps exactly; see base/texels.c. */
enum encoding {
    ENCODING_ANY,
    ENCODING_SNORM8,
    ENCODING_SNORM16,
    ENCODING_FLOAT16,
    ENCODING_FLOAT32,
    ENCODING_FLOAT11,
    ENCODING_SHARED_EXPONENT,
    ENCODING_DEPTH24,
    ENCODING_DEPTH32,
    ENCODING_ASTC,
};

struct format {
    vgb_format_info info;
    enum encoding encoding;
    enum gl_feature gl_feature;
};

/* A DRM format, which may be one that no single GL format matches. */
struct drm_format {
    uint32_t fourcc;
    VkFormat format;
    uint32_t plane_count;
    struct {
        uint8_t bytes; /* of one sample */
        uint8_t x_step;
        uint8_t y_step;
    } planes[3];
};

const struct format *vgb__format(VkFormat format);

/* NULL past the end of the table. */
const struct format *vgb__format_at(uint32_t index);

/* The format with red and blue in GL's order. */
const struct format *vgb__format_in_gl_order(const struct format *format);

bool vgb__drm_format_at(uint32_t index, struct drm_format *out);
bool vgb__drm_format(uint32_t fourcc, struct drm_format *out);

#define FOURCC_OF(a, b, c, d) ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define MODIFIER_LINEAR UINT64_C(0)

#endif
