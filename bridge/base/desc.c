#include "base/desc.h"

#include <string.h>

enum {
    LARGEST_STRUCT = 4096
};

static uint32_t size_of(const void *sized) {
    uint32_t size = 0;
    memcpy(&size, sized, sizeof size);
    return size;
}

vgb_result vgb__check_struct_size(const char *name, size_t least, uint32_t struct_size) {
    if (struct_size < least || struct_size > LARGEST_STRUCT)
        return REFUSE(DESC, "%s.struct_size is %u; initialise the struct with its _INIT macro", name, struct_size);
    return VGB_OK;
}

vgb_result vgb__read_desc(const char *name, size_t least, void *copy, size_t size, const void *given) {
    const uint32_t given_size = size_of(given);
    TRY(vgb__check_struct_size(name, least, given_size));
    for (size_t i = size; i < given_size; i++)
        if (((const unsigned char *)given)[i])
            return FAIL(VGB_ERROR_UNSUPPORTED, "this %s sets a field, at byte %zu, that is newer than vgb %s", name, i,
                        vgb_version());
    memset(copy, 0, size);
    memcpy(copy, given, given_size < size ? given_size : size);
    const uint32_t own_size = (uint32_t)size;
    memcpy(copy, &own_size, sizeof own_size);
    return VGB_OK;
}

void vgb__write_struct(void *out, const void *value, size_t size) {
    const uint32_t out_size = size_of(out);
    memset(out, 0, out_size);
    memcpy(out, value, out_size < size ? out_size : size);
    memcpy(out, &out_size, sizeof out_size);
}

vgb_result vgb__check_flags(const char *field, uint32_t flags, uint32_t known) {
    if (flags & ~known)
        return REFUSE(DESC, "%s has the bits 0x%x, which mean nothing here", field, flags & ~known);
    return VGB_OK;
}
