#include "base/heap.h"

#include <string.h>

void *vgb__allocate(size_t count, size_t size) {
    void *const memory = calloc(count ? count : 1, size);
    if (!memory)
        vgb__set_error(VGB_OBJECTOR_NONE, "out of host memory for %zu items of %zu bytes", count, size);
    return memory;
}

vgb_result vgb__grow(void *address_of_pointer, uint32_t *capacity, size_t wanted, size_t size) {
    if (wanted > UINT32_MAX / 2)
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "%zu items are too many", wanted);
    const size_t count = wanted < 8 ? 8 : wanted + wanted / 2;
    void *const grown = vgb__allocate(count, size);
    if (!grown)
        return VGB_ERROR_OUT_OF_MEMORY;
    void *old = NULL;
    memcpy(&old, address_of_pointer, sizeof old);
    if (old)
        memcpy(grown, old, *capacity * size);
    free(old);
    memcpy(address_of_pointer, &grown, sizeof grown);
    *capacity = (uint32_t)count;
    return VGB_OK;
}
