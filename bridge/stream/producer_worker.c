#include "stream/producer_worker.h"

#include "base/fd.h"
#include "stream/socket.h"

#include <errno.h>

enum {
    HELLO_TIMEOUT_MS = 2000,
    RETRY_MS = 100,
    FLUSH_TIMEOUT_MS = 10000,
    MESSAGES_PER_TURN = 16, /* so that one peer cannot starve the others */
};

uint64_t vgb__held_slots(const vgb_producer *producer) {
    uint64_t held = 0;
    for (size_t i = 0; i < MAX_PEERS; i++)
        held |= producer->peers[i].holds;
    return held;
}

uint32_t vgb__count_consumers(const vgb_producer *producer) {
    uint32_t count = 0;
    for (size_t i = 0; i < MAX_PEERS; i++)
        count += producer->peers[i].is_consumer;
    return count;
}

void vgb__producer_update_ready(vgb_producer *producer) {
    uint64_t in_flight = producer->mode == VGB_STREAM_FIFO ? vgb__held_slots(producer) : 0;
    for (const struct slot *slot = producer->slots; slot < producer->slots + MAX_SLOTS; slot++)
        in_flight |= slot->state == SLOT_FINISHING ? slot_bit(producer, slot) : 0;
    vgb__endpoint_set_ready(&producer->endpoint, (uint32_t)__builtin_popcountll(in_flight) < producer->image_count);
}

static void remove_peer(struct peer *peer) {
    vgb__connection_close(&peer->connection);
    *peer = (struct peer){.connection = NO_CONNECTION};
}

static void log_dropped(const vgb_producer *producer) {
    vgb__log(vgb__bridge_logger(producer->endpoint.bridge), VGB_LOG_WARNING, "dropped a consumer: %s",
             vgb_last_error());
}

static void drop_on_failure(const vgb_producer *producer, struct peer *peer, vgb_result result) {
    if (result != VGB_OK) {
        log_dropped(producer);
        remove_peer(peer);
    }
}

void vgb__producer_forget(vgb_producer *producer, const struct slot *slot) {
    const struct message forget = {.type = MESSAGE_FORGET, .subject = slot->description.messages[0].subject};
    for (struct peer *peer = producer->peers; peer < producer->peers + MAX_PEERS; peer++) {
        if (peer->knows & slot_bit(producer, slot)) {
            peer->knows &= ~slot_bit(producer, slot);
            drop_on_failure(producer, peer, vgb__send_message(peer->connection.socket, &forget, -1));
        }
    }
}

/* Since images go only with frames, and frames are limited, a stopped peer's socket never fills. */
static vgb_result offer_newest(const vgb_producer *producer, struct peer *peer) {
    const struct slot *const slot = producer->newest;
    if (!peer->is_consumer || !slot || slot->frame.number == peer->last_frame ||
        (producer->mode == VGB_STREAM_LATEST && __builtin_popcountll(peer->holds) >= LATEST_CREDIT))
        return VGB_OK;
    for (uint32_t i = 0; !(peer->knows & slot_bit(producer, slot)) && i < slot->description.count; i++)
        TRY(vgb__send_message(peer->connection.socket, &slot->description.messages[i], slot->description.fds[i]));
    peer->knows |= slot_bit(producer, slot);
    peer->holds |= slot_bit(producer, slot);
    peer->last_frame = slot->frame.number;
    const struct message frame = {
        .type = MESSAGE_FRAME, .subject = slot->description.messages[0].subject, .frame = slot->frame};
    return vgb__send_message(peer->connection.socket, &frame, -1);
}

static vgb_result greet(const vgb_producer *producer, struct peer *peer, const struct message *hello) {
    const uint32_t version = producer->is_video ? WIRE_VIDEO_VERSION : WIRE_IMAGE_VERSION;
    struct message answer = {.type = MESSAGE_REFUSAL, .subject = WIRE_MAGIC, .refusal = {version, 0}};
    if (hello->hello.lowest_version > version || hello->hello.highest_version < version)
        answer.refusal.reason = REFUSAL_VERSION;
    else if (vgb__count_consumers(producer) == VGB_MAX_CONSUMERS)
        answer.refusal.reason = REFUSAL_FULL;
    else
        answer = (struct message){.type = MESSAGE_WELCOME, .subject = WIRE_MAGIC, .welcome = {version, producer->mode}};
    TRY(vgb__send_message(peer->connection.socket, &answer, -1));
    peer->is_consumer = answer.type == MESSAGE_WELCOME;
    if (peer->is_consumer)
        return VGB_OK;
    if (answer.refusal.reason == REFUSAL_VERSION && hello->hello.highest_version == WIRE_IMAGE_VERSION)
        return FAIL(VGB_ERROR_DISCONNECTED, "it does not take video frames, which need vgb 1.2 and VGB_CONSUMER_VIDEO");
    return FAIL(VGB_ERROR_DISCONNECTED, "%s",
                answer.refusal.reason == REFUSAL_FULL ? "the stream is full" : "it speaks another protocol version");
}

static vgb_result handle(const vgb_producer *producer, struct peer *peer, const struct message *message) {
    if (message->type != (peer->is_consumer ? MESSAGE_RELEASE : MESSAGE_HELLO))
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a message of type %u out of turn", message->type);
    if (!peer->is_consumer)
        return greet(producer, peer, message);
    if (!(peer->holds >> message->subject & 1))
        return FAIL(VGB_ERROR_DISCONNECTED, "it released slot %u, which it does not hold", message->subject);
    peer->holds &= ~(UINT64_C(1) << message->subject);
    return VGB_OK;
}

