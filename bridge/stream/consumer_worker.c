#include "stream/consumer_worker.h"

#include "base/fd.h"
#include "base/video_format.h"
#include "stream/socket.h"

enum {
    MESSAGES_PER_TURN = 64
};

struct view *vgb__oldest_view(vgb_consumer *consumer, enum view_state state) {
    struct view *oldest = NULL;
    for (struct view *view = consumer->views; view < consumer->views + WIRE_MAX_SLOTS; view++)
        if (view->state == state && (!oldest || view->frame.number < oldest->frame.number))
            oldest = view;
    return oldest;
}

/* Hanging up gives back the frames that wait, so they can no longer be trusted. */
static void leave(vgb_consumer *consumer, const char *prefix) {
    struct text reason = {0};
    vgb__append(&reason, "%s%s", prefix, vgb_last_error());
    vgb__log(vgb__bridge_logger(consumer->endpoint.bridge), VGB_LOG_WARNING, "%s", reason.chars);
    vgb__endpoint_fail(&consumer->endpoint, VGB_ERROR_DISCONNECTED, reason.chars);
    shutdown(consumer->connection.socket, SHUT_RDWR);
    for (struct view *view = consumer->views; view < consumer->views + WIRE_MAX_SLOTS; view++)
        if (view->state == VIEW_WAITING)
            view->state = VIEW_AT_REST;
}

void vgb__consumer_drop_producer(vgb_consumer *consumer) {
    leave(consumer, "dropped the producer: ");
}

void vgb__consumer_give_back(vgb_consumer *consumer, struct view *view) {
    const struct message release = {.type = MESSAGE_RELEASE, .subject = (uint32_t)(view - consumer->views)};
    view->state = VIEW_AT_REST;
    view->is_half_taken = false;
    if (vgb__send_message(consumer->connection.socket, &release, -1) != VGB_OK)
        vgb__consumer_drop_producer(consumer);
}

static vgb_result receive_frame(vgb_consumer *consumer, struct view *view, const struct wire_frame *frame) {
    if (frame->number <= consumer->last_frame)
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a frame out of order");
    consumer->last_frame = frame->number;
    view->frame = *frame;
    view->state = VIEW_WAITING;
    for (struct view *old = consumer->views;
         consumer->mode == VGB_STREAM_LATEST && old < consumer->views + WIRE_MAX_SLOTS; old++)
        if (old != view && old->state == VIEW_WAITING && !old->is_half_taken)
            vgb__consumer_give_back(consumer, old);
    return VGB_OK;
}

/* A video stream starts each description with VIDEO, and no other stream has that message. */
static vgb_result describe(const vgb_consumer *consumer, struct view *view, const struct message *message, int *fd) {
    struct description *const description = &view->description;
    const bool is_video = message->type == MESSAGE_VIDEO;
    if (is_video != (consumer->is_video && !description->count))
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a message of type %u out of turn", message->type);
    if (is_video && !vgb__video_format((VkFormat)message->video.format))
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent the unknown video format %u", message->video.format);
    description->messages[description->count] = *message;
    description->fds[description->count++] = *fd;
    *fd = -1;
    view->state = vgb__is_description_whole(description) ? VIEW_AT_REST : VIEW_UNKNOWN;
    return VGB_OK;
}

/* Takes *fd if it keeps it. */
static vgb_result handle(vgb_consumer *consumer, const struct message *message, int *fd) {
    const bool is_image = message->type == MESSAGE_OPAQUE_IMAGE || message->type == MESSAGE_DMA_BUF_IMAGE ||
                          message->type == MESSAGE_VIDEO;
    if (!is_image && message->type != MESSAGE_FRAME && message->type != MESSAGE_FORGET)
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a message of type %u out of turn", message->type);
    struct view *const view = &consumer->views[message->subject];
    if (view->state != (is_image ? VIEW_UNKNOWN : VIEW_AT_REST))
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a message of type %u for slot %u, which is %s", message->type,
                    message->subject, view->state == VIEW_UNKNOWN ? "empty" : "in use");
    if (message->type == MESSAGE_FRAME)
        return receive_frame(consumer, view, &message->frame);
    if (is_image)
        return describe(consumer, view, message, fd);
    view->state = VIEW_UNKNOWN;
    vgb__description_close_fds(&view->description);
    view->description.count = 0;
    /* An import clears outdated first, so only one of the two is set. */
    if (has_content(view->content))
        view->outdated = view->content;
    view->content = (struct content){0};
    return VGB_OK;
}

static void leave_for_lack_of_fds(vgb_consumer *consumer) {
    consumer->ran_out_of_fds = true;
    leave(consumer, "");
}

static void listen_to_producer(vgb_consumer *consumer) {
    for (int i = 0; i < MESSAGES_PER_TURN && consumer->endpoint.failure == VGB_OK; i++) {
        struct message message;
        int fd = -1;
        const enum reception reception = vgb__receive_message(consumer->connection.socket, &message, &fd);
        if (reception == NOTHING_YET)
            return;
        if (reception == HUNG_UP)
            vgb__endpoint_fail(&consumer->endpoint, VGB_ERROR_DISCONNECTED, "the producer has gone");
        else if (reception == OUT_OF_FDS)
            leave_for_lack_of_fds(consumer);
        else if (reception == BROKEN || handle(consumer, &message, &fd) != VGB_OK)
            vgb__consumer_drop_producer(consumer);
        vgb__fd_close(&fd);
    }
}

void *vgb__consumer_work(void *argument) {
    vgb_consumer *const consumer = argument;
    struct endpoint *const endpoint = &consumer->endpoint;
    pthread_mutex_lock(&endpoint->lock);
    while (!endpoint->is_stopping && endpoint->failure == VGB_OK) {
        struct view *const finishing = vgb__oldest_view(consumer, VIEW_FINISHING);
        struct pollfd fds[1 + POLLED_PER_CONNECTION];
        vgb__connection_prepare_poll(&consumer->connection, fds + 1);
        if (vgb__endpoint_sleep(endpoint, fds, COUNT_OF(fds), finishing ? finishing->ticket : 0, -1) && finishing)
            vgb__consumer_give_back(consumer, finishing);
        if (vgb__connection_has_input(&consumer->connection, fds + 1))
            listen_to_producer(consumer);
        vgb__endpoint_set_ready(endpoint, vgb__oldest_view(consumer, VIEW_WAITING));
    }
    if (endpoint->failure == VGB_ERROR_DEVICE_LOST)
        shutdown(consumer->connection.socket, SHUT_RDWR);
    pthread_mutex_unlock(&endpoint->lock);
    return NULL;
}
