#include "gl/context.h"

#include "base/fd_limit.h"
#include "base/uuid.h"
#include "gl/state.h"
#include "gl/state_features.h"

#include <dlfcn.h>
#include <epoxy/glx.h>

/* A lost context can report errors without end. */
enum {
    MAX_PENDING_ERRORS = 16
};

/* libepoxy aborts if it has to open a library that is not installed. One that is not loaded has no context. */
static bool is_loaded(const char *name) {
    void *const library = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (library)
        dlclose(library);
    return library != NULL;
}

bool vgb__gl_has_glx_context(void) {
    return (is_loaded("libGLX.so.0") || is_loaded("libGL.so.1")) && glXGetCurrentContext();
}

static bool has_egl_context(void) {
    return is_loaded("libEGL.so.1") && eglGetCurrentContext();
}

const void *vgb__gl_any_current_context(void) {
    if (has_egl_context())
        return eglGetCurrentContext();
    return vgb__gl_has_glx_context() ? glXGetCurrentContext() : NULL;
}

static vgb_result find_context(struct gl *gl) {
    if (has_egl_context() && (gl->context = eglGetCurrentContext()) != NULL)
        gl->display = eglGetCurrentDisplay();
    else if (vgb__gl_has_glx_context())
        gl->context = glXGetCurrentContext();
    if (!gl->context)
        return FAIL(VGB_ERROR_WRONG_CONTEXT, "no GL context is current on this thread; make an EGL or GLX context "
                                             "current, or call vgb_headless_create");
    return VGB_OK;
}

vgb_result vgb__gl_start_using(struct gl *gl) {
    vgb__gl_mark_share_group(&gl->share_group);
    TRY(vgb__gl_check("glCreateShader"));
    return gl->share_group.name ? VGB_OK : FAIL(VGB_ERROR_DRIVER, "glCreateShader gave no name");
}

void vgb__gl_finish_using(struct gl *gl) {
    if (!vgb__gl_is_current(gl))
        return;
    for (size_t i = 0; i < COUNT_OF(gl->yuv_programs); i++)
        if (gl->yuv_programs[i].name)
            glDeleteProgram(gl->yuv_programs[i].name);
    if (gl->yuv_samplers[0])
        glDeleteSamplers(COUNT_OF(gl->yuv_samplers), gl->yuv_samplers);
    vgb__gl_unmark_share_group(&gl->share_group);
}

const void *vgb__gl_current_context(const struct gl *gl) {
    if (!gl->context)
        return NULL;
    return gl->display ? eglGetCurrentContext() : (void *)glXGetCurrentContext();
}

/* A context stays current through eglTerminate, but libepoxy aborts on any function that it has yet to look up. */
bool vgb__gl_is_terminated(const struct gl *gl) {
    if (!gl->display || !eglGetCurrentContext() || eglQueryString(eglGetCurrentDisplay(), EGL_VERSION))
        return false;
    (void)eglGetError();
    return true;
}

bool vgb__gl_is_current(const struct gl *gl) {
    return gl->share_group.name && vgb__gl_current_context(gl) && !vgb__gl_is_terminated(gl) &&
           vgb__gl_is_marked_share_group(&gl->share_group);
}

/* After a reset, every command but glGetError does nothing and raises GL_CONTEXT_LOST, so no marker is found. */
static vgb_result check_not_lost(void) {
    vgb__gl_clear_errors(NULL);
    (void)glIsShader(0);
    if (glGetError() != GL_CONTEXT_LOST)
        return VGB_OK;
    return FAIL(VGB_ERROR_DEVICE_LOST, "the GL context was lost in a reset of the GPU; destroy this bridge and the "
                                       "context, and create new ones");
}

vgb_result vgb__gl_require_current(const struct gl *gl) {
    if (vgb__gl_is_current(gl))
        return VGB_OK;
    if (!gl->context)
        return FAIL(VGB_ERROR_UNSUPPORTED, "this bridge has no GL side (VGB_BRIDGE_VULKAN_ONLY)");
    if (vgb__gl_is_terminated(gl))
        return FAIL(VGB_ERROR_WRONG_CONTEXT, "eglTerminate has ended the current GL context");
    if (!vgb__gl_current_context(gl))
        return FAIL(VGB_ERROR_WRONG_CONTEXT,
                    "the bridge's GL context is not current on this thread, nor is one that shares with it");
    TRY(check_not_lost());
    return FAIL(VGB_ERROR_WRONG_CONTEXT,
                "another GL context is current on this thread, from outside the bridge's share group; if it replaces "
                "the bridge's, call vgb_bridge_move_to_current_context");
}

bool vgb__gl_has(const struct gl *gl, int desktop_version, int es_version, const char *extension) {
    const int needed = gl->is_es ? es_version : desktop_version;
    return (needed && gl->version >= needed) || (extension && epoxy_has_gl_extension(extension));
}

