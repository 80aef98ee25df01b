/* What egl.c needs of a window system, to give gl_window.h. */
#ifndef TEST_EGL_H
#define TEST_EGL_H

#include "gl_window.h"

#include <epoxy/egl.h>

struct gl_window {
    struct wishes wishes;
    EGLConfig config;
    EGLSurface surface;
    EGLNativeWindowType native;
    void *more; /* the window system's */
};

EGLDisplay open_native_display(void);
void close_native_display(void);
bool can_use_visual(EGLint visual);
void open_native_window(struct gl_window *window, EGLint visual);
void close_native_window(const struct gl_window *window);

#endif
