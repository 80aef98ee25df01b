/* Allocation that records its failure. */
#ifndef VGB_BASE_HEAP_H
#define VGB_BASE_HEAP_H

#include "base/error.h"

#include <stdlib.h>

/* Zeroed memory, or NULL with the error recorded. */
void *vgb__allocate(size_t count, size_t size);

#define ALLOCATE(pointer, count)                                                                                       \
    (((pointer) = vgb__allocate((count), sizeof *(pointer))) ? VGB_OK : VGB_ERROR_OUT_OF_MEMORY)

/* An array that only grows, so that steady use allocates nothing. */
#define ARRAY_OF(type)                                                                                                 \
    struct {                                                                                                           \
        type *at;                                                                                                      \
        uint32_t count;                                                                                                \
        uint32_t capacity;                                                                                             \
    }

vgb_result vgb__grow(void *address_of_pointer, uint32_t *capacity, size_t wanted, size_t size);

#define RESERVE(array, wanted)                                                                                         \
    ((size_t)(wanted) <= (array).capacity                                                                              \
         ? VGB_OK                                                                                                      \
         : vgb__grow(&(array).at, &(array).capacity, (wanted), sizeof(__typeof__(*(array).at))))

#endif
