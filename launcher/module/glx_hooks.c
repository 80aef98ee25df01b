/* The hooks of the GLX vendor. */
#include "current.h"
#include "endings.h"
#include "extensions.h"
#include "frames.h"
#include "glx_windows.h"
#include "settings.h"

#include <glvnd/libglxabi.h>

/* Most GLX calls do not tell which vendor they are for, so only the first vendor is wrapped. A second vendor needs an X
 * server whose screens have different drivers. */
static const struct vendor *vendor;

/* NULL for a drawable that the driver has itself. Release the result. */
static struct window *find_served(Display *display, GLXDrawable drawable) {
    struct window *const window = find_window(display, drawable);
    if (!window || !window->is_plain)
        return window;
    release_window(window);
    return NULL;
}

static Bool make_context_current(Display *display, GLXDrawable draw, GLXDrawable read, GLXContext context) {
    if (context && !current.depth) {
        notice_glx_drawable(vendor, display, draw, context);
        notice_glx_drawable(vendor, display, read, context);
    }
    return make_current_for_program(&(const struct binding){vendor, display, context, draw, read});
}

static Bool make_current(Display *display, GLXDrawable drawable, GLXContext context) {
    return make_context_current(display, drawable, drawable, context);
}

static GLXWindow create_window(Display *display, GLXFBConfig config, Window id, const int *attributes) {
    const GLXWindow handle = REAL(vendor, glXCreateWindow)(display, config, id, attributes);
    if (handle && !current.depth)
        add_glx_window(vendor, display, config, id, handle);
    return handle;
}

static void destroy_window(Display *display, GLXWindow handle) {
    struct window *const window = find_window(display, handle);
    if (window)
        end_window(window);
    release_window(window);
    REAL(vendor, glXDestroyWindow)(display, handle);
}

static void destroy_context(Display *display, GLXContext context) {
    if (context && !current.depth)
        end_context(display, context);
    REAL(vendor, glXDestroyContext)(display, context);
}

static void swap_buffers(Display *display, GLXDrawable drawable) {
    struct window *const window = find_window(display, drawable);
    if (!window || !swap_window(window))
        REAL(vendor, glXSwapBuffers)(display, window ? window->plain_drawable : drawable);
    release_window(window);
}

static void copy_sub_buffer(Display *display, GLXDrawable drawable, int x, int y, int width, int height) {
    struct window *const window = find_served(display, drawable);
    if (!window)
        REAL(vendor, glXCopySubBufferMESA)(display, drawable, x, y, width, height);
    else if (width > 0 && height > 0)
        copy_to_front(window, (VkRect2D){{x, y}, {(uint32_t)width, (uint32_t)height}});
    release_window(window);
}

static void wait_gl(void) {
    if (!current.depth && current.draw.backing)
        flush_front(current.draw.window);
    REAL(vendor, glXWaitGL)();
}

static void swap_interval_ext(Display *display, GLXDrawable drawable, int interval) {
    struct window *const window = find_served(display, drawable);
    if (window)
        window->interval = interval;
    else
        REAL(vendor, glXSwapIntervalEXT)(display, drawable, interval);
    release_window(window);
}

static int swap_interval_sgi(int interval) {
    if (!current.draw.backing)
        return REAL(vendor, glXSwapIntervalSGI)(interval);
    if (interval <= 0)
        return GLX_BAD_VALUE;
    current.draw.window->interval = interval;
    return Success;
}

static int swap_interval_mesa(unsigned interval) {
    if (!current.draw.backing)
        return REAL(vendor, glXSwapIntervalMESA)(interval);
    if (interval > INT32_MAX)
        return GLX_BAD_VALUE;
    current.draw.window->interval = (int)interval;
    return Success;
}

static int get_swap_interval_mesa(void) {
    return current.draw.backing ? refreshes_of(current.draw.window) : REAL(vendor, glXGetSwapIntervalMESA)();
}

static bool answer_query(struct window *window, int name, unsigned *value) {
    int id = 0;
    switch (name) {
    case GLX_SWAP_INTERVAL_EXT:
        *value = (unsigned)refreshes_of(window);
        return true;
    case GLX_LATE_SWAPS_TEAR_EXT:
        *value = window->interval < 0;
        return true;
    case GLX_BACK_BUFFER_AGE_EXT:
        *value = (unsigned)buffer_age(window);
        return true;
    case GLX_FBCONFIG_ID:
        REAL(vendor, glXGetFBConfigAttrib)(window->display, window->config, GLX_FBCONFIG_ID, &id);
        *value = (unsigned)id;
        return true;
    default:
        return false;
    }
}

static void query_drawable(Display *display, GLXDrawable drawable, int name, unsigned *value) {
    struct window *const window = find_served(display, drawable);
    if (!window || !answer_query(window, name, value))
        REAL(vendor, glXQueryDrawable)(display, drawable, name, value);
    release_window(window);
}

static const char *query_extensions_string(Display *display, int screen) {
    return without_hidden_extensions(REAL(vendor, glXQueryExtensionsString)(display, screen));
}

static const struct hook hooks[] = {
    {"glXMakeCurrent", (any_function)make_current},
    {"glXMakeContextCurrent", (any_function)make_context_current},
    {"glXCreateWindow", (any_function)create_window},
    {"glXDestroyWindow", (any_function)destroy_window},
    {"glXDestroyContext", (any_function)destroy_context},
    {"glXSwapBuffers", (any_function)swap_buffers},
    {"glXCopySubBufferMESA", (any_function)copy_sub_buffer},
    {"glXWaitGL", wait_gl},
    {"glXSwapIntervalEXT", (any_function)swap_interval_ext},
    {"glXSwapIntervalSGI", (any_function)swap_interval_sgi},
    {"glXSwapIntervalMESA", (any_function)swap_interval_mesa},
    {"glXGetSwapIntervalMESA", (any_function)get_swap_interval_mesa},
    {"glXQueryDrawable", (any_function)query_drawable},
    {"glXQueryExtensionsString", (any_function)query_extensions_string},
    {NULL, NULL},
};

/* The audit library calls this in place of the driver's entry point. */
EXPORTED Bool vgb_run_wrap_glx(__PFNGLXMAINPROC real, uint32_t version, const __GLXapiExports *exports,
                               __GLXvendorInfo *handle, __GLXapiImports *imports);

Bool vgb_run_wrap_glx(__PFNGLXMAINPROC real, uint32_t version, const __GLXapiExports *exports, __GLXvendorInfo *handle,
                      __GLXapiImports *imports) {
    if (!real(version, exports, handle, imports))
        return False;
    if (!imports->getProcAddress)
        return True;
    if (vendor) {
        report_plain_gl("this program uses a second GLX driver");
        return True;
    }
    struct vendor *const added = add_vendor((lookup_function)(any_function)imports->getProcAddress, exports);
    if (!added)
        return True;
    added->api = &glx_api;
    added->hooks = hooks;
    vendor = added;
    imports->getProcAddress = (__typeof__(imports->getProcAddress))(any_function)added->hooked_lookup;
    /* NVIDIA would rewrite libglvnd's GL functions to jump straight into the driver, past the hooks. */
    imports->isPatchSupported = NULL;
    imports->initiatePatch = NULL;
    return True;
}
