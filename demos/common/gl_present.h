#ifndef DEMO_GL_PRESENT_H
#define DEMO_GL_PRESENT_H

#include "app.h"

/* Shows image, which GL must own, with bars if its shape is not the window's; or, if it is NULL, what has been drawn to
 * the window. Then the HUD, the screenshot if it is due, and the swap. */
void gl_present(const struct app *app, const vgb_image *image, vgb_origin origin);

#endif
