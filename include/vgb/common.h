/* Results, error messages, the version, and the types that the other headers share. */
#ifndef VGB_COMMON_H
#define VGB_COMMON_H

#include <stdint.h>
#include <vulkan/vulkan_core.h>

/* The first number of the headers' version. vgb_version gives the version of the library that is running. */
#define VGB_VERSION_MAJOR 1
/* The second number of the headers' version. It grows when a release adds to the API. */
#define VGB_VERSION_MINOR 2
/* The third number of the headers' version. */
#define VGB_VERSION_PATCH 0

#ifdef __cplusplus
#define VGB_API extern "C" __attribute__((visibility("default")))
extern "C++" {
template <typename T>
inline T vgb_zeroed_with_size() {
    T value = T();
    value.struct_size = sizeof value;
    return value;
}
}
#define VGB_INIT(type) (vgb_zeroed_with_size<type>())
#else
/* Marks a function that the library exports. */
#define VGB_API __attribute__((visibility("default")))
/* Initialises a struct with its struct_size, and with zero in every other field. The _INIT macros use it. */
#define VGB_INIT(type)                                                                                                 \
    { .struct_size = sizeof(type) }
/* Fills a desc in one expression, and gives a pointer to the desc. The fields that you leave out get their defaults.
 * This macro is for C. In C++, start from the desc's _INIT macro.
 *
 *     vgb_image_create(bridge, VGB_DESC(vgb_image_desc, .format = format, .width = 640, .height = 480), &image);
 *
 * Lifetime: the desc lasts until the end of the enclosing block.
 * Since 1.2. */
#define VGB_DESC(type, ...) (&(const type){.struct_size = sizeof(type), __VA_ARGS__})
#endif

/* A GL context and a Vulkan device that share resources. See bridge.h. */
typedef struct vgb_bridge vgb_bridge;
/* One piece of memory that is both a VkImage and a GL texture. See image.h. */
typedef struct vgb_image vgb_image;
/* One piece of memory that is both a VkBuffer and a GL buffer. See buffer.h. */
typedef struct vgb_buffer vgb_buffer;

/* The result of a call. After a failure, vgb_last_error explains the cause. */
typedef enum vgb_result {
    VGB_OK = 0,                     /* The call succeeded. */
    VGB_ERROR_INVALID_ARGUMENT = 1, /* An argument is wrong, and would be wrong on every driver. */
    VGB_ERROR_UNSUPPORTED = 2,      /* These drivers cannot do this, or cannot do it correctly. */
    VGB_ERROR_WRONG_CONTEXT = 3,    /* No GL context is current, or the current context is not the bridge's. */
    VGB_ERROR_NO_DEVICE = 4,        /* There is no Vulkan loader, no Vulkan driver, or no matching device. */
    VGB_ERROR_WRONG_STATE = 5,      /* A call that must come first has not been made. */
    VGB_ERROR_OUT_OF_MEMORY = 6,    /* Host memory, device memory or file descriptors (fds) have run out. */
    VGB_ERROR_DRIVER = 7,           /* A call to Vulkan, GL, EGL or the system failed. */
    VGB_ERROR_TIMEOUT = 8,          /* A wait reached its time limit. */
    VGB_ERROR_DEVICE_LOST = 9,      /* The device is lost. You can only destroy the bridge and what it made. */
    VGB_ERROR_WRONG_CONTENTS = 10,  /* Vulkan and GL saw different contents. */
    VGB_ERROR_BAD_FD = 11,          /* An fd is not what its description says. */
    VGB_ERROR_DISCONNECTED = 12,    /* The other end of a stream has gone. */
    VGB_ERROR_NOT_FOUND = 13,       /* There is no such stream or PipeWire node, or vgb-run is not in use. */
    VGB_ERROR_IN_USE = 14,          /* A stream's name or a window is taken, or a stream is full of consumers. */
    VGB_ERROR_SURFACE_LOST = 15,    /* A presenter's window or surface has gone. Since 1.1. */
} vgb_result;

/* One of the two APIs that a bridge connects. */
typedef enum vgb_side {
    VGB_SIDE_VULKAN = 0, /* Vulkan. */
    VGB_SIDE_GL = 1,     /* OpenGL or OpenGL ES. */
} vgb_side;

/* Says who refuses a desc, in vgb_image_query and vgb_buffer_query. */
typedef enum vgb_objector {
    VGB_OBJECTOR_NONE = 0,   /* Nobody refuses the desc. */
    VGB_OBJECTOR_DESC = 1,   /* The desc itself is wrong, so no driver could accept it. */
    VGB_OBJECTOR_VULKAN = 2, /* The Vulkan driver refuses the desc. */
    VGB_OBJECTOR_GL = 3,     /* The GL driver refuses the desc. */
    /* Each driver accepts the desc, but the memory path cannot carry the resource, or the contents would differ. */
    VGB_OBJECTOR_PAIR = 4,
} vgb_objector;

/* Explains this thread's last failure in words. The text means nothing after a call that succeeded.
 *
 * Thread: any.
 * Lifetime: the text lasts until this thread's next vgb call that returns a vgb_result. */
VGB_API const char *vgb_last_error(void);

/* Gives the name of a result, such as "VGB_ERROR_TIMEOUT".
 *
 * Thread: any.
 * Lifetime: the string is static. */
VGB_API const char *vgb_result_name(vgb_result result);

/* Gives the version of the library that is running, such as "1.2.0".
 *
 * Thread: any.
 * Lifetime: the string is static. */
VGB_API const char *vgb_version(void);

#endif
