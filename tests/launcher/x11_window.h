/* The X11 part of a gl_window. */
#ifndef TEST_X11_WINDOW_H
#define TEST_X11_WINDOW_H

#include "gl_window.h"

#include <X11/Xlib.h>

Display *x11_display(void);
void x11_close_display(void);

/* No two windows of a test overlap. */
Window x11_create_window(VisualID visual);
void x11_resize(Window window, VkExtent2D extent);
struct shot x11_look(Window window);

#endif