static const char *first_missing_gl(const char *first, const char *second) {
    return !epoxy_has_gl_extension(second) ? second : !epoxy_has_gl_extension(first) ? first : NULL;
}

static const char *missing_egl(const struct gl *gl, const char *extension) {
    if (!gl->display)
        return "an EGL context in place of GLX";
    return epoxy_has_egl_extension(gl->display, extension) ? NULL : extension;
}

static vgb_result check_basics(const struct gl *gl) {
    static const struct {
        int desktop_version;
        const char *extension;
    } needs[] = {
        {32, "GL_ARB_sync"},        {30, "GL_ARB_framebuffer_object"}, {30, "GL_ARB_map_buffer_range"},
        {31, "GL_ARB_copy_buffer"}, {42, "GL_ARB_texture_storage"},    {21, "GL_ARB_pixel_buffer_object"},
    };
    if (gl->is_es && gl->version < 30)
        return FAIL(VGB_ERROR_UNSUPPORTED, "the context is %s; ask for GLES 3 or later", gl->version_text);
    for (size_t i = 0; i < COUNT_OF(needs); i++)
        if (!vgb__gl_has(gl, needs[i].desktop_version, 30, needs[i].extension))
            return FAIL(VGB_ERROR_UNSUPPORTED, "the context (%s) lacks %s", gl->version_text, needs[i].extension);
    return VGB_OK;
}

static void read_extensions(struct gl *gl) {
    gl->memory_fd_needs = first_missing_gl("GL_EXT_memory_object", "GL_EXT_memory_object_fd");
    gl->semaphore_fd_needs = first_missing_gl("GL_EXT_semaphore", "GL_EXT_semaphore_fd");
    gl->has_image_storage = epoxy_has_gl_extension("GL_EXT_EGL_image_storage");
    gl->dma_buf_needs = missing_egl(gl, "EGL_EXT_image_dma_buf_import");
    if (!gl->dma_buf_needs && !gl->has_image_storage && !epoxy_has_gl_extension("GL_OES_EGL_image"))
        gl->dma_buf_needs = "GL_OES_EGL_image";
    gl->native_fence_needs = missing_egl(gl, "EGL_ANDROID_native_fence_sync");
    if (!gl->native_fence_needs)
        gl->native_fence_needs = missing_egl(gl, "EGL_KHR_wait_sync");

    gl->has_semaphores = epoxy_has_gl_extension("GL_EXT_semaphore");
    gl->has_modifiers = !missing_egl(gl, "EGL_EXT_image_dma_buf_import_modifiers");
    gl->has_external_textures = epoxy_has_gl_extension("GL_OES_EGL_image_external");
    gl->has_views = vgb__gl_has(gl, 43, 0, "GL_ARB_texture_view") || epoxy_has_gl_extension("GL_OES_texture_view") ||
                    epoxy_has_gl_extension("GL_EXT_texture_view");
    gl->has_labels = vgb__gl_has(gl, 43, 32, "GL_KHR_debug");
    gl->has_vertex_arrays = vgb__gl_has(gl, 30, 30, "GL_ARB_vertex_array_object");
    gl->has_copy_image = vgb__gl_has(gl, 43, 32, gl->is_es ? "GL_EXT_copy_image" : "GL_ARB_copy_image");
    gl->has_tiling_query = !gl->memory_fd_needs && vgb__gl_has(gl, 43, 0, "GL_ARB_internalformat_query2");
    if (gl->display && epoxy_has_gl_extension("GL_ANGLE_memory_object_flags"))
        gl->storage_with_flags = (angle_storage_2d)eglGetProcAddress("glTexStorageMemFlags2DANGLE");
}

/* Mesa lists these extensions on any GLES, and has their functions from 3.2. */
static bool refuses_listed_functions(struct gl *gl) {
    if (!gl->is_es || gl->version >= 32)
        return false;
    (void)(gl->has_semaphores ? glIsSemaphoreEXT(0) : glIsMemoryObjectEXT(0));
    if (glGetError() != GL_INVALID_OPERATION)
        return false;
    gl->memory_fd_needs = gl->semaphore_fd_needs = "GLES 3.2, below which this driver lists GL_EXT_memory_object_fd "
                                                   "but refuses its functions; ask for GLES 3.2 or desktop GL";
    gl->has_semaphores = false;
    return true;
}

static void read_uuids(struct gl *gl) {
    if ((!gl->has_semaphores && !epoxy_has_gl_extension("GL_EXT_memory_object")) || refuses_listed_functions(gl))
        return;
    /* ANGLE leaves the UUIDs at zero, and raises an error if asked how many there are. */
    glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, 0, gl->device_uuids[0]);
    const GLint count = uuid_is_known(gl->device_uuids[0]) ? gl_integer(GL_NUM_DEVICE_UUIDS_EXT) : 0;
    gl->device_count = count < 0 ? 0 : count > MAX_GL_DEVICES ? MAX_GL_DEVICES : (uint32_t)count;
    for (uint32_t i = 1; i < gl->device_count; i++)
        glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, i, gl->device_uuids[i]);
    glGetUnsignedBytevEXT(GL_DRIVER_UUID_EXT, gl->driver_uuid);
    /* A driver that lists the extension and refuses the query leaves the UUIDs unknown. */
    vgb__gl_clear_errors(NULL);
}

