/* Windows in GLX. */
#ifndef LAUNCHER_GLX_WINDOWS_H
#define LAUNCHER_GLX_WINDOWS_H

#include "window.h"

#include <GL/glx.h>

extern const struct api glx_api;

/* Makes the record for a GLXWindow that the driver has created. */
void add_glx_window(const struct vendor *vendor, Display *display, GLXFBConfig config, Window id, GLXWindow handle);

/* A program may make any X window current, with no GLXWindow. This makes the record for such a drawable. */
void notice_glx_drawable(const struct vendor *vendor, Display *display, GLXDrawable drawable, GLXContext context);

#endif
