/* Native windows on Wayland. */
#ifndef LAUNCHER_WAYLAND_H
#define LAUNCHER_WAYLAND_H

#include "native.h"

struct wl_display;
struct wl_egl_window;

/* NULL if the window cannot be served. on_destroyed is called if the program destroys the wl_egl_window. */
struct native *open_wayland_window(struct wl_display *display, struct wl_egl_window *egl_window,
                                   void (*on_destroyed)(struct native *native));

#endif
