#include "stream/endpoint.h"

#include "base/desc.h"
#include "base/fd.h"

#include <errno.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* A fence and a socket cannot be waited for together, so the socket is looked at this often meanwhile. */
enum {
    FENCE_SLICE_MS = 2
};

vgb_result vgb__endpoint_init(struct endpoint *endpoint, vgb_bridge *bridge, vgb_side side,
                              void (*destroy)(struct dependent *dependent)) {
    *endpoint = (struct endpoint){.dependent.destroy = destroy,
                                  .bridge = bridge,
                                  .side = side,
                                  .process = getpid(),
                                  .ready_fd = -1,
                                  .wake_fd = -1};
    vgb__add_dependent(bridge, &endpoint->dependent);
    pthread_mutex_init(&endpoint->lock, NULL);
    if (side != VGB_SIDE_VULKAN && side != VGB_SIDE_GL)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "side is %u, which is no vgb_side", side);
    /* Empty hand-offs, for their checks of the side and the context. */
    TRY((side == VGB_SIDE_GL ? vgb_to_gl : vgb_to_vulkan)(bridge, NULL, 0));
    if ((endpoint->ready_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0 ||
        (endpoint->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0)
        return vgb__fail_errno("creating an eventfd");
    return VGB_OK;
}

vgb_result vgb__endpoint_start(struct endpoint *endpoint, void *(*work)(void *), void *argument) {
    /* The app's signals are not for our thread. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int error = pthread_create(&endpoint->worker, NULL, work, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    endpoint->has_worker = error == 0;
    if (error == EAGAIN)
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "this process may start no more threads, and each end of a stream needs "
                                             "one; raise ulimit -u or its sandbox's limit on tasks");
    errno = error;
    return error ? vgb__fail_errno("starting the stream's thread") : VGB_OK;
}

void vgb__endpoint_wake(const struct endpoint *endpoint) {
    (void)eventfd_write(endpoint->wake_fd, 1);
}

void vgb__endpoint_stop(struct endpoint *endpoint) {
    if (!endpoint->has_worker)
        return;
    pthread_mutex_lock(&endpoint->lock);
    endpoint->is_stopping = true;
    pthread_mutex_unlock(&endpoint->lock);
    vgb__endpoint_wake(endpoint);
    pthread_join(endpoint->worker, NULL);
    endpoint->has_worker = false;
}

void vgb__endpoint_finish(struct endpoint *endpoint) {
    vgb__remove_dependent(endpoint->bridge, &endpoint->dependent);
    vgb__fd_close(&endpoint->ready_fd);
    vgb__fd_close(&endpoint->wake_fd);
    pthread_mutex_destroy(&endpoint->lock);
}

bool vgb__endpoint_is_inherited(const struct endpoint *endpoint) {
    return endpoint->process != getpid();
}

vgb_result vgb__endpoint_take(const struct endpoint *endpoint, struct content content) {
    vgb_item items[VGB_MAX_VIDEO_PLANES];
    const uint32_t count = vgb__content_items(content, VK_IMAGE_LAYOUT_GENERAL, items);
    return (endpoint->side == VGB_SIDE_GL ? vgb_to_gl : vgb_to_vulkan)(endpoint->bridge, items, count);
}

vgb_result vgb__endpoint_give(const struct endpoint *endpoint, struct content content, VkImageLayout layout,
                              vgb_ticket *ticket) {
    vgb_item items[VGB_MAX_VIDEO_PLANES];
    const uint32_t count = vgb__content_items(content, layout, items);
    return vgb_to_external(endpoint->bridge, items, count, ticket);
}

vgb_result vgb__check_frame_size(const vgb_frame *frame, bool has_video) {
    return has_video ? CHECK_SIZE(vgb_frame, video, frame) : CHECK_SIZE(vgb_frame, reserved, frame);
}

void vgb__endpoint_set_ready(struct endpoint *endpoint, bool is_ready) {
    eventfd_t drained = 0;
    is_ready |= endpoint->failure != VGB_OK;
    if (is_ready != endpoint->is_ready)
        (void)(is_ready ? eventfd_write(endpoint->ready_fd, 1) : eventfd_read(endpoint->ready_fd, &drained));
    endpoint->is_ready = is_ready;
}

void vgb__endpoint_fail(struct endpoint *endpoint, vgb_result failure, const char *reason) {
    if (endpoint->failure == VGB_OK) {
        endpoint->failure = failure;
        vgb__append(&endpoint->reason, "%s", reason);
    }
    vgb__endpoint_set_ready(endpoint, true);
}

bool vgb__endpoint_wait_until_ready(struct endpoint *endpoint, uint32_t timeout_ms) {
    const uint64_t deadline = deadline_after(timeout_ms);
    for (bool has_time = true; has_time && !endpoint->is_ready;) {
        pthread_mutex_unlock(&endpoint->lock);
        has_time = vgb__poll_until(&(struct pollfd){.fd = endpoint->ready_fd, .events = POLLIN}, 1, deadline);
        pthread_mutex_lock(&endpoint->lock);
    }
    return endpoint->is_ready;
}

bool vgb__endpoint_sleep(struct endpoint *endpoint, struct pollfd *fds, nfds_t count, vgb_ticket ticket,
                         int timeout_ms) {
    eventfd_t drained = 0;
    fds[0] = (struct pollfd){.fd = endpoint->wake_fd, .events = POLLIN};
    pthread_mutex_unlock(&endpoint->lock);
    const vgb_result result = ticket ? vgb_ticket_wait(endpoint->bridge, ticket, FENCE_SLICE_MS) : VGB_ERROR_TIMEOUT;
    if (poll(fds, count, ticket ? 0 : timeout_ms) > 0 && fds[0].revents)
        (void)eventfd_read(endpoint->wake_fd, &drained);
    pthread_mutex_lock(&endpoint->lock);
    if (result == VGB_ERROR_DEVICE_LOST)
        vgb__endpoint_fail(endpoint, result, vgb_last_error());
    return result == VGB_OK;
}
