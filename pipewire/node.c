#include "node.h"

#include "syncobj.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DEFAULT_TIMEOUT_MS = 5000,
    /* A Vulkan fence and a buffer that a receiver lets go of wake nobody, so they are looked at this often. */
    TICK_MS = 1,
};

uint64_t now_ns(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)SPA_TIMESPEC_TO_NSEC(&time);
}

void lock_node(const struct node *node) {
    pw_thread_loop_lock(node->loop);
}

void unlock_node(const struct node *node) {
    pw_thread_loop_unlock(node->loop);
}

void set_ready(struct node *node, bool is_ready) {
    eventfd_t count = 0;
    const bool was_ready = node->is_ready;
    node->is_ready = is_ready || node->failure != VGB_OK;
    if (node->is_ready && !was_ready)
        (void)eventfd_write(node->ready_fd, 1);
    if (was_ready && !node->is_ready)
        (void)eventfd_read(node->ready_fd, &count);
    pw_thread_loop_signal(node->loop, false);
}

void fail_node(struct node *node, vgb_result result) {
    if (result == VGB_OK || node->failure != VGB_OK)
        return;
    node->failure = result;
    (void)snprintf(node->reason, sizeof node->reason, "%s", vgb_last_error());
    set_ready(node, true);
}

vgb_result check_node(const struct node *node) {
    return node->failure == VGB_OK ? VGB_OK : FAIL(node->failure, "%s", node->reason);
}

bool is_own_link(const struct node *node, const char *type, const struct spa_dict *properties, const char *key) {
    uint32_t id = 0;
    return node->stream && spa_streq(type, PW_TYPE_INTERFACE_Link) &&
           spa_atou32(spa_dict_lookup(properties, key), &id, 10) && id == pw_stream_get_node_id(node->stream);
}

bool has_passed(struct node *node, vgb_ticket ticket) {
    const vgb_result result = vgb_ticket_wait(node->device.bridge, ticket, 0);
    if (result == VGB_ERROR_TIMEOUT)
        return false;
    fail_node(node, result);
    return true;
}

void advance_node(struct node *node) {
    struct timespec delay = {.tv_nsec = node->role->advance(node) ? TICK_MS * NS_PER_MS : 0};
    pw_loop_update_timer(pw_thread_loop_get_loop(node->loop), node->timer, &delay, NULL, false);
    pw_thread_loop_signal(node->loop, false);
}

vgb_result wait_until(struct node *node, bool (*is_done)(const struct node *node), uint64_t deadline_ns) {
    for (uint64_t now = now_ns(); node->failure == VGB_OK && !is_done(node); now = now_ns()) {
        if (now >= deadline_ns)
            return VGB_ERROR_TIMEOUT;
        struct timespec time;
        pw_thread_loop_get_time(node->loop, &time, (int64_t)(deadline_ns - now));
        (void)pw_thread_loop_timed_wait_full(node->loop, &time);
    }
    return check_node(node);
}

struct sync_points *points_of(const struct spa_buffer *buffer) {
    if (buffer->n_datas <= SYNCOBJS_PER_BUFFER || buffer->datas[buffer->n_datas - 1].type != DATA_SYNCOBJ)
        return NULL;
    return spa_buffer_find_meta_data(buffer, META_SYNC_TIMELINE, sizeof(struct sync_points));
}

static const char *describe_path(const struct node *node) {
    const char *const descriptions[] = {[VGB_PIPEWIRE_PATH_NONE] = "no other node is connected",
                                        [VGB_PIPEWIRE_PATH_EXPLICIT_SYNC] = "dma-bufs with explicit sync",
                                        [VGB_PIPEWIRE_PATH_IMPLICIT_SYNC] = node->implicit_because,
                                        [VGB_PIPEWIRE_PATH_MEMFD] = node->memfd_because};
    return descriptions[node->path];
}

void set_path(struct node *node, const struct spa_buffer *buffer) {
    const vgb_pipewire_path before = node->path;
    const struct shape *const shape = &node->agreement.shape;
    if (!buffer || !shape->format)
        node->path = VGB_PIPEWIRE_PATH_NONE;
    else if (!node->agreement.modifiers.count)
        node->path = VGB_PIPEWIRE_PATH_MEMFD;
    else
        node->path = points_of(buffer) ? VGB_PIPEWIRE_PATH_EXPLICIT_SYNC : VGB_PIPEWIRE_PATH_IMPLICIT_SYNC;
    if (node->path != before && node->path != VGB_PIPEWIRE_PATH_NONE)
        log_message(node->device.bridge, VGB_LOG_INFO, "PipeWire carries %ux%u %s frames in %s", shape->width,
                    shape->height, shape->format->name, describe_path(node));
    pw_thread_loop_signal(node->loop, false);
}

