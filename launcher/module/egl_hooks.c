/* The hooks of each EGL vendor. */
#include "current.h"
#include "egl_displays.h"
#include "egl_windows.h"
#include "endings.h"
#include "extensions.h"
#include "frames.h"

#include <glvnd/libeglabi.h>
#include <stdlib.h>

static const __EGLapiExports *glvnd;

static const struct vendor *vendor_of(EGLDisplay display) {
    return find_vendor(glvnd->getVendorFromDisplay(display));
}

/* The module's own EGL calls may have left another error. */
static EGLBoolean end_with(EGLint error) {
    glvnd->setEGLError(error);
    return error == EGL_SUCCESS;
}

/* The driver's surface for a surface of the program's. The pair holds references until it is put down. */
struct surface {
    struct attachment held;
    EGLSurface real;
};

static struct surface pick_up(EGLDisplay display, EGLSurface handle) {
    struct window *const window = find_window(display, (uintptr_t)handle);
    struct backing *const backing = window ? take_backing(window, false) : NULL;
    const uintptr_t real = backing ? backing->drawable : window ? window->plain_drawable : (uintptr_t)handle;
    return (struct surface){{window, backing}, (EGLSurface)real};
}

static EGLBoolean put_down(struct surface surface, EGLBoolean result) {
    release_backing(surface.held.window, surface.held.backing);
    release_window(surface.held.window);
    return result;
}

/* It gives true if the call has been answered. One of the two lists of attributes may be given. */
static bool create_surface(EGLDisplay display, EGLConfig config, uintptr_t window, const EGLint *narrow,
                           const EGLAttrib *wide, EGLSurface *out) {
    size_t count = 0;
    *out = EGL_NO_SURFACE;
    if (current.depth)
        return false;
    if (has_egl_window(display, window))
        return !end_with(EGL_BAD_ALLOC);
    while ((narrow && narrow[count] != EGL_NONE) || (wide && wide[count] != EGL_NONE))
        count += 2;
    EGLint *const attributes = calloc(count + 1, sizeof *attributes);
    if (!attributes)
        return !end_with(EGL_BAD_ALLOC);
    for (size_t i = 0; i < count; i++)
        attributes[i] = narrow ? narrow[i] : (EGLint)wide[i];
    attributes[count] = EGL_NONE;
    *out = add_egl_window(vendor_of(display), display, config, window, attributes);
    return *out && end_with(EGL_SUCCESS);
}

static EGLSurface create_window_surface(EGLDisplay display, EGLConfig config, EGLNativeWindowType window,
                                        const EGLint *attributes) {
    EGLSurface surface = EGL_NO_SURFACE;
    if (create_surface(display, config, (uintptr_t)window, attributes, NULL, &surface))
        return surface;
    return REAL(vendor_of(display), eglCreateWindowSurface)(display, config, window, attributes);
}

static EGLSurface create_platform_window_surface(EGLDisplay display, EGLConfig config, void *window,
                                                 const EGLAttrib *attributes) {
    EGLSurface surface = EGL_NO_SURFACE;
    if (create_surface(display, config, native_window_at(display, window), NULL, attributes, &surface))
        return surface;
    return REAL(vendor_of(display), eglCreatePlatformWindowSurface)(display, config, window, attributes);
}

static EGLSurface create_platform_window_surface_ext(EGLDisplay display, EGLConfig config, void *window,
                                                     const EGLint *attributes) {
    EGLSurface surface = EGL_NO_SURFACE;
    if (create_surface(display, config, native_window_at(display, window), attributes, NULL, &surface))
        return surface;
    return REAL(vendor_of(display), eglCreatePlatformWindowSurfaceEXT)(display, config, window, attributes);
}

static EGLBoolean destroy_surface(EGLDisplay display, EGLSurface handle) {
    struct window *const window = find_window(display, (uintptr_t)handle);
    if (!window)
        return REAL(vendor_of(display), eglDestroySurface)(display, handle);
    end_window(window);
    release_window(window);
    return end_with(EGL_SUCCESS);
}

static EGLBoolean make_current(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context) {
    const struct vendor *const vendor = context ? vendor_of(display) : find_vendor(glvnd->getCurrentVendor());
    return make_current_for_program(&(const struct binding){vendor ? vendor : vendor_of(display), display, context,
                                                            (uintptr_t)draw, (uintptr_t)read}) &&
           end_with(EGL_SUCCESS);
}

