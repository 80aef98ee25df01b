/* The consumer's calls, on the app's thread. */
#include "stream/consumer_worker.h"

#include "base/desc.h"
#include "base/fd.h"
#include "stream/producer_worker.h"
#include "stream/socket.h"
#include "stream/transport.h"

enum {
    DEFAULT_TIMEOUT_MS = 5000
};

static vgb_result connect_in_process(vgb_producer *producer, int *socket) {
    int ends[2];
    TRY(vgb__create_socket_pair(ends));
    *socket = ends[0];
    pthread_mutex_lock(&producer->endpoint.lock);
    const vgb_result result = vgb__producer_add_peer(producer, ends[1]);
    pthread_mutex_unlock(&producer->endpoint.lock);
    vgb__endpoint_wake(&producer->endpoint);
    return result;
}

static vgb_result shake_hands(vgb_consumer *consumer, uint32_t timeout_ms) {
    const uint32_t highest = consumer->takes_video ? WIRE_VIDEO_VERSION : WIRE_IMAGE_VERSION;
    struct message message = {.type = MESSAGE_HELLO, .subject = WIRE_MAGIC, .hello = {WIRE_IMAGE_VERSION, highest}};
    TRY(vgb__send_message(consumer->connection.socket, &message, -1));
    const uint64_t deadline = deadline_after(timeout_ms);
    enum reception reception = NOTHING_YET;
    while (reception == NOTHING_YET) {
        struct pollfd fds[POLLED_PER_CONNECTION];
        vgb__connection_prepare_poll(&consumer->connection, fds);
        if (!vgb__poll_until(fds, COUNT_OF(fds), deadline) || !vgb__connection_has_input(&consumer->connection, fds))
            return FAIL(VGB_ERROR_TIMEOUT, "the producer did not answer in %u ms; it may be stopped, or out of fds",
                        timeout_ms);
        int fd = -1;
        reception = vgb__receive_message(consumer->connection.socket, &message, &fd);
        vgb__fd_close(&fd);
    }
    if (reception == HUNG_UP)
        return FAIL(VGB_ERROR_DISCONNECTED,
                    "the producer hung up without an answer: it has ended, or its log says why");
    if (reception != RECEIVED)
        return FAIL(VGB_ERROR_DISCONNECTED, "dropped the producer: %s", vgb_last_error());
    if (message.type == MESSAGE_REFUSAL && message.refusal.reason == REFUSAL_FULL)
        return FAIL(VGB_ERROR_IN_USE, "the stream has its limit of %d consumers", VGB_MAX_CONSUMERS);
    if (message.type == MESSAGE_REFUSAL && message.refusal.version == WIRE_VIDEO_VERSION && !consumer->takes_video)
        return FAIL(
            VGB_ERROR_UNSUPPORTED,
            "the stream carries video frames, in version 2 of the protocol; set VGB_CONSUMER_VIDEO to take them");
    if (message.type == MESSAGE_REFUSAL)
        return FAIL(VGB_ERROR_UNSUPPORTED, "the producer speaks version %u of the protocol, and this library %u",
                    message.refusal.version, highest);
    if (message.type != MESSAGE_WELCOME)
        return FAIL(VGB_ERROR_DISCONNECTED, "the producer sent a message of type %u out of turn", message.type);
    if (message.welcome.version > highest)
        return FAIL(VGB_ERROR_DISCONNECTED, "dropped the producer: it sent WELCOME with a field out of range");
    consumer->is_video = message.welcome.version == WIRE_VIDEO_VERSION;
    consumer->mode = (vgb_stream_mode)message.welcome.mode;
    return VGB_OK;
}

static void destroy_with_bridge(struct dependent *dependent) {
    vgb_consumer_destroy(CONTAINER_OF(dependent, vgb_consumer, endpoint.dependent));
}

/* A stream sends no semaphore, and a bridge without Vulkan cannot make one. */
static vgb_result check_takes_opaque_frames(const vgb_bridge *bridge) {
    if (!(vgb_bridge_get_info(bridge)->flags & VGB_BRIDGE_GL_ONLY) ||
        !vgb__bridge_has_quirk(bridge, QUIRK_NEEDS_LAYOUTS))
        return VGB_OK;
    return FAIL(VGB_ERROR_UNSUPPORTED, "this GL needs a semaphore with each frame that is no dma-buf, and only Vulkan "
                                       "can make one; create the bridge without VGB_BRIDGE_GL_ONLY");
}

