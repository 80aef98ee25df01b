/* The few GL functions that the module must see. */
#ifndef LAUNCHER_GL_HOOKS_H
#define LAUNCHER_GL_HOOKS_H

#include "vendor.h"

extern const struct hook gl_hooks[];

/* Whether this draw buffer or read buffer includes the front buffer. */
bool names_front(unsigned buffer);

#endif
