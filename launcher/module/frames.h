/* What happens to a window when the program swaps, flushes or resizes it, in GLX and in EGL alike. */
#ifndef LAUNCHER_FRAMES_H
#define LAUNCHER_FRAMES_H

#include "window.h"

/* These surround all work on a window's output. */
void enter_window(struct window *window);
void leave_window(struct window *window);

/* The hook of glXMakeCurrent and eglMakeCurrent. */
bool make_current_for_program(const struct binding *binding);

/* Shows the frame. It gives false if the window is plain, and the caller must then have the driver swap. */
bool swap_window(struct window *window);

/* Shows the front buffer, if the program may have drawn to it. The window is this thread's draw window. */
void flush_front(struct window *window);

/* The program is about to read or draw the front buffer of a double-buffered window. */
void start_using_front(struct window *window);

/* Copies a rectangle of the back buffer to the front buffer, and shows the front buffer. */
void copy_to_front(struct window *window, VkRect2D area);

/* Gives a window a backing of its present size, unless a frame has begun. */
void follow_size(struct window *window);

/* The age of the back buffer, as GLX_EXT_buffer_age and EGL_EXT_buffer_age define it. */
int buffer_age(struct window *window);

/* Says why, and gives the window to the driver for good, with the frame that has been drawn. Enter the window first. */
void fall_back(struct window *window, const char *reason);

#endif