static vgb_result open_consumer(vgb_consumer *consumer, vgb_bridge *bridge, const vgb_consumer_desc *desc) {
    consumer->image_flags = desc->image_flags | (desc->side == VGB_SIDE_VULKAN ? VGB_IMAGE_VULKAN_ONLY : 0U);
    consumer->connection = NO_CONNECTION;
    consumer->takes_video = desc->flags & VGB_CONSUMER_VIDEO;
    TRY(vgb__endpoint_init(&consumer->endpoint, bridge, desc->side, destroy_with_bridge));
    if (!(vgb_bridge_get_info(bridge)->capabilities & VGB_CAN_IMPORT_DMA_BUF))
        TRY(check_takes_opaque_frames(bridge));
    TRY(desc->name ? vgb__connect_to_name(desc->name, &consumer->connection)
                   : connect_in_process(desc->producer, &consumer->connection.socket));
    TRY(shake_hands(consumer, desc->timeout_ms ? desc->timeout_ms : DEFAULT_TIMEOUT_MS));
    return vgb__endpoint_start(&consumer->endpoint, vgb__consumer_work, consumer);
}

vgb_result vgb_consumer_create(vgb_bridge *bridge, const vgb_consumer_desc *desc, vgb_consumer **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(desc);
    vgb_consumer_desc copy;
    TRY(READ_DESC(vgb_consumer_desc, producer, &copy, desc));
    TRY(vgb__check_flags("image_flags", copy.image_flags, VGB_IMAGE_GL_SAMPLE_ONLY));
    TRY(vgb__check_flags("flags", copy.flags, VGB_CONSUMER_VIDEO));
    TRY(vgb__check_flags("reserved", copy.reserved, 0));
    if (!copy.name == !copy.producer)
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT, "set exactly one of name and producer"));
    if (vgb_producer_get_transport(copy.producer))
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT,
                           "the producer has a transport, so only that transport's consumers can join it"));
    vgb_consumer *consumer = NULL;
    TRY(ALLOCATE(consumer, 1));
    const vgb_result result = open_consumer(consumer, bridge, &copy);
    if (result == VGB_OK)
        *out = consumer;
    else
        vgb_consumer_destroy(consumer);
    return REPORT(result);
}

void vgb_consumer_destroy(vgb_consumer *consumer) {
    if (!consumer || vgb__endpoint_is_inherited(&consumer->endpoint))
        return;
    if (has_transport(&consumer->endpoint)) {
        vgb__transport_destroy(&consumer->endpoint);
        return;
    }
    vgb__endpoint_stop(&consumer->endpoint);
    for (struct view *view = consumer->views; view < consumer->views + WIRE_MAX_SLOTS; view++) {
        vgb__description_close_fds(&view->description);
        vgb__content_destroy(view->content, true);
        vgb__content_destroy(view->outdated, true);
    }
    /* Last, since hanging up gives back every frame, and the device may have been reading one until now. */
    vgb__connection_close(&consumer->connection);
    vgb__endpoint_finish(&consumer->endpoint);
    free(consumer);
}

static vgb_result wait_for_frame(vgb_consumer *consumer, uint32_t timeout_ms, struct content outdated[WIRE_MAX_SLOTS],
                                 struct view **view) {
    struct endpoint *const endpoint = &consumer->endpoint;
    vgb__endpoint_wait_until_ready(endpoint, timeout_ms);
    for (size_t i = 0; i < WIRE_MAX_SLOTS; i++) {
        outdated[i] = consumer->views[i].outdated;
        consumer->views[i].outdated = (struct content){0};
    }
    *view = vgb__oldest_view(consumer, VIEW_WAITING);
    if (consumer->ran_out_of_fds) {
        consumer->ran_out_of_fds = false;
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "%s", endpoint->reason.chars);
    }
    if (!*view && endpoint->failure != VGB_OK)
        return FAIL(endpoint->failure, "%s", endpoint->reason.chars);
    if (!*view)
        return FAIL(VGB_ERROR_TIMEOUT, "no frame came in %u ms", timeout_ms);
    (*view)->state = VIEW_READING;
    vgb__endpoint_set_ready(endpoint, vgb__oldest_view(consumer, VIEW_WAITING));
    return VGB_OK;
}

