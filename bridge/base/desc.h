/* Structs that start with struct_size, and so can grow between releases. */
#ifndef VGB_BASE_DESC_H
#define VGB_BASE_DESC_H

#include "base/error.h"

/* Each names the last field that its struct had in release 1.0, below which struct_size cannot be. */
#define SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(__typeof__(((type *)NULL)->field)))
#define READ_DESC(type, last_field, copy, given)                                                                       \
    vgb__read_desc(#type, SIZE_THROUGH(type, last_field), copy, sizeof(type), given)
#define CHECK_SIZE(type, last_field, given)                                                                            \
    vgb__check_struct_size(#type, SIZE_THROUGH(type, last_field), (given)->struct_size)

vgb_result vgb__check_struct_size(const char *name, size_t least, uint32_t struct_size);

/* Copies the caller's desc: fields that it lacks become zero, and fields that we lack must be zero. */
vgb_result vgb__read_desc(const char *name, size_t least, void *copy, size_t size, const void *given);

/* Fills as much of the caller's struct as it has, and leaves its struct_size alone. */
void vgb__write_struct(void *out, const void *value, size_t size);

vgb_result vgb__check_flags(const char *field, uint32_t flags, uint32_t known);

#endif
