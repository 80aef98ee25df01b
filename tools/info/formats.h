/* The cases of --formats: every format in every shape. */
#ifndef VGB_INFO_FORMATS_H
#define VGB_INFO_FORMATS_H

#include "workers.h"

/* Shape 0 is a plain 2D image. */
uint32_t shape_count(void);
const char *shape_name(uint32_t shape);

/* The video formats come last. */
uint32_t format_count(void);
const char *format_name(uint32_t format);

/* Buffers come after the images. */
static inline uint32_t case_index(uint32_t format, uint32_t shape) {
    return format * shape_count() + shape;
}

static inline uint32_t buffer_case(void) {
    return case_index(format_count(), 0);
}

/* buffer_case() + 1 outcomes, as from run_in_workers. */
struct outcome *run_format_cases(uint32_t timeout_seconds);

#endif
