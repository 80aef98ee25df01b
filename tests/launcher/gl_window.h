/* A window with GL in it, as a program that knows nothing of vgb has it. glx.c, egl_x11.c and egl_wayland.c each give
 * these functions. All windows and contexts are on one display, which is opened when it is first needed. */
#ifndef TEST_GL_WINDOW_H
#define TEST_GL_WINDOW_H

#include "tiles.h"

/* All of the compositor's output. */
#define FIRST_EXTENT ((VkExtent2D){160, 120})

struct wishes {
    bool is_es;
    bool has_no_alpha;
    bool is_multisampled;
    bool is_srgb;
    /* For GLX alone. */
    bool is_single_buffered;
    bool has_accumulation;
    bool has_glx_window;
};

struct gl_window;

struct gl_window *open_window(struct wishes wishes);
void close_window(struct gl_window *window);

/* It destroys no window and no context first. */
void close_display(void);

void *create_context(const struct gl_window *window);
void destroy_context(void *context);

/* Both may be NULL. */
void make_current(const struct gl_window *window, void *context);
bool is_current(const struct gl_window *window);

void swap(const struct gl_window *window);
void set_swap_interval(const struct gl_window *window, int interval);
int query_buffer_age(const struct gl_window *window);
VkExtent2D query_extent(const struct gl_window *window);

/* It returns once the program would know the new size. */
void resize(struct gl_window *window, VkExtent2D extent);

/* What the server shows, until the next call. On Wayland, that is the newest window at FIRST_EXTENT. */
struct shot look(const struct gl_window *window);

/* Makes a pbuffer current, and gives false on a display that has no pbuffers. */
bool make_pbuffer_current(const struct gl_window *like, void *context, VkExtent2D extent);

#endif
