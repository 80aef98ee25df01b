#include "wayland_shell.h"
#include "window.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <wayland-client.h>

#include <vulkan/vulkan_wayland.h>

const char *const window_extension = VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME;

struct window {
    struct shell shell;
    struct toplevel *toplevel;
};

static struct window *create(bool is_fullscreen) {
    struct window *const window = allocate(1, sizeof *window);
    shell_connect(&window->shell);
    window->toplevel = toplevel_create(&window->shell, is_fullscreen);
    return window;
}

struct window *window_create(VkExtent2D extent) {
    (void)extent;
    return create(true);
}

/* Behind a fullscreen window, the compositor puts black. */
struct window *window_create_transparent(void) {
    return create(false);
}

/* Weston shows a fullscreen window again at its next commit, so the window leaves that state first. */
void window_minimize(struct window *window) {
    xdg_toplevel_unset_fullscreen(window->toplevel->role);
    assert_true(wl_display_roundtrip(window->shell.display) >= 0);
    wl_surface_commit(window->toplevel->surface);
    xdg_toplevel_set_minimized(window->toplevel->role);
    assert_true(wl_display_roundtrip(window->shell.display) >= 0);
}

void window_destroy(struct window *window) {
    toplevel_destroy(window->toplevel);
    shell_disconnect(&window->shell);
    free(window);
}

VkResult window_create_surface(void *window, VkInstance instance, VkSurfaceKHR *out) {
    const VkWaylandSurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                .display = ((struct window *)window)->shell.display,
                                                .surface = ((struct window *)window)->toplevel->surface};
    return vkCreateWaylandSurfaceKHR(instance, &info, NULL, out);
}

/* A Wayland window is as large as what it presents. */
void window_resize(struct window *window, VkExtent2D extent) {
    (void)extent;
    assert_true(wl_display_roundtrip(window->shell.display) >= 0);
}

/* Destroying the wl_surface would be the client's own error. This is how it goes when a compositor dies. */
void window_lose(struct window *window) {
    assert_int_equal(shutdown(wl_display_get_fd(window->shell.display), SHUT_RDWR), 0);
}

struct shot window_look(struct window *window) {
    return shell_look(&window->shell);
}
