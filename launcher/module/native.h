/* A native window is the program's window as X11 or Wayland knows it. */
#ifndef LAUNCHER_NATIVE_H
#define LAUNCHER_NATIVE_H

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct native {
    const struct window_system *system;
    uintptr_t handle; /* an X11 window, or a wl_egl_window */
    bool shows_alpha; /* the desktop shows through, if GL's frame has alpha */
};

struct window_system {
    /* This asks nothing of the server. */
    VkExtent2D (*extent)(struct native *native);
    VkResult (*create_surface)(void *native, VkInstance instance, VkSurfaceKHR *out);

    /* A twin is a window like the program's that is never shown. It is 0 after a failure. */
    uintptr_t (*create_twin)(struct native *native, VkExtent2D extent);
    void (*destroy_twin)(struct native *native, uintptr_t twin);

    /* These four may be NULL. */
    bool (*is_gone)(const struct native *native); /* this is a round trip */
    void (*note_presented)(struct native *native, VkExtent2D extent);
    /* What the window shows, as BGRA from the top row down, or NULL. The caller frees it. */
    void *(*read_pixels)(struct native *native, VkExtent2D extent);
    /* Leaves the window to the GL driver, or to its end. The twins stay. */
    void (*let_go)(struct native *native);

    void (*destroy)(struct native *native);
};

/* Loads a function of the Vulkan loader that vgb has opened. */
PFN_vkVoidFunction load_instance_function(VkInstance instance, const char *name);

#endif
