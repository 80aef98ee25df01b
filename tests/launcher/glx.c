/* gl_window.h in GLX. */
#include "x11_window.h"

#include <epoxy/glx.h>
#include <stdlib.h>

struct gl_window {
    struct wishes wishes;
    GLXFBConfig config;
    Window id;
    GLXDrawable drawable;
};

static int attribute_of(GLXFBConfig config, int name) {
    int value = 0;
    glXGetFBConfigAttrib(x11_display(), config, name, &value);
    return value;
}

static bool fits(GLXFBConfig config, struct wishes wishes) {
    XVisualInfo *const visual = glXGetVisualFromFBConfig(x11_display(), config);
    const bool is_opaque = visual && visual->depth == 24;
    XFree(visual);
    return is_opaque && attribute_of(config, GLX_RED_SIZE) == 8 &&
           attribute_of(config, GLX_ALPHA_SIZE) == (wishes.has_no_alpha ? 0 : 8) &&
           (!wishes.is_srgb || attribute_of(config, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB));
}

static GLXFBConfig choose_config(struct wishes wishes) {
    /* clang-format off */
    const int attributes[] = {GLX_DOUBLEBUFFER, !wishes.is_single_buffered, GLX_DEPTH_SIZE, 24, GLX_STENCIL_SIZE, 8,
                              GLX_SAMPLES, wishes.is_multisampled ? 4 : 0,
                              GLX_ACCUM_RED_SIZE, wishes.has_accumulation ? 16 : 0, None};
    /* clang-format on */
    int count = 0;
    GLXFBConfig *const configs = glXChooseFBConfig(x11_display(), 0, attributes, &count);
    GLXFBConfig found = NULL;
    for (int i = 0; i < count && !found; i++)
        found = fits(configs[i], wishes) ? configs[i] : NULL;
    XFree(configs);
    assert_non_null(found);
    return found;
}

struct gl_window *open_window(struct wishes wishes) {
    struct gl_window *const window = allocate(1, sizeof *window);
    window->wishes = wishes;
    window->config = choose_config(wishes);
    window->id = x11_create_window((VisualID)attribute_of(window->config, GLX_VISUAL_ID));
    window->drawable =
        wishes.has_glx_window ? glXCreateWindow(x11_display(), window->config, window->id, NULL) : window->id;
    return window;
}

void close_window(struct gl_window *window) {
    if (window->wishes.has_glx_window)
        glXDestroyWindow(x11_display(), window->drawable);
    XDestroyWindow(x11_display(), window->id);
    free(window);
}

void close_display(void) {
    x11_close_display();
}

void *create_context(const struct gl_window *window) {
    const int es[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 3, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT,
                      None};
    return window->wishes.is_es ? glXCreateContextAttribsARB(x11_display(), window->config, NULL, True, es)
                                : glXCreateNewContext(x11_display(), window->config, GLX_RGBA_TYPE, NULL, True);
}

void destroy_context(void *context) {
    glXDestroyContext(x11_display(), context);
}

void make_current(const struct gl_window *window, void *context) {
    assert_true(glXMakeCurrent(x11_display(), window ? window->drawable : None, context));
}

bool is_current(const struct gl_window *window) {
    return glXGetCurrentDrawable() == window->drawable && glXGetCurrentReadDrawable() == window->drawable;
}

void swap(const struct gl_window *window) {
    glXSwapBuffers(x11_display(), window->drawable);
}

/* Software GLX lists no extension for this, so libepoxy would not call it. */
void set_swap_interval(const struct gl_window *window, int interval) {
    ((PFNGLXSWAPINTERVALEXTPROC)glXGetProcAddressARB((const GLubyte *)"glXSwapIntervalEXT"))(
        x11_display(), window->drawable, interval);
}

static unsigned query(const struct gl_window *window, int name) {
    unsigned value = UINT32_MAX;
    glXQueryDrawable(x11_display(), window->drawable, name, &value);
    return value;
}

int query_buffer_age(const struct gl_window *window) {
    return (int)query(window, GLX_BACK_BUFFER_AGE_EXT);
}

VkExtent2D query_extent(const struct gl_window *window) {
    return (VkExtent2D){query(window, GLX_WIDTH), query(window, GLX_HEIGHT)};
}

void resize(struct gl_window *window, VkExtent2D extent) {
    x11_resize(window->id, extent);
}

struct shot look(const struct gl_window *window) {
    return x11_look(window->id);
}

bool make_pbuffer_current(const struct gl_window *like, void *context, VkExtent2D extent) {
    const int attributes[] = {GLX_PBUFFER_WIDTH, (int)extent.width, GLX_PBUFFER_HEIGHT, (int)extent.height, None};
    assert_true(glXMakeCurrent(x11_display(), glXCreatePbuffer(x11_display(), like->config, attributes), context));
    return true;
}