static void listen_to(const vgb_producer *producer, struct peer *peer) {
    for (int i = 0; i < MESSAGES_PER_TURN && peer->connection.socket >= 0; i++) {
        struct message message;
        int fd = -1;
        const enum reception reception = vgb__receive_message(peer->connection.socket, &message, &fd);
        vgb__fd_close(&fd);
        if (reception == NOTHING_YET)
            return;
        if (reception == HUNG_UP) {
            if (peer->is_consumer)
                vgb__log(vgb__bridge_logger(producer->endpoint.bridge), VGB_LOG_INFO, "a consumer has gone");
            remove_peer(peer);
        } else {
            drop_on_failure(producer, peer,
                            reception == RECEIVED ? handle(producer, peer, &message) : VGB_ERROR_DISCONNECTED);
        }
    }
}

vgb_result vgb__producer_add_peer(vgb_producer *producer, int socket) {
    struct connection connection = {socket, -1};
    const vgb_result result = vgb__connection_admit(&connection);
    for (size_t i = 0; i < MAX_PEERS && result == VGB_OK; i++) {
        if (producer->peers[i].connection.socket < 0) {
            producer->peers[i] =
                (struct peer){.connection = connection, .hello_deadline = deadline_after(HELLO_TIMEOUT_MS)};
            return VGB_OK;
        }
    }
    vgb__connection_close(&connection);
    return result == VGB_OK ? FAIL(VGB_ERROR_IN_USE, "too many consumers are connecting at once") : result;
}

/* Returns false if the listener would stay readable to no purpose, as when fds have run out. */
static bool admit(vgb_producer *producer) {
    const int socket = accept4(producer->claim.listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket < 0 && errno == EAGAIN)
        return true;
    if (socket < 0 && !producer->has_logged_accept_failure) {
        (void)vgb__fail_errno("accepting a consumer");
        vgb__log(vgb__bridge_logger(producer->endpoint.bridge), VGB_LOG_WARNING, "%s", vgb_last_error());
    }
    producer->has_logged_accept_failure = socket < 0;
    if (socket < 0)
        return false;
    if (vgb__producer_add_peer(producer, socket) != VGB_OK)
        log_dropped(producer);
    return true;
}

static struct slot *oldest_finishing(vgb_producer *producer) {
    struct slot *oldest = NULL;
    for (struct slot *slot = producer->slots; slot < producer->slots + MAX_SLOTS; slot++)
        if (slot->state == SLOT_FINISHING && (!oldest || slot->frame.number < oldest->frame.number))
            oldest = slot;
    return oldest;
}

static void serve_peer(const vgb_producer *producer, struct peer *peer, const struct pollfd *polled) {
    if (vgb__connection_has_input(&peer->connection, polled))
        listen_to(producer, peer);
    if (peer->connection.socket >= 0 && !peer->is_consumer && vgb__now_ns() > peer->hello_deadline)
        drop_on_failure(producer, peer, FAIL(VGB_ERROR_TIMEOUT, "it did not say hello in %d ms", HELLO_TIMEOUT_MS));
    drop_on_failure(producer, peer, offer_newest(producer, peer));
}

static void take_turn(vgb_producer *producer, struct slot *finishing, bool *can_admit) {
    struct pollfd fds[2 + MAX_PEERS * POLLED_PER_CONNECTION] = {
        [1] = {.fd = *can_admit ? producer->claim.listener : -1, .events = POLLIN}};
    bool has_deadline = !*can_admit;
    nfds_t count = 2; /* poll refuses more entries than the process may have fds */
    for (size_t i = 0; i < MAX_PEERS; i++) {
        count = producer->peers[i].connection.socket >= 0 ? 2 + (i + 1) * POLLED_PER_CONNECTION : count;
        vgb__connection_prepare_poll(&producer->peers[i].connection, fds + 2 + i * POLLED_PER_CONNECTION);
        has_deadline |= producer->peers[i].connection.socket >= 0 && !producer->peers[i].is_consumer;
    }
    if (vgb__endpoint_sleep(&producer->endpoint, fds, count, finishing ? finishing->ticket : 0,
                            has_deadline ? RETRY_MS : -1) &&
        finishing) {
        finishing->state = SLOT_AT_REST;
        producer->newest = finishing;
    }
    for (size_t i = 0; i < MAX_PEERS; i++)
        serve_peer(producer, &producer->peers[i], fds + 2 + i * POLLED_PER_CONNECTION);
    *can_admit = !fds[1].revents || admit(producer);
    vgb__producer_update_ready(producer);
}

void *vgb__producer_work(void *argument) {
    vgb_producer *const producer = argument;
    struct endpoint *const endpoint = &producer->endpoint;
    uint64_t flush_deadline = 0;
    bool can_admit = true;
    pthread_mutex_lock(&endpoint->lock);
    while (endpoint->failure == VGB_OK) {
        struct slot *const finishing = oldest_finishing(producer);
        if (endpoint->is_stopping && !flush_deadline)
            flush_deadline = deadline_after(FLUSH_TIMEOUT_MS);
        if (endpoint->is_stopping && (!finishing || vgb__now_ns() > flush_deadline))
            break;
        take_turn(producer, finishing, &can_admit);
    }
    /* No image will be drawn into again, so the last frame may exceed a consumer's credit. */
    producer->mode = VGB_STREAM_FIFO;
    for (size_t i = 0; i < MAX_PEERS; i++) {
        (void)offer_newest(producer, &producer->peers[i]);
        remove_peer(&producer->peers[i]);
    }
    vgb__give_up_name(&producer->claim);
    pthread_mutex_unlock(&endpoint->lock);
    return NULL;
}
