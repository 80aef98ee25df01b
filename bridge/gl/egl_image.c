#include "gl/egl_image.h"

#include "base/color.h"
#include "gl/binding.h"

#include <string.h>

enum {
    MAX_FOURCCS = 512
};

static vgb_result takes_fourcc(const struct gl *gl, uint32_t fourcc, bool *takes) {
    EGLint fourccs[MAX_FOURCCS];
    EGLint count = 0;
    if (!eglQueryDmaBufFormatsEXT(gl->display, MAX_FOURCCS, fourccs, &count))
        return vgb__egl_fail("eglQueryDmaBufFormatsEXT");
    *takes = false;
    for (EGLint i = 0; i < count && i < MAX_FOURCCS; i++)
        *takes |= (uint32_t)fourccs[i] == fourcc;
    return VGB_OK;
}

vgb_result vgb__egl_list_modifiers(const struct gl *gl, const struct drm_format *format, struct egl_modifiers *out) {
    /* Not every driver fills in is_external_only. */
    *out = (struct egl_modifiers){0};
    EGLint count = 0;
    if (gl->has_modifiers) {
        bool takes = false;
        TRY(takes_fourcc(gl, format->fourcc, &takes));
        if (!takes)
            return VGB_OK;
        if (!eglQueryDmaBufModifiersEXT(gl->display, (EGLint)format->fourcc, MAX_EGL_MODIFIERS, out->at,
                                        out->is_external_only, &count))
            return vgb__egl_fail("eglQueryDmaBufModifiersEXT");
    }
    if (count == 0)
        out->at[count++] = MODIFIER_LINEAR;
    const bool is_yuv = !vgb__format(format->format);
    for (; out->count < (uint32_t)count && out->count < MAX_EGL_MODIFIERS; out->count++)
        out->is_external_only[out->count] |= is_yuv;
    return VGB_OK;
}

enum {
    COLOR_ATTRIBUTES = 8
};

/* EGL ignores these hints for RGB. Returns how many attributes it wrote. */
static size_t add_color_hints(const vgb_yuv_color *color, EGLint attributes[COLOR_ATTRIBUTES]) {
    static const EGLint matrices[] = {EGL_ITU_REC601_EXT, EGL_ITU_REC601_EXT, EGL_ITU_REC709_EXT, EGL_ITU_REC2020_EXT};
    if (!color->matrix && !color->range && !color->siting)
        return 0;
    const EGLint hints[COLOR_ATTRIBUTES] = {
        EGL_YUV_COLOR_SPACE_HINT_EXT,
        matrices[color->matrix],
        EGL_SAMPLE_RANGE_HINT_EXT,
        color->range == VGB_YUV_RANGE_FULL ? EGL_YUV_FULL_RANGE_EXT : EGL_YUV_NARROW_RANGE_EXT,
        EGL_YUV_CHROMA_HORIZONTAL_SITING_HINT_EXT,
        is_sited_left(color->siting) ? EGL_YUV_CHROMA_SITING_0_EXT : EGL_YUV_CHROMA_SITING_0_5_EXT,
        EGL_YUV_CHROMA_VERTICAL_SITING_HINT_EXT,
        is_sited_top(color->siting) ? EGL_YUV_CHROMA_SITING_0_EXT : EGL_YUV_CHROMA_SITING_0_5_EXT};
    memcpy(attributes, hints, sizeof hints);
    return COLOR_ATTRIBUTES;
}

static vgb_result create_image(const struct gl *gl, const vgb_dma_buf *dma_buf, EGLImageKHR *out) {
#define PLANE(n)                                                                                                       \
    {                                                                                                                  \
        EGL_DMA_BUF_PLANE##n##_FD_EXT, EGL_DMA_BUF_PLANE##n##_OFFSET_EXT, EGL_DMA_BUF_PLANE##n##_PITCH_EXT,            \
            EGL_DMA_BUF_PLANE##n##_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE##n##_MODIFIER_HI_EXT                             \
    }
    static const EGLint names[VGB_MAX_PLANES][5] = {PLANE(0), PLANE(1), PLANE(2), PLANE(3)};
    EGLint attributes[2 * (3 + 5 * VGB_MAX_PLANES) + 1 + COLOR_ATTRIBUTES] = {EGL_WIDTH,
                                                                              (EGLint)dma_buf->width,
                                                                              EGL_HEIGHT,
                                                                              (EGLint)dma_buf->height,
                                                                              EGL_LINUX_DRM_FOURCC_EXT,
                                                                              (EGLint)dma_buf->fourcc};
    size_t used = 6;
    /* A driver that lists no modifiers may refuse to be given one. */
    EGLint listed = 0;
    if (gl->has_modifiers && !eglQueryDmaBufModifiersEXT(gl->display, (EGLint)dma_buf->fourcc, 0, NULL, NULL, &listed))
        return vgb__egl_fail("eglQueryDmaBufModifiersEXT");
    const size_t per_plane = listed ? 5 : 3;
    for (uint32_t i = 0; i < dma_buf->plane_count; i++) {
        const vgb_plane *const plane = &dma_buf->planes[i];
        const uint32_t values[] = {(uint32_t)plane->fd, plane->offset, plane->stride, (uint32_t)dma_buf->modifier,
                                   (uint32_t)(dma_buf->modifier >> 32)};
        for (size_t j = 0; j < per_plane; j++) {
            attributes[used++] = names[i][j];
            attributes[used++] = (EGLint)values[j];
        }
    }
    used += add_color_hints(&dma_buf->color, attributes + used);
    attributes[used] = EGL_NONE;
    *out = eglCreateImageKHR(gl->display, EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT, NULL, attributes);
    /* Whatever the error: Mesa reports a stride or size that it dislikes as EGL_BAD_ALLOC. */
    return *out ? VGB_OK
                : REFUSE(GL, "eglCreateImageKHR refused the dma-buf, whose stride is %u, with EGL error 0x%04x",
                         dma_buf->planes[0].stride, (unsigned)eglGetError());
}

vgb_result vgb__egl_import(const struct gl *gl, struct gl_object *object, const vgb_dma_buf *dma_buf,
                           bool is_external_only) {
    TRY(create_image(gl, dma_buf, &object->egl_image));
    object->target = is_external_only ? GL_TEXTURE_EXTERNAL_OES : GL_TEXTURE_2D;
    if (!object->name)
        glGenTextures(1, &object->name);
    TRY(vgb__gl_check("glGenTextures"));
    const struct texture_binding binding = vgb__gl_borrow_texture_unit(object->target, object->name);
    if (gl->has_image_storage && !is_external_only) {
        glEGLImageTargetTexStorageEXT(object->target, object->egl_image, NULL);
    } else {
        glEGLImageTargetTexture2DOES(object->target, object->egl_image);
        /* As complete with one level as immutable storage is. */
        if (!is_external_only)
            glTexParameteri(object->target, GL_TEXTURE_MAX_LEVEL, 0);
    }
    vgb__gl_return_texture_unit(&binding);
    return vgb__gl_check("binding an EGLImage to a texture");
}
