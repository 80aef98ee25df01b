/* What the module frees when the program destroys a window, a context or a display. Each comes before the driver's own
 * work. */
#ifndef LAUNCHER_ENDINGS_H
#define LAUNCHER_ENDINGS_H

#include "window.h"

/* The native window is gone, or about to go, but the program may still name the window. */
void stop_presenting(struct window *window);

void end_window(struct window *window);
void end_context(const void *display, void *context);
void end_display(void *display);

#endif
