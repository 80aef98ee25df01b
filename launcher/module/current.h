/* What is current on this thread: as the program sees it, and as the driver sees it. */
#ifndef LAUNCHER_CURRENT_H
#define LAUNCHER_CURRENT_H

#include "window.h"

/* window is NULL for a drawable that passes through, such as a pbuffer. backing is also NULL for a plain window. */
struct attachment {
    struct window *window;
    struct backing *backing;
};

struct current {
    struct binding program; /* its vendor stays when the context is released */
    struct attachment draw;
    struct attachment read;
    bool is_context_destroyed; /* it can still swap, until it is released */
    bool is_leaving;           /* libglvnd is in the middle of making another context current */
    bool is_exiting;           /* the drivers may be half gone, so no frame is shown any more */
    /* Above 0 while the module works. GL calls then come from the module, vgb or Vulkan, and are left alone. */
    unsigned depth;
};

extern _Thread_local struct current current;

/* Makes the program's binding current, with backings in place of its windows. */
bool bind_for_program(const struct binding *binding);

/* Brings this thread up to date with its windows: with a backing that another thread has replaced, with a window that
 * has become plain, and with follows_size, with a new size. */
void refresh_binding(bool follows_size);

/* For a display that is closing. It calls no driver. */
void forget_binding(void);

#endif