static EGLBoolean destroy_context(EGLDisplay display, EGLContext context) {
    if (context && !current.depth) {
        end_context(display, context);
        glvnd->setLastVendor(glvnd->getVendorFromDisplay(display));
    }
    return REAL(vendor_of(display), eglDestroyContext)(display, context);
}

static EGLBoolean terminate(EGLDisplay display) {
    if (!current.depth)
        end_display(display);
    return REAL(vendor_of(display), eglTerminate)(display);
}

/* It gives true if the call has been answered. Otherwise *handle has become the driver's surface. */
static bool swap(EGLDisplay display, EGLSurface *handle, EGLBoolean *result) {
    struct window *const window = find_window(display, (uintptr_t)*handle);
    if (!window)
        return false;
    const EGLint error = glvnd->getCurrentSurface(EGL_DRAW) != *handle ? EGL_BAD_SURFACE
                         : window->is_lost                             ? EGL_BAD_NATIVE_WINDOW
                                                                       : EGL_SUCCESS;
    const bool is_answered = error != EGL_SUCCESS || swap_window(window);
    if (is_answered)
        *result = end_with(error);
    else
        glvnd->setLastVendor(glvnd->getVendorFromDisplay(display));
    *handle = (EGLSurface)window->plain_drawable;
    release_window(window);
    return is_answered;
}

static EGLBoolean swap_buffers(EGLDisplay display, EGLSurface surface) {
    EGLBoolean result = EGL_FALSE;
    return swap(display, &surface, &result) ? result : REAL(vendor_of(display), eglSwapBuffers)(display, surface);
}

/* Damage is only a hint, so the whole frame is presented. The KHR and the EXT function mean the same. */
static EGLBoolean swap_buffers_with_damage(EGLDisplay display, EGLSurface surface, const EGLint *areas, EGLint count) {
    EGLBoolean result = EGL_FALSE;
    if (count < 0 || (count > 0 && !areas))
        return end_with(EGL_BAD_PARAMETER);
    if (swap(display, &surface, &result))
        return result;
    const struct vendor *const vendor = vendor_of(display);
    const PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC real = REAL(vendor, eglSwapBuffersWithDamageKHR);
    return (real ? real : REAL(vendor, eglSwapBuffersWithDamageEXT))(display, surface, areas, count);
}

static EGLBoolean swap_interval(EGLDisplay display, EGLint interval) {
    const struct vendor *const vendor = vendor_of(display);
    if (!REAL(vendor, eglSwapInterval)(display, interval))
        return EGL_FALSE;
    struct window *const window = current.draw.window;
    EGLint most = 1;
    if (window && window->display == display) {
        REAL(vendor, eglGetConfigAttrib)(display, window->config, EGL_MAX_SWAP_INTERVAL, &most);
        window->interval = interval <= 0 ? 0 : interval <= most ? interval : most > 1 ? most : 1;
    }
    return EGL_TRUE;
}

static EGLBoolean query_surface(EGLDisplay display, EGLSurface handle, EGLint name, EGLint *value) {
    struct surface surface = pick_up(display, handle);
    if (surface.held.backing && !current.depth && (name == EGL_WIDTH || name == EGL_HEIGHT)) {
        follow_size(surface.held.window);
        (void)put_down(surface, EGL_TRUE);
        surface = pick_up(display, handle);
    }
    /* The driver would take a buffer for its swap. */
    if (surface.held.backing && value && name == EGL_BUFFER_AGE_EXT && glvnd->getCurrentSurface(EGL_DRAW) == handle) {
        *value = buffer_age(surface.held.window);
        (void)put_down(surface, EGL_TRUE);
        return end_with(EGL_SUCCESS);
    }
    return put_down(surface, REAL(vendor_of(display), eglQuerySurface)(display, surface.real, name, value));
}

static EGLBoolean surface_attrib(EGLDisplay display, EGLSurface handle, EGLint name, EGLint value) {
    const struct surface surface = pick_up(display, handle);
    const EGLBoolean result = REAL(vendor_of(display), eglSurfaceAttrib)(display, surface.real, name, value);
    if (result && surface.held.window && name == EGL_SWAP_BEHAVIOR)
        surface.held.window->swap_behavior = value;
    return put_down(surface, result);
}