/* The worker looks at nothing but the state of a view that is being read. */
static vgb_result bring_in(const vgb_consumer *consumer, struct view *view) {
    if (view->description.messages[view->description.count - 1].type == MESSAGE_OPAQUE_IMAGE)
        TRY(check_takes_opaque_frames(consumer->endpoint.bridge));
    if (!has_content(view->content))
        TRY(vgb__content_import(consumer->endpoint.bridge, &view->description, consumer->image_flags, &view->content));
    vgb__description_close_fds(&view->description);
    const vgb_result result = vgb__endpoint_take(&consumer->endpoint, view->content);
    view->is_half_taken = result != VGB_OK;
    return result;
}

/* A bad description is the producer's fault, and an unsupported one would block the frames behind it. Anything else
 * may pass, so the frame waits for the next call, unless a newer one takes its place. */
static void put_back(vgb_consumer *consumer, struct view *view, vgb_result result) {
    pthread_mutex_lock(&consumer->endpoint.lock);
    const bool is_superseded =
        consumer->mode == VGB_STREAM_LATEST && !view->is_half_taken && vgb__oldest_view(consumer, VIEW_WAITING);
    view->state = VIEW_WAITING;
    if (result == VGB_ERROR_BAD_FD || result == VGB_ERROR_INVALID_ARGUMENT)
        vgb__consumer_drop_producer(consumer);
    else if (result == VGB_ERROR_UNSUPPORTED || is_superseded)
        vgb__consumer_give_back(consumer, view);
    vgb__endpoint_set_ready(&consumer->endpoint, vgb__oldest_view(consumer, VIEW_WAITING));
    pthread_mutex_unlock(&consumer->endpoint.lock);
}

vgb_result vgb_consumer_acquire(vgb_consumer *consumer, uint32_t timeout_ms, vgb_frame *frame) {
    REQUIRE(frame);
    TRY(vgb__check_frame_size(frame, consumer && consumer->takes_video));
    REQUIRE(consumer);
    if (has_transport(&consumer->endpoint))
        return REPORT(vgb__transport_acquire(&consumer->endpoint, timeout_ms, frame));
    struct content outdated[WIRE_MAX_SLOTS];
    struct view *view = NULL;
    pthread_mutex_lock(&consumer->endpoint.lock);
    vgb_result result = wait_for_frame(consumer, timeout_ms, outdated, &view);
    pthread_mutex_unlock(&consumer->endpoint.lock);
    for (size_t i = 0; i < WIRE_MAX_SLOTS; i++)
        vgb__content_destroy(outdated[i], false);
    TRY(result);
    result = bring_in(consumer, view);
    if (result != VGB_OK) {
        put_back(consumer, view, result);
        return REPORT(result);
    }
    const vgb_frame filled = {.origin = (vgb_origin)view->frame.origin,
                              .image = view->content.image,
                              .video = view->content.video,
                              .number = view->frame.number,
                              .timestamp_ns = view->frame.timestamp_ns,
                              .layout = VK_IMAGE_LAYOUT_GENERAL};
    vgb__write_struct(frame, &filled, sizeof filled);
    return VGB_OK;
}

vgb_result vgb_consumer_release(vgb_consumer *consumer, const vgb_frame *frame) {
    REQUIRE(consumer);
    REQUIRE(frame);
    if (has_transport(&consumer->endpoint))
        return REPORT(vgb__transport_finish(&consumer->endpoint, frame));
    TRY(vgb__check_frame_size(frame, consumer->is_video));
    struct endpoint *const endpoint = &consumer->endpoint;
    struct view *view = NULL;
    pthread_mutex_lock(&endpoint->lock);
    for (struct view *at = consumer->views; at < consumer->views + WIRE_MAX_SLOTS; at++)
        if (at->state == VIEW_READING && at->content.image == frame->image &&
            (!consumer->is_video || at->content.video == frame->video) && at->frame.number == frame->number)
            view = at;
    pthread_mutex_unlock(&endpoint->lock);
    if (!view)
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE, "this consumer does not hold the frame; it may be released already"));
    vgb_ticket ticket = 0;
    TRY(vgb__endpoint_give(endpoint, view->content, VK_IMAGE_LAYOUT_UNDEFINED, &ticket));

    pthread_mutex_lock(&endpoint->lock);
    view->ticket = ticket;
    view->state = VIEW_FINISHING;
    if (!ticket)
        vgb__consumer_give_back(consumer, view);
    pthread_mutex_unlock(&endpoint->lock);
    vgb__endpoint_wake(endpoint);
    return VGB_OK;
}

int vgb_consumer_poll_fd(const vgb_consumer *consumer) {
    return consumer ? consumer->endpoint.ready_fd : -1;
}
