/* What a producer and a consumer have in common: a worker thread, and an fd that says when an acquire can go on.
 *
 * No device ever waits for a peer. An image changes hands by a message, which its holder's worker sends once its own
 * fence has signalled. So a peer that dies or stops can only fail to send one. */
#ifndef VGB_STREAM_ENDPOINT_H
#define VGB_STREAM_ENDPOINT_H

#include "api/dependent.h"
#include "base/deadline.h"
#include "stream/images.h"

#include <pthread.h>
#include <stdbool.h>
#include <vgb/external.h>
#include <vgb/stream.h>
#include <vgb/transport.h>

struct endpoint {
    struct dependent dependent;
    vgb_bridge *bridge;
    vgb_transport transport; /* all zeros, unless another library carries the frames */
    vgb_side side;
    pid_t process;
    int ready_fd;
    int wake_fd;
    pthread_t worker;
    bool has_worker;

    /* Guards these, and whatever else of the end both threads use. */
    pthread_mutex_t lock;
    bool is_ready;
    bool is_stopping;
    vgb_result failure; /* why the end can go no further */
    struct text reason;
};

/* Finish it after a failure too. */
vgb_result vgb__endpoint_init(struct endpoint *endpoint, vgb_bridge *bridge, vgb_side side,
                              void (*destroy)(struct dependent *dependent));
vgb_result vgb__endpoint_start(struct endpoint *endpoint, void *(*work)(void *), void *argument);
void vgb__endpoint_stop(struct endpoint *endpoint);
void vgb__endpoint_finish(struct endpoint *endpoint);
void vgb__endpoint_wake(const struct endpoint *endpoint);

/* Whether this is a forked child, as in its exit handlers. The end is the parent's, and must be left as it is. */
bool vgb__endpoint_is_inherited(const struct endpoint *endpoint);

/* From the outside to this end's side, and back from the layout that it was left in. */
vgb_result vgb__endpoint_take(const struct endpoint *endpoint, struct content content);
vgb_result vgb__endpoint_give(const struct endpoint *endpoint, struct content content, VkImageLayout layout,
                              vgb_ticket *ticket);

/* Checks the size of the app's struct, which must have room for a video frame if the end may give one. */
vgb_result vgb__check_frame_size(const vgb_frame *frame, bool has_video);

/* These need the lock, and the last two let go of it while they wait. */
void vgb__endpoint_set_ready(struct endpoint *endpoint, bool is_ready);
void vgb__endpoint_fail(struct endpoint *endpoint, vgb_result failure, const char *reason);
bool vgb__endpoint_wait_until_ready(struct endpoint *endpoint, uint32_t timeout_ms);

/* The worker's wait: for fds, whose first entry it fills with its own, and for ticket unless that is 0. Returns whether
 * the ticket has passed. A lost device becomes the end's failure. */
bool vgb__endpoint_sleep(struct endpoint *endpoint, struct pollfd *fds, nfds_t count, vgb_ticket ticket,
                         int timeout_ms);

#endif
