/* Work on a window's backing outside the program's own binding. A window's helper is a context of the module's. It has
 * default state and shares nothing, and is made only for a window that needs it. Hold the window's frame_lock. */
#ifndef LAUNCHER_HELPER_H
#define LAUNCHER_HELPER_H

#include "window.h"

/* NULL after a failure. */
void *helper_of(struct window *window);
void destroy_helper(struct window *window);

/* Makes a context current with the window, unless that is current already. *before is for go_back_to. */
bool switch_to(struct window *window, void *context, struct binding *before);
void go_back_to(const struct window *window, const struct binding *before);

/* Copies a rectangle from a drawable's buffer to one of the window's buffers. Each buffer is GL_BACK or GL_FRONT. */
void copy_buffer(struct window *window, uintptr_t source, unsigned from, unsigned to, VkRect2D area);

/* Fills the window's front buffer with pixels as a window system's read_pixels gives them. */
void draw_into_front(struct window *window, const void *pixels, VkExtent2D extent);

#endif