vgb_result read_status(struct node *node, vgb_pipewire_status *status) {
    REQUIRE(status);
    const uint32_t size = status->struct_size;
    if (size < sizeof *status)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "vgb_pipewire_status.struct_size is %u; initialise the struct with its _INIT macro", size);
    lock_node(node);
    const bool has_path = node->path != VGB_PIPEWIRE_PATH_NONE;
    *status = (vgb_pipewire_status){.struct_size = size,
                                    .path = node->path,
                                    .description = describe_path(node),
                                    .dropped_frames = node->dropped_frames,
                                    .modifier = has_path ? node->agreement.modifiers.at[0] : 0,
                                    .fourcc = has_path ? node->agreement.shape.format->fourcc : 0,
                                    .node_id = pw_stream_get_node_id(node->stream)};
    unlock_node(node);
    return VGB_OK;
}

static bool has_explicit_sync(const char *version) {
    return version && strverscmp(version, "1.2") >= 0;
}

static void on_daemon_info(void *user, const struct pw_core_info *info) {
    ((struct node *)user)->has_daemon_explicit_sync = has_explicit_sync(info->version);
}

static void on_daemon_done(void *user, uint32_t id, int sequence) {
    struct node *const node = user;
    (void)sequence;
    node->has_listed_objects |= id == PW_ID_CORE;
    pw_thread_loop_signal(node->loop, false);
}

static void on_daemon_error(void *user, uint32_t id, int sequence, int code, const char *message) {
    (void)sequence;
    if (id == PW_ID_CORE && (code == -EPIPE || code == -ECONNRESET || code == -EPROTO))
        fail_node(user, FAIL(VGB_ERROR_DISCONNECTED, "the PipeWire daemon has gone (%s)", message));
}

static void on_object_added(void *user, uint32_t id, uint32_t permissions, const char *type, uint32_t version,
                            const struct spa_dict *properties) {
    struct node *const node = user;
    (void)permissions, (void)version;
    if (properties)
        node->role->see_object(node, id, type, properties);
}

static void on_object_removed(void *user, uint32_t id) {
    struct node *const node = user;
    node->role->see_object(node, id, NULL, NULL);
}

static void on_wake(void *user, uint64_t count) {
    (void)count;
    advance_node(user);
}

static vgb_result start_threads(struct node *node) {
    node->loop = pw_thread_loop_new("vgb-pipewire", NULL);
    if (!node->loop)
        return fail_with_errno("creating PipeWire's event loop");
    struct pw_loop *const loop = pw_thread_loop_get_loop(node->loop);
    node->timer = pw_loop_add_timer(loop, on_wake, node);
    node->wake_event = pw_loop_add_event(loop, on_wake, node);
    if (!node->timer || !node->wake_event)
        return fail_with_errno("adding to PipeWire's event loop");
    node->context = pw_context_new(loop, NULL, 0);
    if (!node->context)
        return fail_with_errno("loading PipeWire's client.conf and its modules");
    errno = -pw_thread_loop_start(node->loop);
    return errno ? fail_with_errno("starting PipeWire's thread") : VGB_OK;
}

static vgb_result connect_to_daemon(struct node *node, int fd) {
    if (!fd) {
        node->core = pw_context_connect(node->context, NULL, 0);
        if (!node->core && (errno == EHOSTDOWN || errno == ENOENT || errno == ECONNREFUSED))
            return FAIL(VGB_ERROR_NOT_FOUND, "no PipeWire daemon is running, or XDG_RUNTIME_DIR does not lead to it");
    } else {
        struct stat facts;
        if (fstat(fd, &facts) < 0 || !S_ISSOCK(facts.st_mode))
            return FAIL(VGB_ERROR_BAD_FD, "fd %d is not a socket, so it is not a connection to PipeWire", fd);
        const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 3);
        node->core = copy < 0 ? NULL : pw_context_connect_fd(node->context, copy, NULL, 0);
    }
    return node->core ? VGB_OK : fail_with_errno("connecting to the PipeWire daemon");
}

static bool has_listed_objects(const struct node *node) {
    return node->has_listed_objects;
}

