/* A headless context is a GL context that needs no window and no display, for tools, tests and offscreen work. */
#ifndef VGB_HEADLESS_H
#define VGB_HEADLESS_H

#include <vgb/common.h>

/* A GL context that has no window. */
typedef struct vgb_headless vgb_headless;

/* The kind of GL that a context offers. */
typedef enum vgb_gl_profile {
    VGB_GL_ANY = 0,           /* The first of the following three profiles that the driver has. */
    VGB_GL_CORE = 1,          /* Desktop GL, in the core profile. */
    VGB_GL_COMPATIBILITY = 2, /* Desktop GL, in the compatibility profile. */
    VGB_GL_ES = 3,            /* OpenGL ES. */
} vgb_gl_profile;

/* The flags of a vgb_headless_desc. */
enum vgb_headless_flags {
    /* Makes a debug context, for KHR_debug. */
    VGB_HEADLESS_DEBUG = 1 << 0,
    /* Makes a context that has robust buffer access, and that is lost when the GPU is reset. A context that shares with
     * this context must also ask for EGL_LOSE_CONTEXT_ON_RESET. Since 1.2. */
    VGB_HEADLESS_ROBUST = 1 << 1,
    /* Makes a GLX context in place of an EGL context, for loaders that know only GLX, such as GLEW and PyOpenGL. The
     * context needs an X server or Xwayland, and uses the GPU that a GLX window would get. Since 1.2. */
    VGB_HEADLESS_GLX = 1 << 2,
};

/* Describes a headless context. To choose the device, set device_index or device_uuid, but not both. */
typedef struct vgb_headless_desc {
    uint32_t struct_size;
    uint32_t flags;         /* Any of vgb_headless_flags. */
    vgb_gl_profile profile; /* The kind of GL that you need. */

    /* The lowest version of GL that you accept. The context always has the highest version that the driver has. With
     * VGB_GL_ANY, this is a version of desktop GL. Since 1.2. */
    uint32_t version_major;
    uint32_t version_minor; /* The second number of that version. Since 1.2. */

    /* Chooses the device by its number. Device 0 is the GPU that a plain GL window would get, which variables such as
     * DRI_PRIME change. The other GPUs follow, and software devices come last. Since 1.2. */
    uint32_t device_index;
    /* Chooses the device by the deviceUUID of its Vulkan device, which vgb_driver_list reports. Since 1.2. */
    uint8_t device_uuid[VK_UUID_SIZE];
} vgb_headless_desc;
#define VGB_HEADLESS_DESC_INIT VGB_INIT(vgb_headless_desc)

/* Creates a context, and makes it current. The context has no default framebuffer. desc may be NULL.
 *
 * On a machine with several GPUs, this call asks the display server, if there is one, which GPU is the default.
 *
 * Errors: UNSUPPORTED; NO_DEVICE if no device has the index or the UUID; WRONG_CONTEXT if you ask for an EGL context
 * while a GLX context is current, or for a GLX context while an EGL context is current.
 * Thread: any. */
VGB_API vgb_result vgb_headless_create(const vgb_headless_desc *desc, vgb_headless **out);

/* Makes the context current on this thread.
 *
 * Thread: any. */
VGB_API vgb_result vgb_headless_make_current(vgb_headless *headless);

/* Releases the context from this thread, so that another thread can make it current.
 *
 * Thread: any. */
VGB_API vgb_result vgb_headless_clear_current(vgb_headless *headless);

/* Destroys the context. The EGL display stays initialised, because the whole process shares that display.
 *
 * Thread: any. */
VGB_API void vgb_headless_destroy(vgb_headless *headless);

#endif
