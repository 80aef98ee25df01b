#include "wayland_shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void on_global(void *user, struct wl_registry *registry, uint32_t name, const char *interface,
                      uint32_t version) {
    (void)version;
    struct shell *const shell = user;
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        shell->compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
    else if (strcmp(interface, xdg_wm_base_interface.name) == 0)
        shell->base = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

void shell_connect(struct shell *shell) {
    static const struct wl_registry_listener globals = {.global = on_global};
    *shell = (struct shell){.display = wl_display_connect(NULL)};
    assert_non_null(shell->display);
    shell->registry = wl_display_get_registry(shell->display);
    wl_registry_add_listener(shell->registry, &globals, shell);
    assert_true(wl_display_roundtrip(shell->display) >= 0 && shell->compositor && shell->base);
}

void shell_disconnect(const struct shell *shell) {
    xdg_wm_base_destroy(shell->base);
    wl_compositor_destroy(shell->compositor);
    wl_registry_destroy(shell->registry);
    wl_display_disconnect(shell->display);
}

struct shot shell_look(const struct shell *shell) {
    static uint32_t pixels[160 * 120];
    assert_true(wl_display_roundtrip(shell->display) >= 0);
    /* NOLINTNEXTLINE(cert-env33-c): the command is fixed */
    FILE *const shot = popen("cd \"${WAYLAND_DISPLAY%/*}\" && rm -f ./*.png && unset LD_LIBRARY_PATH && "
                             "weston-screenshooter && /usr/bin/convert ./*.png -depth 8 rgba:-",
                             "re");
    assert_non_null(shot);
    assert_int_equal(fread(pixels, sizeof pixels, 1, shot), 1);
    assert_int_equal(pclose(shot), 0);
    return (struct shot){pixels, {160, 120}, VK_FORMAT_R8G8B8A8_UNORM};
}

static void on_configure(void *user, struct xdg_surface *surface, uint32_t serial) {
    xdg_surface_ack_configure(surface, serial);
    ((struct toplevel *)user)->is_configured = true;
}

struct toplevel *toplevel_create(const struct shell *shell, bool is_fullscreen) {
    static const struct xdg_surface_listener configures = {.configure = on_configure};
    struct toplevel *const toplevel = allocate(1, sizeof *toplevel);
    toplevel->surface = wl_compositor_create_surface(shell->compositor);
    toplevel->shell_surface = xdg_wm_base_get_xdg_surface(shell->base, toplevel->surface);
    xdg_surface_add_listener(toplevel->shell_surface, &configures, toplevel);
    toplevel->role = xdg_surface_get_toplevel(toplevel->shell_surface);
    if (is_fullscreen)
        xdg_toplevel_set_fullscreen(toplevel->role, NULL);
    wl_surface_commit(toplevel->surface);
    while (!toplevel->is_configured)
        assert_true(wl_display_dispatch(shell->display) >= 0);
    return toplevel;
}

void toplevel_destroy(struct toplevel *toplevel) {
    xdg_toplevel_destroy(toplevel->role);
    xdg_surface_destroy(toplevel->shell_surface);
    wl_surface_destroy(toplevel->surface);
    free(toplevel);
}
