/* Failures, which go to vgb_last_error, and the checks of arguments that every public call makes. */
#ifndef VGB_PIPEWIRE_ERRORS_H
#define VGB_PIPEWIRE_ERRORS_H

#include <stdbool.h>
#include <stddef.h>
#include <vgb/transport.h>

/* Records the message, and is the code. The arguments may include vgb_last_error(). */
#define FAIL(code, ...) (set_error(__VA_ARGS__), (vgb_result)(code))

#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        const vgb_result outcome = (call);                                                                             \
        if (outcome != VGB_OK)                                                                                         \
            return outcome;                                                                                            \
    } while (0)

#define REQUIRE(pointer) TRY((pointer) ? VGB_OK : FAIL(VGB_ERROR_INVALID_ARGUMENT, "%s is NULL", #pointer))

/* The structs that are read here have not grown since 1.2. When one does, pass its old size as least. */
#define READ_STRUCT(type, copy, given) read_struct(#type, sizeof(type), copy, sizeof(type), given)

enum {
    MESSAGE_SIZE = 1024
};

void set_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
vgb_result fail_with_errno(const char *what);
vgb_result check_vulkan(VkResult result, const char *what);
void log_message(vgb_bridge *bridge, vgb_log_level level, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Copies a struct that starts with struct_size. Fields that are newer than this library must be zero. */
vgb_result read_struct(const char *name, size_t least, void *copy, size_t size, const void *given);

#endif
