#include "glx_windows.h"

#include "endings.h"
#include "settings.h"
#include "x11.h"

#include <X11/Xlib-xcb.h>
#include <string.h>

#define GLVND(name) ((__typeof__(&(name)))loaded_function("libGLX.so.0", #name))

static int attribute_of(const struct vendor *vendor, Display *display, GLXFBConfig config, int name) {
    int value = 0;
    return REAL(vendor, glXGetFBConfigAttrib)(display, config, name, &value) == Success ? value : 0;
}

static GLXPbuffer create_pbuffer(const struct window *window, VkExtent2D extent) {
    /* clang-format off */
    const int attributes[] = {GLX_PBUFFER_WIDTH, (int)extent.width, GLX_PBUFFER_HEIGHT, (int)extent.height,
                              GLX_PRESERVED_CONTENTS, True, None};
    /* clang-format on */
    return REAL(window->vendor, glXCreatePbuffer)(window->display, window->config, attributes);
}

static bool create_backing(const struct window *window, struct backing *backing) {
    const struct vendor *const vendor = window->vendor;
    if (prefers_pbuffers(REAL(vendor, glXGetClientString)(window->display, GLX_VENDOR)) &&
        (attribute_of(vendor, window->display, window->config, GLX_DRAWABLE_TYPE) & GLX_PBUFFER_BIT)) {
        backing->drawable = create_pbuffer(window, backing->extent);
    } else if ((backing->twin = window->native->system->create_twin(window->native, backing->extent)) != 0) {
        /* Mesa frees an X window's buffers whenever it is not current, but a GLXWindow needs the exact visual. */
        const int visual = attribute_of(vendor, window->display, window->config, GLX_VISUAL_ID);
        backing->drawable = (xcb_visualid_t)visual == x11_visual(window->native)
                                ? REAL(vendor, glXCreateWindow)(window->display, window->config, backing->twin, NULL)
                                : backing->twin;
    }
    return backing->drawable != None;
}

/* The driver frees a drawable with its display, and may crash if the drawable is destroyed while it is current. */
static void destroy_backing(const struct window *window, const struct backing *backing, bool is_display_closing) {
    if (is_display_closing && backing->references > 1)
        return;
    if (!backing->twin)
        REAL(window->vendor, glXDestroyPbuffer)(window->display, backing->drawable);
    else if (backing->drawable != backing->twin)
        REAL(window->vendor, glXDestroyWindow)(window->display, backing->drawable);
    if (backing->twin)
        window->native->system->destroy_twin(window->native, backing->twin);
}

static uintptr_t open_plain(const struct window *window) {
    return window->handle;
}

static bool bind(const struct binding *binding) {
    return REAL(binding->vendor, glXMakeContextCurrent)(binding->display, binding->draw, binding->read,
                                                        binding->context);
}

static bool make_current(const struct binding *binding) {
    return GLVND(glXMakeContextCurrent)(binding->display, binding->draw, binding->read, binding->context);
}

/* libglvnd knows only the configurations that have passed through it, and so this asks it for them all. */
static void *create_context(const struct window *window) {
    int count = 0;
    for (int screen = 0; screen < XScreenCount(window->display); screen++)
        XFree(GLVND(glXGetFBConfigs)(window->display, screen, &count));
    const bool is_float =
        attribute_of(window->vendor, window->display, window->config, GLX_RENDER_TYPE) == GLX_RGBA_FLOAT_BIT_ARB;
    return GLVND(glXCreateNewContext)(window->display, window->config,
                                      is_float ? GLX_RGBA_FLOAT_TYPE_ARB : GLX_RGBA_TYPE, NULL, True);
}

static void destroy_context(const struct window *window, void *context) {
    GLVND(glXDestroyContext)(window->display, context);
}

static void set_plain_interval(const struct window *window) {
    REAL(window->vendor, glXSwapIntervalEXT)(window->display, window->handle, window->interval);
}

const struct api glx_api = {.create_backing = create_backing,
                            .destroy_backing = destroy_backing,
                            .open_plain = open_plain,
                            .set_plain_interval = set_plain_interval,
                            .bind = bind,
                            .make_current = make_current,
                            .create_context = create_context,
                            .destroy_context = destroy_context};

static const char *objection_to(const struct vendor *vendor, Display *display, GLXFBConfig config) {
    if (!config)
        return "the window's visual has no GLXFBConfig";
    return attribute_of(vendor, display, config, GLX_STEREO) ? "the window is in stereo" : NULL;
}

static bool is_gone(const struct window *window, const void *display) {
    return window->display == display && !window->is_closed && window->handle == window->native->handle &&
           window->native->system->is_gone(window->native);
}

