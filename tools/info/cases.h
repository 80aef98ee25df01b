/* Every format in every shape, each tried in a child process, so that a driver can crash or hang on one. */
#ifndef VGB_INFO_CASES_H
#define VGB_INFO_CASES_H

#include <stdbool.h>
#include <vgb/vgb.h>

enum status {
    STATUS_VERIFIED,
    STATUS_UNSUPPORTED,
    STATUS_WRONG
};

struct outcome {
    enum status status;
    char reason[508];
};

/* Shape 0 is a plain 2D image. */
uint32_t shape_count(void);
const char *shape_name(uint32_t shape);
uint32_t format_count(void);

/* Buffers come after the images. */
static inline uint32_t case_index(uint32_t format, uint32_t shape) {
    return format * shape_count() + shape;
}

static inline uint32_t buffer_case(void) {
    return case_index(format_count(), 0);
}

/* Fills buffer_case() + 1 outcomes. The caller must not have loaded a driver, since it forks. */
void run_cases(struct outcome *outcomes, uint32_t seconds_per_case);

#endif
