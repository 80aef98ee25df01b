/* egl.h on X11. */
#include "egl.h"
#include "x11_window.h"

#include <X11/Xutil.h>

EGLDisplay open_native_display(void) {
    return eglGetPlatformDisplayEXT(EGL_PLATFORM_X11_EXT, x11_display(), NULL);
}

void close_native_display(void) {
    x11_close_display();
}

bool can_use_visual(EGLint visual) {
    int count = 0;
    XVisualInfo wanted = {.visualid = (VisualID)visual, .depth = 24};
    XFree(XGetVisualInfo(x11_display(), VisualIDMask | VisualDepthMask, &wanted, &count));
    return count > 0;
}

void open_native_window(struct gl_window *window, EGLint visual) {
    window->native = (EGLNativeWindowType)x11_create_window((VisualID)visual);
}

void close_native_window(const struct gl_window *window) {
    XDestroyWindow(x11_display(), (Window)window->native);
}

void resize(struct gl_window *window, VkExtent2D extent) {
    x11_resize((Window)window->native, extent);
}

struct shot look(const struct gl_window *window) {
    return x11_look((Window)window->native);
}
