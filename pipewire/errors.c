#include "errors.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    LARGEST_STRUCT_SIZE = 4096
};

void set_error(const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    (void)vsnprintf(message, sizeof message, format, values);
    va_end(values);
    (void)vgb_transport_fail(VGB_ERROR_DRIVER, message);
}

vgb_result fail_with_errno(const char *what) {
    const int number = errno;
    char text[128];
    const bool has_run_out = number == EMFILE || number == ENFILE || number == ENOMEM || number == EAGAIN;
    return FAIL(has_run_out ? VGB_ERROR_OUT_OF_MEMORY : VGB_ERROR_DRIVER, "%s failed: %s", what,
                strerror_r(number, text, sizeof text));
}

vgb_result check_vulkan(VkResult result, const char *what) {
    switch (result) {
    case VK_SUCCESS:
        return VGB_OK;
    case VK_ERROR_OUT_OF_HOST_MEMORY:
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
    case VK_ERROR_TOO_MANY_OBJECTS:
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "%s ran out of memory or fds", what);
    default:
        return FAIL(VGB_ERROR_DRIVER, "%s failed with the VkResult %d", what, result);
    }
}

void log_message(vgb_bridge *bridge, vgb_log_level level, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    (void)vsnprintf(message, sizeof message, format, values);
    va_end(values);
    vgb_transport_log(bridge, level, message);
}

vgb_result read_struct(const char *name, size_t least, void *copy, size_t size, const void *given) {
    const uint32_t given_size = *(const uint32_t *)given;
    if (given_size < least || given_size > LARGEST_STRUCT_SIZE)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "%s.struct_size is %u; initialise the struct with its _INIT macro",
                    name, given_size);
    for (const char *byte = (const char *)given + size; byte < (const char *)given + given_size; byte++)
        if (*byte)
            return FAIL(VGB_ERROR_UNSUPPORTED, "this %s sets a field that is newer than vgb-pipewire", name);
    memset(copy, 0, size);
    memcpy(copy, given, given_size < size ? given_size : size);
    *(uint32_t *)copy = (uint32_t)size;
    return VGB_OK;
}
