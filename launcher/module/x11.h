/* Native windows on X11. */
#ifndef LAUNCHER_X11_H
#define LAUNCHER_X11_H

#include "native.h"

#include <X11/Xlib.h>
#include <xcb/xcb.h>

/* NULL if id is no window. It is also NULL if the window cannot be served, and then it has reported why. */
struct native *open_x11_window(xcb_connection_t *connection, xcb_window_t id);

xcb_visualid_t x11_visual(const struct native *native);

/* Has XCloseDisplay call forget first, while the display still works. Asking twice for the same call does nothing. */
void call_before_closing(Display *display, void (*forget)(void *argument), void *argument);

#endif
