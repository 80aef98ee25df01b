/* egl.h on Wayland. */
#include "egl.h"
#include "wayland_shell.h"

#include <wayland-egl.h>

static struct shell shell;

EGLDisplay open_native_display(void) {
    shell_connect(&shell);
    return eglGetPlatformDisplayEXT(EGL_PLATFORM_WAYLAND_EXT, shell.display, NULL);
}

void close_native_display(void) {
    shell_disconnect(&shell);
}

bool can_use_visual(EGLint visual) {
    (void)visual;
    return true;
}

void open_native_window(struct gl_window *window, EGLint visual) {
    (void)visual;
    struct toplevel *const toplevel = window->more = toplevel_create(&shell, true);
    window->native =
        (EGLNativeWindowType)wl_egl_window_create(toplevel->surface, (int)FIRST_EXTENT.width, (int)FIRST_EXTENT.height);
}

void close_native_window(const struct gl_window *window) {
    wl_egl_window_destroy((struct wl_egl_window *)window->native);
    toplevel_destroy(window->more);
}

void resize(struct gl_window *window, VkExtent2D extent) {
    wl_egl_window_resize((struct wl_egl_window *)window->native, (int)extent.width, (int)extent.height, 0, 0);
}

struct shot look(const struct gl_window *window) {
    (void)window;
    return shell_look(&shell);
}
