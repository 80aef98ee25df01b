/* Facts about a GL context, which hold for its share group.
 *
 * libepoxy aborts on a function that the context lacks, so every call outside GL 3.2 and GLES 3.0 is behind a fact
 * here. */
#ifndef VGB_GL_CONTEXT_H
#define VGB_GL_CONTEXT_H

#include "base/log.h"
#include "gl/marker.h"

#define EGL_NO_X11
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <stdbool.h>

enum {
    MAX_GL_DEVICES = 8,
    MAX_YUV_PROGRAMS = 32,
    YUV_VALUE_COUNT = 28
};

typedef void (*angle_storage_2d)(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height,
                                 GLuint memory, GLuint64 offset, GLbitfield create_flags, GLbitfield usage_flags,
                                 const void *create_info_chain);

/* See gl/yuv_shaders.h. */
struct yuv_program {
    GLuint name;
    uint32_t shader;
    float values[YUV_VALUE_COUNT];
};

struct gl {
    void *context;      /* the first, which may be gone; NULL on a bridge with only Vulkan */
    EGLDisplay display; /* EGL_NO_DISPLAY under GLX */
    struct marker share_group;
    bool is_es;
    int version; /* 45 for 4.5 */
    char renderer[256];
    char version_text[256];

    uint8_t driver_uuid[VK_UUID_SIZE];
    uint8_t device_uuids[MAX_GL_DEVICES][VK_UUID_SIZE];
    uint32_t device_count;

    /* The first extension that is missing for each, or NULL. */
    const char *memory_fd_needs;
    const char *semaphore_fd_needs;
    const char *dma_buf_needs;
    const char *native_fence_needs;

    uint32_t state_features; /* see gl/state_features.h */
    bool has_semaphores;
    bool has_modifiers;
    bool has_image_storage;
    bool has_external_textures;
    bool has_views;
    bool has_labels;
    bool has_vertex_arrays;
    bool has_copy_image;
    bool has_tiling_query;
    bool keeps_private_contexts; /* for QUIRK_DESTROYED_CONTEXT_CRASHES */
    angle_storage_2d storage_with_flags;
    struct yuv_program yuv_programs[MAX_YUV_PROGRAMS];
    uint32_t yuv_links;
    GLuint yuv_samplers[2];
};

vgb_result vgb__gl_init(struct gl *gl, const struct logger *logger);
vgb_driver_info vgb__gl_driver_info(const struct gl *gl);

/* Fills in only renderer and version_text. False if the current context does not answer. */
bool vgb__gl_read_names(struct gl *gl);

/* Lets the functions below know the share group again. It leaves an object there until vgb__gl_finish_using. */
vgb_result vgb__gl_start_using(struct gl *gl);
void vgb__gl_finish_using(struct gl *gl);

/* This thread's context under gl's window system, of whatever share group; or NULL. */
const void *vgb__gl_current_context(const struct gl *gl);

/* This thread's context under either window system, or NULL. */
const void *vgb__gl_any_current_context(void);
bool vgb__gl_has_glx_context(void);

/* Whether a context of the share group is current. */
bool vgb__gl_is_current(const struct gl *gl);
vgb_result vgb__gl_require_current(const struct gl *gl);

/* Whether eglTerminate has ended the current context. */
bool vgb__gl_is_terminated(const struct gl *gl);

/* Whether the context is at least this version (0: never) or lists extension (NULL: none). */
bool vgb__gl_has(const struct gl *gl, int desktop_version, int es_version, const char *extension);

/* Whether opaque fds with these UUIDs could be this context's. */
bool vgb__gl_may_match(const struct gl *gl, const uint8_t *device_uuid, const uint8_t *driver_uuid);

/* Clears errors that are not ours, so that vgb__gl_check reports only what follows. */
void vgb__gl_clear_errors(const struct logger *logger);
vgb_result vgb__gl_check(const char *what);
const char *vgb__egl_error_name(EGLint error);
vgb_result vgb__egl_fail(const char *function);

static inline GLint gl_integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

/* GLES has KHR_debug's functions without their suffix only from 3.2, and libepoxy would pick those regardless. */
static inline bool gl_has_khr_suffix(const struct gl *gl) {
    return gl->is_es && gl->version < 32;
}

#endif
