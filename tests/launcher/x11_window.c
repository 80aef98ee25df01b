#include "x11_window.h"

#include <X11/Xutil.h>
#include <string.h>

enum {
    SPACING = 400
};

static Display *display;

Display *x11_display(void) {
    if (!display)
        display = XOpenDisplay(NULL);
    assert_non_null(display);
    return display;
}

void x11_close_display(void) {
    if (display)
        XCloseDisplay(display);
    display = NULL;
}

Window x11_create_window(VisualID visual) {
    static int windows;
    int count = 0;
    XVisualInfo *const info = XGetVisualInfo(x11_display(), VisualIDMask, &(XVisualInfo){.visualid = visual}, &count);
    assert_non_null(info);
    const Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, info->visual, AllocNone)};
    const Window window =
        XCreateWindow(display, root, windows++ % 4 * SPACING, 0, FIRST_EXTENT.width, FIRST_EXTENT.height, 0,
                      info->depth, InputOutput, info->visual, CWColormap | CWBorderPixel, &attributes);
    XFree(info);
    XMapWindow(display, window);
    return window;
}

void x11_resize(Window window, VkExtent2D extent) {
    XResizeWindow(display, window, extent.width, extent.height);
    XSync(display, False);
}

struct shot x11_look(Window window) {
    static uint32_t pixels[SPACING * SPACING];
    XWindowAttributes size;
    assert_true(XGetWindowAttributes(display, window, &size));
    const VkExtent2D extent = {(uint32_t)size.width, (uint32_t)size.height};
    XImage *const image = XGetImage(display, window, 0, 0, extent.width, extent.height, AllPlanes, ZPixmap);
    assert_non_null(image);
    memcpy(pixels, image->data, sizeof *pixels * extent.width * extent.height);
    XDestroyImage(image);
    return (struct shot){pixels, extent, VK_FORMAT_B8G8R8A8_UNORM};
}
