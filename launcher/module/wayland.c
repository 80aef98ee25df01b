#include "wayland.h"

#include "settings.h"

#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_wayland.h>
#include <wayland-client.h>
#include <wayland-egl-backend.h>
#include <wayland-egl.h>

struct wayland_window {
    struct native native;
    struct wl_display *display;
    struct wl_egl_window *egl_window;
    bool has_let_go;
    void (*on_destroyed)(struct native *native);
    /* The queue keeps the module's objects apart from the program's events. */
    struct wl_event_queue *queue;
    struct wl_compositor *compositor;
};

static VkExtent2D extent(struct native *native) {
    const struct wl_egl_window *const egl_window = ((struct wayland_window *)native)->egl_window;
    return (VkExtent2D){(uint32_t)egl_window->width, (uint32_t)egl_window->height};
}

static VkResult create_surface(void *native, VkInstance instance, VkSurfaceKHR *out) {
    const struct wayland_window *const window = native;
    const VkWaylandSurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                .display = window->display,
                                                .surface = window->egl_window->surface};
    const PFN_vkCreateWaylandSurfaceKHR create =
        (PFN_vkCreateWaylandSurfaceKHR)load_instance_function(instance, "vkCreateWaylandSurfaceKHR");
    return create ? create(instance, &info, NULL, out) : VK_ERROR_EXTENSION_NOT_PRESENT;
}

/* A surface without a role is never shown. */
static uintptr_t create_twin(struct native *native, VkExtent2D size) {
    struct wl_surface *const surface = wl_compositor_create_surface(((struct wayland_window *)native)->compositor);
    struct wl_egl_window *const twin =
        surface ? wl_egl_window_create(surface, (int)size.width, (int)size.height) : NULL;
    if (surface && !twin)
        wl_surface_destroy(surface);
    return (uintptr_t)twin;
}

static void destroy_twin(struct native *native, uintptr_t twin) {
    (void)native;
    struct wl_surface *const surface = ((struct wl_egl_window *)twin)->surface;
    wl_egl_window_destroy((struct wl_egl_window *)twin);
    wl_surface_destroy(surface);
}

static void note_presented(struct native *native, VkExtent2D size) {
    struct wl_egl_window *const egl_window = ((struct wayland_window *)native)->egl_window;
    egl_window->attached_width = (int)size.width;
    egl_window->attached_height = (int)size.height;
}

static void let_go(struct native *native) {
    struct wayland_window *const window = (struct wayland_window *)native;
    if (window->has_let_go)
        return;
    window->egl_window->driver_private = NULL;
    window->egl_window->destroy_window_callback = NULL;
    window->has_let_go = true;
}

static void destroy(struct native *native) {
    struct wayland_window *const window = (struct wayland_window *)native;
    let_go(native);
    if (window->compositor)
        wl_compositor_destroy(window->compositor);
    if (window->queue)
        wl_event_queue_destroy(window->queue);
    free(window);
}

static const struct window_system wayland = {.extent = extent,
                                             .create_surface = create_surface,
                                             .create_twin = create_twin,
                                             .destroy_twin = destroy_twin,
                                             .note_presented = note_presented,
                                             .let_go = let_go,
                                             .destroy = destroy};

static void on_global(void *user, struct wl_registry *registry, uint32_t name, const char *interface,
                      uint32_t version) {
    (void)version;
    struct wayland_window *const window = user;
    if (!window->compositor && strcmp(interface, wl_compositor_interface.name) == 0)
        window->compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
}

static void on_global_removed(void *user, struct wl_registry *registry, uint32_t name) {
    (void)user, (void)registry, (void)name;
}

static void bind_compositor(struct wayland_window *window) {
    static const struct wl_registry_listener listener = {on_global, on_global_removed};
    struct wl_display *const display = wl_proxy_create_wrapper(window->display);
    if (!display)
        return;
    wl_proxy_set_queue((struct wl_proxy *)display, window->queue);
    struct wl_registry *const registry = wl_display_get_registry(display);
    wl_proxy_wrapper_destroy(display);
    if (!registry)
        return;
    wl_registry_add_listener(registry, &listener, window);
    wl_display_roundtrip_queue(window->display, window->queue);
    wl_registry_destroy(registry);
}

static void on_egl_window_destroyed(void *user) {
    struct wayland_window *const window = user;
    window->on_destroyed(&window->native);
}

struct native *open_wayland_window(struct wl_display *display, struct wl_egl_window *egl_window,
                                   void (*on_destroyed)(struct native *native)) {
    if (!display || !egl_window || egl_window->driver_private)
        return NULL;
    if (egl_window->version != WL_EGL_WINDOW_VERSION) {
        report_plain_gl("this version of libwayland-egl is not known");
        return NULL;
    }
    struct wayland_window *const window = malloc(sizeof *window);
    if (!window)
        return NULL;
    *window = (struct wayland_window){.native = {&wayland, (uintptr_t)egl_window, .shows_alpha = true},
                                      .display = display,
                                      .egl_window = egl_window,
                                      .on_destroyed = on_destroyed,
                                      .queue = wl_display_create_queue(display)};
    egl_window->driver_private = window;
    egl_window->destroy_window_callback = on_egl_window_destroyed;
    if (window->queue)
        bind_compositor(window);
    if (window->compositor)
        return &window->native;
    destroy(&window->native);
    report_plain_gl("the Wayland compositor does not answer");
    return NULL;
}
