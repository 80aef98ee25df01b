#include "egl.h"

#include <stdlib.h>

static EGLDisplay display;

static EGLint attribute_of(EGLConfig config, EGLint name) {
    EGLint value = 0;
    assert_true(eglGetConfigAttrib(display, config, name, &value));
    return value;
}

static EGLConfig choose_config(struct wishes wishes) {
    /* clang-format off */
    const EGLint attributes[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8,
                                 EGL_SAMPLES, wishes.is_multisampled ? 4 : 0, EGL_NONE};
    /* clang-format on */
    EGLConfig configs[256];
    EGLint count = 0;
    assert_true(eglChooseConfig(display, attributes, configs, COUNT_OF(configs), &count));
    for (EGLint i = 0; i < count; i++)
        if (attribute_of(configs[i], EGL_RED_SIZE) == 8 &&
            attribute_of(configs[i], EGL_ALPHA_SIZE) == (wishes.has_no_alpha ? 0 : 8) &&
            can_use_visual(attribute_of(configs[i], EGL_NATIVE_VISUAL_ID)))
            return configs[i];
    fail_msg("EGL has no such configuration");
    return NULL;
}

struct gl_window *open_window(struct wishes wishes) {
    if (!display) {
        display = open_native_display();
        assert_true(eglInitialize(display, NULL, NULL));
    }
    struct gl_window *const window = allocate(1, sizeof *window);
    const EGLint attributes[] = {wishes.is_srgb ? EGL_GL_COLORSPACE : EGL_NONE, EGL_GL_COLORSPACE_SRGB, EGL_NONE};
    window->wishes = wishes;
    window->config = choose_config(wishes);
    open_native_window(window, attribute_of(window->config, EGL_NATIVE_VISUAL_ID));
    window->surface = eglCreateWindowSurface(display, window->config, window->native, attributes);
    assert_non_null(window->surface);
    /* A window takes one surface. */
    assert_null(eglCreateWindowSurface(display, window->config, window->native, attributes));
    assert_int_equal(eglGetError(), EGL_BAD_ALLOC);
    return window;
}

void close_window(struct gl_window *window) {
    assert_true(eglDestroySurface(display, window->surface));
    close_native_window(window);
    free(window);
}

void close_display(void) {
    if (!display)
        return;
    assert_true(eglTerminate(display));
    assert_true(eglReleaseThread());
    display = EGL_NO_DISPLAY;
    close_native_display();
}

void *create_context(const struct gl_window *window) {
    const EGLint attributes[] = {window->wishes.is_es ? EGL_CONTEXT_MAJOR_VERSION : EGL_NONE, 3, EGL_NONE};
    assert_true(eglBindAPI(window->wishes.is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API));
    return eglCreateContext(display, window->config, EGL_NO_CONTEXT, attributes);
}

void destroy_context(void *context) {
    assert_true(eglDestroyContext(display, context));
}

void make_current(const struct gl_window *window, void *context) {
    EGLSurface surface = window ? window->surface : EGL_NO_SURFACE;
    assert_true(eglMakeCurrent(display, surface, surface, context));
}

bool is_current(const struct gl_window *window) {
    return eglGetCurrentSurface(EGL_DRAW) == window->surface && eglGetCurrentSurface(EGL_READ) == window->surface;
}

/* Every other frame names its damage. Software EGL lists no extension for that, so libepoxy would not call it. */
void swap(const struct gl_window *window) {
    static _Thread_local unsigned swaps;
    const PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap_with_damage =
        (PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC)eglGetProcAddress("eglSwapBuffersWithDamageKHR");
    EGLint damage[] = {0, 0, 4096, 4096};
    assert_true(swaps++ % 2 ? swap_with_damage(display, window->surface, damage, 1)
                            : eglSwapBuffers(display, window->surface));
    assert_int_equal(eglGetError(), EGL_SUCCESS);
}

void set_swap_interval(const struct gl_window *window, int interval) {
    (void)window;
    assert_true(eglSwapInterval(display, interval));
}

static EGLint query(const struct gl_window *window, EGLint name) {
    EGLint value = -1;
    assert_true(eglQuerySurface(display, window->surface, name, &value));
    return value;
}

int query_buffer_age(const struct gl_window *window) {
    return query(window, EGL_BUFFER_AGE_EXT);
}

VkExtent2D query_extent(const struct gl_window *window) {
    return (VkExtent2D){(uint32_t)query(window, EGL_WIDTH), (uint32_t)query(window, EGL_HEIGHT)};
}

bool make_pbuffer_current(const struct gl_window *like, void *context, VkExtent2D extent) {
    if (!(attribute_of(like->config, EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT))
        return false;
    const EGLint attributes[] = {EGL_WIDTH, (EGLint)extent.width, EGL_HEIGHT, (EGLint)extent.height, EGL_NONE};
    EGLSurface pbuffer = eglCreatePbufferSurface(display, like->config, attributes);
    assert_true(eglMakeCurrent(display, pbuffer, pbuffer, context));
    return true;
}
