/* Telling that the process is out of fds, which drivers report as anything but that. */
#ifndef VGB_BASE_FD_LIMIT_H
#define VGB_BASE_FD_LIMIT_H

#include "base/error.h"

#include <stdbool.h>

bool vgb__is_near_fd_limit(void);

/* For the result of a step in which a driver opens fds. If it failed and next to none are left, this is
 * VGB_ERROR_OUT_OF_MEMORY, with that cause before the last error; otherwise it is result. */
vgb_result vgb__blame_fd_limit(vgb_result result);

/* Fails likewise if next to none are left. For a step that a driver does not survive running out in. */
vgb_result vgb__require_spare_fds(void);

#endif
