/* Which window system each EGL display belongs to. */
#ifndef LAUNCHER_EGL_DISPLAYS_H
#define LAUNCHER_EGL_DISPLAYS_H

#include "native.h"

#include <EGL/egl.h>

void note_egl_display(EGLDisplay handle, EGLenum platform, void *native_display);

/* The window as eglCreateWindowSurface takes it, from a window as eglCreatePlatformWindowSurface takes it. */
uintptr_t native_window_at(EGLDisplay handle, void *pointer);

/* NULL for a window that cannot be served. The reason has then been reported, unless the window is not valid. */
struct native *open_egl_native(EGLDisplay handle, uintptr_t window);

#endif