bool vgb__gl_read_names(struct gl *gl) {
    const GLubyte *const renderer = glGetString(GL_RENDERER);
    const GLubyte *const version = glGetString(GL_VERSION);
    if (!renderer || !version)
        return false;
    (void)snprintf(gl->renderer, sizeof gl->renderer, "%s", (const char *)renderer);
    (void)snprintf(gl->version_text, sizeof gl->version_text, "%s", (const char *)version);
    return true;
}

vgb_result vgb__gl_init(struct gl *gl, const struct logger *logger) {
    *gl = (struct gl){0};
    TRY(find_context(gl));
    vgb__gl_clear_errors(logger);
    if (!vgb__gl_read_names(gl)) {
        TRY(check_not_lost());
        return FAIL(VGB_ERROR_WRONG_CONTEXT, "the current GL context does not answer glGetString");
    }
    gl->is_es = !epoxy_is_desktop_gl();
    gl->version = epoxy_gl_version();
    TRY(check_basics(gl));
    TRY(vgb__gl_check_executing());
    read_extensions(gl);
    gl->state_features = vgb__gl_find_state_features(gl);
    read_uuids(gl);
    return VGB_OK;
}

vgb_driver_info vgb__gl_driver_info(const struct gl *gl) {
    vgb_driver_info info = {.name = gl->renderer, .version = gl->version_text};
    memcpy(info.device_uuid, gl->device_uuids[0], VK_UUID_SIZE);
    memcpy(info.driver_uuid, gl->driver_uuid, VK_UUID_SIZE);
    return info;
}

bool vgb__gl_may_match(const struct gl *gl, const uint8_t *device_uuid, const uint8_t *driver_uuid) {
    bool has_device = gl->device_count == 0;
    for (uint32_t i = 0; i < gl->device_count; i++)
        has_device |= uuids_may_match(gl->device_uuids[i], device_uuid);
    return has_device && uuids_may_match(gl->driver_uuid, driver_uuid);
}

void vgb__gl_clear_errors(const struct logger *logger) {
    GLenum error = GL_NO_ERROR;
    for (int i = 0; i < MAX_PENDING_ERRORS && (error = glGetError()) != GL_NO_ERROR; i++)
        if (logger)
            vgb__log(logger, VGB_LOG_WARNING, "cleared GL error 0x%04x, which was pending before this call", error);
}

vgb_result vgb__gl_check(const char *what) {
    const GLenum error = glGetError();
    if (error == GL_NO_ERROR)
        return VGB_OK;
    vgb__gl_clear_errors(NULL);
    if (error == GL_OUT_OF_MEMORY)
        return vgb__set_error(VGB_OBJECTOR_GL, "%s raised GL_OUT_OF_MEMORY", what), VGB_ERROR_OUT_OF_MEMORY;
    if (error == GL_CONTEXT_LOST)
        return FAIL(VGB_ERROR_DEVICE_LOST, "%s raised GL_CONTEXT_LOST", what);
    const char *const name = error == GL_INVALID_ENUM        ? "GL_INVALID_ENUM"
                             : error == GL_INVALID_VALUE     ? "GL_INVALID_VALUE"
                             : error == GL_INVALID_OPERATION ? "GL_INVALID_OPERATION"
                                                             : "an error";
    return REFUSE(GL, "%s raised %s (0x%04x)", what, name, error);
}

const char *vgb__egl_error_name(EGLint error) {
#define NAMED(name) [(name)-EGL_SUCCESS] = #name
    static const char *const names[] = {
        NAMED(EGL_NOT_INITIALIZED), NAMED(EGL_BAD_ACCESS),    NAMED(EGL_BAD_ALLOC),           NAMED(EGL_BAD_ATTRIBUTE),
        NAMED(EGL_BAD_CONFIG),      NAMED(EGL_BAD_CONTEXT),   NAMED(EGL_BAD_CURRENT_SURFACE), NAMED(EGL_BAD_DISPLAY),
        NAMED(EGL_BAD_MATCH),       NAMED(EGL_BAD_PARAMETER), NAMED(EGL_BAD_SURFACE),         NAMED(EGL_CONTEXT_LOST),
    };
    const size_t index = (size_t)error - EGL_SUCCESS;
    return index < COUNT_OF(names) && names[index] ? names[index] : "no known EGL error";
}

vgb_result vgb__egl_fail(const char *function) {
    const EGLint error = eglGetError();
    const vgb_result result = error == EGL_BAD_ALLOC ? VGB_ERROR_OUT_OF_MEMORY : VGB_ERROR_DRIVER;
    return vgb__blame_fd_limit(FAIL(result, "%s failed with %s", function, vgb__egl_error_name(error)));
}
