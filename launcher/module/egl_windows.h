/* Windows in EGL. The program's EGLSurface is the address of the module's record, and the driver gets no surface on the
 * native window, since a driver may claim a window as soon as it has a surface. */
#ifndef LAUNCHER_EGL_WINDOWS_H
#define LAUNCHER_EGL_WINDOWS_H

#include "window.h"

#include <EGL/egl.h>

extern const struct api egl_api;

/* Gives the program's surface, or EGL_NO_SURFACE if the driver must answer the call. It takes over attributes. */
EGLSurface add_egl_window(const struct vendor *vendor, EGLDisplay display, EGLConfig config, uintptr_t native_window,
                          EGLint *attributes);

bool has_egl_window(EGLDisplay display, uintptr_t native_window);

#endif
