/* blind_compositor COMMAND...: runs a command on a Wayland compositor that takes dma-bufs and never looks at them. A
 * real compositor cannot run on the simulated kernel, and without dma-bufs, Mesa's GL for a window is llvmpipe. */
#include "linux-dmabuf-server.h"
#include "xdg-shell-server.h"

#include <drm_fourcc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wayland-server.h>

static const uint32_t formats[] = {DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888};

static void send_feedback(struct wl_resource *feedback) {
    struct {
        uint32_t format;
        uint32_t padding;
        uint64_t modifier;
    } table[] = {{formats[0], 0, DRM_FORMAT_MOD_LINEAR}, {formats[1], 0, DRM_FORMAT_MOD_LINEAR}};
    uint16_t indices[] = {0, 1};
    struct stat node;
    const int file = memfd_create("formats", MFD_CLOEXEC);
    if (stat("/dev/dri/renderD128", &node) != 0 || write(file, table, sizeof table) != sizeof table)
        abort();
    struct wl_array device = {sizeof node.st_rdev, 0, &node.st_rdev};
    zwp_linux_dmabuf_feedback_v1_send_format_table(feedback, file, sizeof table);
    zwp_linux_dmabuf_feedback_v1_send_main_device(feedback, &device);
    zwp_linux_dmabuf_feedback_v1_send_tranche_target_device(feedback, &device);
    zwp_linux_dmabuf_feedback_v1_send_tranche_formats(feedback, &(struct wl_array){sizeof indices, 0, indices});
    zwp_linux_dmabuf_feedback_v1_send_tranche_flags(feedback, 0);
    zwp_linux_dmabuf_feedback_v1_send_tranche_done(feedback);
    zwp_linux_dmabuf_feedback_v1_send_done(feedback);
    close(file);
}

static int dispatch(const void *unused, void *target, uint32_t opcode, const struct wl_message *request,
                    union wl_argument *arguments);

static void create_object(struct wl_client *client, const struct wl_interface *interface, int version, uint32_t id) {
    struct wl_resource *const object = wl_resource_create(client, interface, version, id);
    wl_resource_set_dispatcher(object, dispatch, NULL, NULL, NULL);
    if (interface == &zwp_linux_dmabuf_feedback_v1_interface)
        send_feedback(object);
    if (interface == &xdg_surface_interface)
        xdg_surface_send_configure(object, 1);
    for (size_t i = 0; interface == &zwp_linux_dmabuf_v1_interface && version == 3 && i < 2; i++)
        zwp_linux_dmabuf_v1_send_modifier(object, formats[i], 0, DRM_FORMAT_MOD_LINEAR);
    if (interface == &wl_callback_interface) {
        wl_callback_send_done(object, 0);
        wl_resource_destroy(object);
    }
}

/* Every request is taken, and every buffer is released at once. */
static int dispatch(const void *unused, void *target, uint32_t opcode, const struct wl_message *request,
                    union wl_argument *arguments) {
    (void)unused, (void)opcode;
    size_t index = 0;
    for (const char *type = request->signature; *type; type++) {
        if (*type == 'n')
            create_object(wl_resource_get_client(target), request->types[index], wl_resource_get_version(target),
                          arguments[index].n);
        if (*type == 'h')
            close(arguments[index].h);
        index += *type >= 'a';
    }
    if (strcmp(request->name, "attach") == 0 && arguments[0].o)
        wl_buffer_send_release((struct wl_resource *)arguments[0].o);
    if (strcmp(request->name, "destroy") == 0)
        wl_resource_destroy(target);
    return 0;
}

static void bind_global(struct wl_client *client, void *interface, uint32_t version, uint32_t id) {
    create_object(client, interface, (int)version, id);
}

int main(int argc, char **argv) {
    struct wl_display *const display = wl_display_create();
    const char *const name = wl_display_add_socket_auto(display);
    int status = 0;
    if (argc < 2 || !name)
        return EXIT_FAILURE;
    wl_global_create(display, &wl_compositor_interface, 4, (void *)&wl_compositor_interface, bind_global);
    wl_global_create(display, &xdg_wm_base_interface, 1, (void *)&xdg_wm_base_interface, bind_global);
    wl_global_create(display, &zwp_linux_dmabuf_v1_interface, 4, (void *)&zwp_linux_dmabuf_v1_interface, bind_global);
    setenv("WAYLAND_DISPLAY", name, 1);
    const pid_t child = fork();
    if (child == 0) {
        execvp(argv[1], argv + 1);
        _exit(127);
    }
    while (waitpid(child, &status, WNOHANG) == 0) {
        wl_event_loop_dispatch(wl_display_get_event_loop(display), 50);
        wl_display_flush_clients(display);
    }
    wl_display_destroy_clients(display);
    wl_display_destroy(display);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