/* Nothing tells GL when a program destroys an X window that has no GLXWindow. */
static void end_gone_windows(Display *display) {
    for (struct window *window = NULL; (window = find_window_if(is_gone, display)) != NULL;) {
        end_window(window);
        release_window(window);
    }
}

static bool add(const struct vendor *vendor, Display *display, GLXFBConfig config, struct native *native,
                GLXDrawable handle) {
    const char *const objection = objection_to(vendor, display, config);
    if (objection) {
        native->system->destroy(native);
        report_plain_gl(objection);
        return false;
    }
    const struct traits traits = {.red_bits = attribute_of(vendor, display, config, GLX_RED_SIZE),
                                  .samples = attribute_of(vendor, display, config, GLX_SAMPLES),
                                  .has_alpha = attribute_of(vendor, display, config, GLX_ALPHA_SIZE) > 0,
                                  .has_depth = attribute_of(vendor, display, config, GLX_DEPTH_SIZE) > 0,
                                  .is_double_buffered = attribute_of(vendor, display, config, GLX_DOUBLEBUFFER) != 0};
    release_window(add_window(&(const struct window){.vendor = vendor,
                                                     .display = display,
                                                     .config = config,
                                                     .traits = traits,
                                                     .handle = handle,
                                                     .plain_drawable = handle,
                                                     .native = native}));
    return true;
}

/* The drawables that have lately turned out to pass through. Without this list, each glXMakeCurrent with a pbuffer
 * would cost a round trip. */
static struct {
    struct binding at[64];
    size_t count;
} passing;
static const size_t passing_room = sizeof passing.at / sizeof *passing.at;

static bool passes_through(const Display *display, GLXDrawable drawable) {
    bool is_found = false;
    lock_lists();
    for (size_t i = 0; i < passing_room; i++)
        is_found |= passing.at[i].display == display && passing.at[i].draw == drawable;
    unlock_lists();
    return is_found;
}

static void let_pass(Display *display, GLXDrawable drawable) {
    lock_lists();
    passing.at[passing.count++ % passing_room] = (struct binding){.display = display, .draw = drawable};
    unlock_lists();
}

/* The next display may get this address, and the same ids. */
static void forget_display(void *display) {
    end_display(display);
    lock_lists();
    memset(&passing, 0, sizeof passing);
    unlock_lists();
}

void add_glx_window(const struct vendor *vendor, Display *display, GLXFBConfig config, Window id, GLXWindow handle) {
    call_before_closing(display, forget_display, display);
    /* A program may have used the X window by itself before. */
    struct window *const earlier = find_window(display, id);
    if (earlier)
        end_window(earlier);
    release_window(earlier);
    struct native *const native = open_x11_window(XGetXCBConnection(display), (xcb_window_t)id);
    if (native)
        (void)add(vendor, display, config, native, handle);
}

/* The context's configuration if it has the window's visual; otherwise any that has; otherwise the context's anyway. */
static GLXFBConfig choose_config(const struct vendor *vendor, Display *display, GLXContext context, VisualID visual) {
    int id = 0;
    int screen = 0;
    int count = 0;
    REAL(vendor, glXQueryContext)(display, context, GLX_FBCONFIG_ID, &id);
    REAL(vendor, glXQueryContext)(display, context, GLX_SCREEN, &screen);
    GLXFBConfig *const configs = REAL(vendor, glXGetFBConfigs)(display, screen, &count);
    GLXFBConfig best = NULL;
    int best_rank = 0;
    for (int i = 0; configs && i < count; i++) {
        const int rank = 2 * ((VisualID)attribute_of(vendor, display, configs[i], GLX_VISUAL_ID) == visual) +
                         (attribute_of(vendor, display, configs[i], GLX_FBCONFIG_ID) == id);
        if (rank > best_rank) {
            best = configs[i];
            best_rank = rank;
        }
    }
    if (configs)
        XFree(configs);
    return best;
}

void notice_glx_drawable(const struct vendor *vendor, Display *display, GLXDrawable drawable, GLXContext context) {
    struct window *const known = find_window(display, drawable);
    release_window(known);
    if (known || !drawable || passes_through(display, drawable))
        return;
    call_before_closing(display, forget_display, display);
    struct native *const native = open_x11_window(XGetXCBConnection(display), (xcb_window_t)drawable);
    if (!native || !add(vendor, display, choose_config(vendor, display, context, x11_visual(native)), native, drawable))
        let_pass(display, drawable);
    else
        end_gone_windows(display);
}
