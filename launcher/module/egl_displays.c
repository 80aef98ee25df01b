#include "egl_displays.h"

#include "endings.h"
#include "settings.h"
#include "wayland.h"
#include "x11.h"

#include <EGL/eglext.h>
#include <X11/Xlib-xcb.h>
#include <stdlib.h>

/* EGL never frees a display, so neither is its record freed. */
struct display {
    struct display *next;
    EGLDisplay handle;
    EGLenum platform;
    void *native;
    xcb_connection_t *own_connection; /* for the default display, whose connection the driver keeps to itself */
};

static struct display *displays;

static struct display *find_display(EGLDisplay handle) {
    lock_lists();
    struct display *display = displays;
    while (display && display->handle != handle)
        display = display->next;
    unlock_lists();
    return display;
}

void note_egl_display(EGLDisplay handle, EGLenum platform, void *native_display) {
    lock_lists();
    struct display *const display = find_display(handle) ? NULL : malloc(sizeof *display);
    if (display) {
        *display = (struct display){displays, handle, platform == EGL_NONE ? EGL_PLATFORM_X11_EXT : platform,
                                    native_display, NULL};
        displays = display;
    }
    unlock_lists();
}

uintptr_t native_window_at(EGLDisplay handle, void *pointer) {
    const struct display *const display = find_display(handle);
    if (pointer && display && display->platform == EGL_PLATFORM_X11_EXT)
        return *(const Window *)pointer;
    if (pointer && display && display->platform == EGL_PLATFORM_XCB_EXT)
        return *(const xcb_window_t *)pointer;
    return (uintptr_t)pointer;
}

static xcb_connection_t *connection_of(struct display *display) {
    if (display->native && display->platform == EGL_PLATFORM_XCB_EXT)
        return display->native;
    if (display->native) {
        call_before_closing(display->native, end_display, display->handle);
        return XGetXCBConnection(display->native);
    }
    lock_lists();
    if (!display->own_connection)
        display->own_connection = xcb_connect(NULL, NULL);
    unlock_lists();
    return display->own_connection;
}

static bool has_native(const struct window *window, const void *native) {
    return window->native == native;
}

static void on_wayland_window_destroyed(struct native *native) {
    struct window *const window = find_window_if(has_native, native);
    if (window)
        stop_presenting(window);
    release_window(window);
}

struct native *open_egl_native(EGLDisplay handle, uintptr_t window) {
    struct display *const display = find_display(handle);
    switch (display ? display->platform : EGL_NONE) {
    case EGL_PLATFORM_X11_EXT:
    case EGL_PLATFORM_XCB_EXT:
        return open_x11_window(connection_of(display), (xcb_window_t)window);
    case EGL_PLATFORM_WAYLAND_EXT:
        return open_wayland_window(display->native, (struct wl_egl_window *)window, on_wayland_window_destroyed);
    default:
        report_plain_gl("its EGL display belongs to neither X11 nor Wayland");
        return NULL;
    }
}