static EGLBoolean copy_buffers(EGLDisplay display, EGLSurface handle, EGLNativePixmapType target) {
    const struct surface surface = pick_up(display, handle);
    return put_down(surface, REAL(vendor_of(display), eglCopyBuffers)(display, surface.real, target));
}

static const struct hook hooks[] = {
    {"eglCreateWindowSurface", (any_function)create_window_surface},
    {"eglCreatePlatformWindowSurface", (any_function)create_platform_window_surface},
    {"eglCreatePlatformWindowSurfaceEXT", (any_function)create_platform_window_surface_ext},
    {"eglDestroySurface", (any_function)destroy_surface},
    {"eglMakeCurrent", (any_function)make_current},
    {"eglDestroyContext", (any_function)destroy_context},
    {"eglTerminate", (any_function)terminate},
    {"eglSwapBuffers", (any_function)swap_buffers},
    {"eglSwapBuffersWithDamageKHR", (any_function)swap_buffers_with_damage},
    {"eglSwapBuffersWithDamageEXT", (any_function)swap_buffers_with_damage},
    {"eglSwapInterval", (any_function)swap_interval},
    {"eglQuerySurface", (any_function)query_surface},
    {"eglSurfaceAttrib", (any_function)surface_attrib},
    {"eglCopyBuffers", (any_function)copy_buffers},
    {NULL, NULL},
};

/* These two can be called without a display, so each vendor has functions of its own. */
static EGLDisplay get_display(const struct vendor *vendor, EGLenum platform, void *native,
                              const EGLAttrib *attributes) {
    EGLDisplay display = ((PFNEGLGETPLATFORMDISPLAYPROC)vendor->get_display)(platform, native, attributes);
    if (display)
        note_egl_display(display, platform, native);
    return display;
}

static const char *query_string(const struct vendor *vendor, EGLDisplay display, EGLint name) {
    const char *const text = REAL(vendor, eglQueryString)(display, name);
    return name == EGL_EXTENSIONS ? without_hidden_extensions(text) : text;
}

#define DEFINE_OWN_HOOKS(index)                                                                                        \
    static EGLDisplay get_display_##index(EGLenum platform, void *native, const EGLAttrib *attributes) {               \
        return get_display(vendor_at(index), platform, native, attributes);                                            \
    }                                                                                                                  \
    static const char *query_string_##index(EGLDisplay display, EGLint name) {                                         \
        return query_string(vendor_at(index), display, name);                                                          \
    }
#define NAME_OWN_HOOKS(index) {get_display_##index, {{"eglQueryString", (any_function)query_string_##index}}},
FOR_EACH_VENDOR_INDEX(DEFINE_OWN_HOOKS)
static const struct {
    PFNEGLGETPLATFORMDISPLAYPROC get_display;
    struct hook hooks[2];
} own[MAX_VENDORS] = {FOR_EACH_VENDOR_INDEX(NAME_OWN_HOOKS)};

/* The audit library calls this in place of the driver's entry point. */
EXPORTED EGLBoolean vgb_run_wrap_egl(__PFNEGLMAINPROC real, uint32_t version, const __EGLapiExports *exports,
                                     __EGLvendorInfo *handle, __EGLapiImports *imports);

EGLBoolean vgb_run_wrap_egl(__PFNEGLMAINPROC real, uint32_t version, const __EGLapiExports *exports,
                            __EGLvendorInfo *handle, __EGLapiImports *imports) {
    if (!real(version, exports, handle, imports))
        return EGL_FALSE;
    struct vendor *const vendor = imports->getProcAddress ? add_vendor(imports->getProcAddress, exports) : NULL;
    if (!vendor)
        return EGL_TRUE;
    glvnd = exports;
    vendor->api = &egl_api;
    vendor->handle = handle;
    vendor->hooks = hooks;
    vendor->own_hooks = own[vendor->index].hooks;
    vendor->get_display = (any_function)imports->getPlatformDisplay;
    imports->getPlatformDisplay = own[vendor->index].get_display;
    imports->getProcAddress = vendor->hooked_lookup;
    /* As in GLX. */
    imports->isPatchSupported = NULL;
    imports->initiatePatch = NULL;
    return EGL_TRUE;
}
