/* The module's side of vgb_presenter_from_launcher. */
#ifndef LAUNCHER_LEND_H
#define LAUNCHER_LEND_H

#include "vendor.h"

#include <vgb/present.h>

/* version is what the caller's vgb_version gives. After a failure, *reason lasts until this thread's next vgb call. */
EXPORTED vgb_result vgb_run_lend_presenter(const char *version, vgb_presenter **out, vgb_presenter_frame *frame,
                                           const char **reason);

#endif
