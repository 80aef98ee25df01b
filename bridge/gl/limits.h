/* Which textures this context can make. Asking first keeps errors out of the app's debug output. */
#ifndef VGB_GL_LIMITS_H
#define VGB_GL_LIMITS_H

#include "base/shape.h"
#include "gl/context.h"

vgb_result vgb__gl_check_shape(const struct gl *gl, const struct shape *shape);
vgb_result vgb__gl_check_tiling(const struct gl *gl, const struct shape *shape, VkImageTiling tiling);

#endif
