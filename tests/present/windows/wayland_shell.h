/* A connection to the compositor, and top-level surfaces on it. */
#ifndef TEST_WAYLAND_SHELL_H
#define TEST_WAYLAND_SHELL_H

#include "tiles.h"
#include "xdg-shell.h"

struct shell {
    struct wl_display *display;
    struct wl_registry *registry;
    struct wl_compositor *compositor;
    struct xdg_wm_base *base;
};

struct toplevel {
    struct wl_surface *surface;
    struct xdg_surface *shell_surface;
    struct xdg_toplevel *role;
    bool is_configured;
};

void shell_connect(struct shell *shell);
void shell_disconnect(const struct shell *shell);

/* All of the compositor's output, until the next call. */
struct shot shell_look(const struct shell *shell);

struct toplevel *toplevel_create(const struct shell *shell, bool is_fullscreen);
void toplevel_destroy(struct toplevel *toplevel);

#endif
