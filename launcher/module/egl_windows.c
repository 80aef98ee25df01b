#include "egl_windows.h"

#include "egl_displays.h"
#include "endings.h"
#include "settings.h"

#include <EGL/eglext.h>
#include <stdlib.h>
#include <string.h>

#define GLVND(name) ((__typeof__(&(name)))loaded_function("libEGL.so.1", #name))

static EGLint attribute_of(const struct vendor *vendor, EGLDisplay display, EGLConfig config, EGLint name) {
    EGLint value = 0;
    return REAL(vendor, eglGetConfigAttrib)(display, config, name, &value) ? value : 0;
}

static EGLint wish_for(const EGLint *attributes, EGLint name, EGLint usual) {
    for (const EGLint *at = attributes; *at != EGL_NONE; at += 2)
        if (at[0] == name)
            usual = at[1];
    return usual;
}

static EGLSurface create_window_surface(const struct window *window, uintptr_t native) {
    EGLSurface surface = REAL(window->vendor, eglCreateWindowSurface)(window->display, window->config,
                                                                      (EGLNativeWindowType)native, window->attributes);
    if (surface && window->swap_behavior)
        REAL(window->vendor, eglSurfaceAttrib)(window->display, surface, EGL_SWAP_BEHAVIOR, window->swap_behavior);
    return surface;
}

static EGLSurface create_pbuffer(const struct window *window, VkExtent2D extent) {
    const EGLint color_space = wish_for(window->attributes, EGL_GL_COLORSPACE, EGL_NONE);
    /* clang-format off */
    const EGLint attributes[] = {EGL_WIDTH, (EGLint)extent.width, EGL_HEIGHT, (EGLint)extent.height,
                                 color_space == EGL_NONE ? EGL_NONE : EGL_GL_COLORSPACE, color_space, EGL_NONE};
    /* clang-format on */
    return REAL(window->vendor, eglCreatePbufferSurface)(window->display, window->config, attributes);
}

static bool create_backing(const struct window *window, struct backing *backing) {
    const struct window_system *const system = window->native->system;
    if (prefers_pbuffers(REAL(window->vendor, eglQueryString)(window->display, EGL_VENDOR)) &&
        (attribute_of(window->vendor, window->display, window->config, EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT) &&
        (backing->drawable = (uintptr_t)create_pbuffer(window, backing->extent)) != 0)
        return true;
    backing->twin = system->create_twin(window->native, backing->extent);
    backing->drawable = backing->twin ? (uintptr_t)create_window_surface(window, backing->twin) : 0;
    if (backing->twin && !backing->drawable)
        system->destroy_twin(window->native, backing->twin);
    return backing->drawable != 0;
}

static void destroy_backing(const struct window *window, const struct backing *backing, bool is_display_closing) {
    (void)is_display_closing;
    REAL(window->vendor, eglDestroySurface)(window->display, (EGLSurface)backing->drawable);
    if (backing->twin)
        window->native->system->destroy_twin(window->native, backing->twin);
}

static uintptr_t open_plain(const struct window *window) {
    return (uintptr_t)create_window_surface(window, window->native->handle);
}

static void set_plain_interval(const struct window *window) {
    REAL(window->vendor, eglSwapInterval)(window->display, window->interval);
}

static void close_plain(const struct window *window) {
    REAL(window->vendor, eglDestroySurface)(window->display, (EGLSurface)window->plain_drawable);
}

static bool bind(const struct binding *binding) {
    return REAL(binding->vendor, eglMakeCurrent)(binding->display, (EGLSurface)binding->draw, (EGLSurface)binding->read,
                                                 binding->context);
}

static bool make_current(const struct binding *binding) {
    return GLVND(eglMakeCurrent)(binding->display, (EGLSurface)binding->draw, (EGLSurface)binding->read,
                                 binding->context);
}

static void *create_context(const struct window *window) {
    const bool is_es = GLVND(eglQueryAPI)() == EGL_OPENGL_ES_API;
    const EGLint attributes[] = {is_es ? EGL_CONTEXT_MAJOR_VERSION : EGL_NONE, 3, EGL_NONE};
    return GLVND(eglCreateContext)(window->display, window->config, EGL_NO_CONTEXT, attributes);
}

static void destroy_context(const struct window *window, void *context) {
    REAL(window->vendor, eglDestroyContext)(window->display, context);
}

const struct api egl_api = {.create_backing = create_backing,
                            .destroy_backing = destroy_backing,
                            .open_plain = open_plain,
                            .set_plain_interval = set_plain_interval,
                            .close_plain = close_plain,
                            .bind = bind,
                            .make_current = make_current,
                            .create_context = create_context,
                            .destroy_context = destroy_context};

static bool is_on_native(const struct window *window, const void *key) {
    const struct binding *const name = key;
    return window->display == name->display && !window->is_lost && window->native->handle == name->draw;
}

bool has_egl_window(EGLDisplay display, uintptr_t native_window) {
    struct window *const window =
        find_window_if(is_on_native, &(const struct binding){.display = display, .draw = native_window});
    release_window(window);
    return window != NULL;
}

static struct traits traits_of(const struct vendor *vendor, EGLDisplay display, EGLConfig config,
                               const EGLint *attributes) {
    return (struct traits){.red_bits = attribute_of(vendor, display, config, EGL_RED_SIZE),
                           .samples = attribute_of(vendor, display, config, EGL_SAMPLES),
                           .has_alpha = attribute_of(vendor, display, config, EGL_ALPHA_SIZE) > 0 &&
                                        !wish_for(attributes, EGL_PRESENT_OPAQUE_EXT, EGL_FALSE),
                           .has_depth = attribute_of(vendor, display, config, EGL_DEPTH_SIZE) > 0,
                           .is_double_buffered = true};
}

static const char *objection_to(const EGLint *attributes) {
    const EGLint color_space = wish_for(attributes, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR);
    if (color_space != EGL_GL_COLORSPACE_LINEAR && color_space != EGL_GL_COLORSPACE_SRGB)
        return "its colour space is neither linear nor sRGB";
    return wish_for(attributes, EGL_PROTECTED_CONTENT_EXT, EGL_FALSE) ? "its contents are protected" : NULL;
}

EGLSurface add_egl_window(const struct vendor *vendor, EGLDisplay display, EGLConfig config, uintptr_t native_window,
                          EGLint *attributes) {
    const bool is_valid =
        native_window && (attribute_of(vendor, display, config, EGL_SURFACE_TYPE) & EGL_WINDOW_BIT) != 0;
    const char *const objection = is_valid ? objection_to(attributes) : NULL;
    struct native *const native = is_valid && !objection ? open_egl_native(display, native_window) : NULL;
    if (objection)
        report_plain_gl(objection);
    if (!native) {
        free(attributes);
        return EGL_NO_SURFACE;
    }
    struct window *const window =
        add_window(&(const struct window){.vendor = vendor,
                                          .display = display,
                                          .config = config,
                                          .attributes = attributes,
                                          .traits = traits_of(vendor, display, config, attributes),
                                          .native = native});
    struct backing *const backing = window ? take_backing(window, true) : NULL;
    if (backing)
        release_backing(window, backing);
    else if (window)
        end_window(window);
    release_window(window);
    return backing ? window : EGL_NO_SURFACE;
}