static vgb_result list_objects(struct node *node) {
    static const struct pw_core_events core_events = {PW_VERSION_CORE_EVENTS, .info = on_daemon_info,
                                                      .done = on_daemon_done, .error = on_daemon_error};
    static const struct pw_registry_events registry_events = {PW_VERSION_REGISTRY_EVENTS, .global = on_object_added,
                                                              .global_remove = on_object_removed};
    pw_core_add_listener(node->core, &node->core_listener, &core_events, node);
    node->registry = pw_core_get_registry(node->core, PW_VERSION_REGISTRY, 0);
    if (!node->registry)
        return fail_with_errno("asking for PipeWire's nodes");
    pw_registry_add_listener(node->registry, &node->registry_listener, &registry_events, node);
    pw_core_sync(node->core, PW_ID_CORE, 0);
    const vgb_result result = wait_until(node, has_listed_objects, ms_from_now(node->device.timeout_ms));
    if (result == VGB_ERROR_TIMEOUT)
        return FAIL(result, "the PipeWire daemon did not answer in %u ms", node->device.timeout_ms);
    return result;
}

static void prepare_paths(struct node *node) {
#define IMPLICIT "dma-bufs with implicit fences, because "
    if (node->flags & VGB_PIPEWIRE_NO_EXPLICIT_SYNC)
        node->implicit_because = IMPLICIT "VGB_PIPEWIRE_NO_EXPLICIT_SYNC is set";
    else if (!node->has_daemon_explicit_sync || !has_explicit_sync(pw_get_library_version()))
        node->implicit_because = IMPLICIT "explicit sync needs PipeWire 1.2";
    else if ((node->syncobj_device = open_syncobj_device()) < 0)
        node->implicit_because = IMPLICIT "no DRM render node has timeline syncobjs";
    else
        node->implicit_because = IMPLICIT "the other node does not offer explicit sync";
#undef IMPLICIT
}

vgb_result open_node(struct node *node, vgb_bridge *bridge, const struct node_desc *desc) {
    node->role = desc->role;
    node->side = desc->side;
    node->flags = desc->flags;
    node->ready_fd = node->syncobj_device = -1;
    spa_list_init(&node->pictures);
    pw_init(NULL, NULL);
    if (desc->side != VGB_SIDE_VULKAN && desc->side != VGB_SIDE_GL)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "side is %u, which is not a vgb_side", desc->side);
    TRY(init_device(&node->device, bridge, desc->timeout_ms ? desc->timeout_ms : DEFAULT_TIMEOUT_MS));
    if (desc->side == VGB_SIDE_GL)
        TRY(vgb_to_gl(bridge, NULL, 0));
    if ((node->ready_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0)
        return fail_with_errno("creating an eventfd");

    /* The threads inherit this mask, so that the app's signals stay with the app's threads. */
    sigset_t every_signal;
    sigset_t mask;
    sigfillset(&every_signal);
    pthread_sigmask(SIG_SETMASK, &every_signal, &mask);
    vgb_result result = start_threads(node);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    TRY(result);

    lock_node(node);
    result = connect_to_daemon(node, desc->fd);
    if (node->core)
        result = list_objects(node);
    if (result == VGB_OK)
        prepare_paths(node);
    unlock_node(node);
    return result;
}

vgb_result start_stream(struct node *node, struct pw_properties *properties, enum pw_direction direction,
                        enum pw_stream_flags flags, struct params *offers) {
    node->stream = properties ? pw_stream_new(node->core, "vgb", properties) : NULL;
    if (!node->stream)
        return fail_with_errno("creating a PipeWire stream");
    pw_stream_add_listener(node->stream, &node->stream_listener, &node->role->stream_events, node);
    /* On PipeWire's data thread, the stream stays in step with the graph while the app holds the node's lock. */
    const int status = pw_stream_connect(node->stream, direction, PW_ID_ANY, flags | PW_STREAM_FLAG_RT_PROCESS,
                                         offers->at, offers->count);
    errno = -status;
    return status < 0 ? fail_with_errno("connecting a PipeWire stream") : VGB_OK;
}

void close_node(struct node *node) {
    /* The callbacks hear of the disconnection, and must not replace the message of a creation that has failed. */
    char error[MESSAGE_SIZE];
    (void)snprintf(error, sizeof error, "%s", vgb_last_error());
    if (node->loop) {
        pw_thread_loop_stop(node->loop);
        if (node->stream)
            pw_stream_destroy(node->stream);
        if (node->link)
            pw_proxy_destroy(node->link);
        if (node->registry)
            pw_proxy_destroy((struct pw_proxy *)node->registry);
        if (node->context)
            pw_context_destroy(node->context);
        pw_thread_loop_destroy(node->loop);
    }
    pw_deinit();
    destroy_pictures(&node->device, &node->pictures);
    if (node->ready_fd >= 0)
        close(node->ready_fd);
    if (node->syncobj_device >= 0)
        close(node->syncobj_device);
    set_error("%s", error);
}
