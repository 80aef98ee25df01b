#include "outbound.h"

#include "offers.h"
#include "outbound_slots.h"

#include <vgb/semaphore.h>

enum {
    /* A receiver may get a buffer one cycle late, and mark it as busy only then. So each frame is followed by empty
     * cycles, and its buffer rests meanwhile. */
    CYCLES_PER_FRAME = 3,
    /* A cycle never ends if a receiver has stopped. */
    CYCLE_PATIENCE_MS = 1000,
};

static vgb_result send_as_dma_buf(struct producer *producer, struct picture *picture) {
    const struct node *const node = &producer->node;
    struct outbound_slot *slot = NULL;
    TRY(find_slot(producer, &slot));
    if (!slot)
        return VGB_OK;
    slot->state = SLOT_BACK;
    TRY(copy_to_dma_bufs(&node->device, picture, &slot->storage));
    slot->ticket = picture->ticket;
    TRY(node->path == VGB_PIPEWIRE_PATH_EXPLICIT_SYNC
            ? vgb_syncobj_signal(node->device.bridge, VGB_SIDE_VULKAN, NULL, 0, slot->acquire_syncobj, ++slot->point)
            : vgb_dma_buf_signal(node->device.bridge, VGB_SIDE_VULKAN, NULL, 0, &slot->storage.layout,
                                 VGB_DMA_BUF_WRITE));
    label_slot(producer, slot, &picture->frame);
    return VGB_OK;
}

vgb_result send_picture(struct producer *producer, struct picture *picture) {
    if (producer->has_lost_receiver && has_receiver(producer))
        replace_lost_slots(producer);
    if (!has_receiver(producer))
        return VGB_OK;
    if (producer->node.path != VGB_PIPEWIRE_PATH_MEMFD)
        return send_as_dma_buf(producer, picture);
    TRY(copy_with_staging(&producer->node.device, picture, false));
    picture->staged_for = producer->agreement_number;
    return VGB_OK;
}

static void send_as_memfd(struct producer *producer, const struct picture *picture) {
    const struct node *const node = &producer->node;
    const struct format *const format = node->agreement.shape.format;
    struct outbound_slot *slot = NULL;
    if (find_slot(producer, &slot) != VGB_OK || !slot)
        return;
    copy_to_memfds(picture, format, !is_video(format) && (node->flags & VGB_PIPEWIRE_OPAQUE), &slot->storage);
    label_slot(producer, slot, &picture->frame);
}

/* The pictures are in the order in which they were published. Says whether a copy is still running. */
static bool finish_copies(struct producer *producer) {
    struct picture *picture = NULL;
    bool is_copying = false;
    bool has_free_picture = false;
    spa_list_for_each(picture, &producer->node.pictures, link) {
        if (picture->state == PICTURE_COPYING && !is_copying && has_passed(&producer->node, picture->ticket)) {
            if (picture->staged_for == producer->agreement_number && has_receiver(producer))
                send_as_memfd(producer, picture);
            picture->staged_for = 0;
            picture->state = PICTURE_FREE;
        }
        is_copying |= picture->state == PICTURE_COPYING;
        has_free_picture |= picture->state == PICTURE_FREE;
    }
    set_ready(&producer->node, has_free_picture);
    return is_copying;
}

/* A cycle carries one buffer, and a cycle that starts before the last has ended can lose that cycle's buffer. */
static void start_cycle(struct producer *producer) {
    struct pw_stream *const stream = producer->node.stream;
    struct outbound_slot *const slot = oldest_filled_slot(producer);
    take_back_slots(producer);
    if (slot) {
        slot->sent_point = slot->point;
        slot->usable_cycle = producer->last_needed_cycle = producer->cycle + CYCLES_PER_FRAME;
        move_slot(producer, slot, SLOT_AWAY);
        pw_stream_queue_buffer(stream, slot->buffer);
    }
    producer->cycle++;
    if (pw_stream_is_driving(stream)) {
        producer->cycle_ends_ns = ms_from_now(CYCLE_PATIENCE_MS);
        pw_stream_trigger_process(stream);
    }
}

static bool needs_cycle(const struct producer *producer) {
    return has_receiver(producer) && (oldest_filled_slot(producer) || producer->cycle < producer->last_needed_cycle);
}

static bool advance(struct node *node) {
    struct producer *const producer = (struct producer *)node;
    if (now_ns() > producer->cycle_ends_ns)
        producer->cycle_ends_ns = 0;
    /* New offers start no agreement while there is no link, and the daemon keeps old buffers whose format it finds
     * again. */
    if (producer->is_streaming && producer->link_count && node->agreement.shape.format && !producer->is_renewing &&
        !is_agreement_current(producer))
        renew_offers(producer);
    const bool is_copying = finish_copies(producer);
    if (!producer->cycle_ends_ns && needs_cycle(producer))
        start_cycle(producer);
    return is_copying || needs_cycle(producer);
}

bool has_sent_everything(const struct node *node) {
    const struct picture *picture = NULL;
    spa_list_for_each(picture, &node->pictures, link) {
        if (picture->staged_for)
            return false;
    }
    return !needs_cycle((const struct producer *)node);
}

static void on_cycle_done(void *user) {
    struct producer *const producer = user;
    producer->cycle_ends_ns = 0;
    take_back_slots(producer);
    pw_loop_signal_event(pw_thread_loop_get_loop(producer->node.loop), producer->node.wake_event);
}

static void on_state_changed(void *user, enum pw_stream_state before, enum pw_stream_state told, const char *error) {
    struct producer *const producer = user;
    struct node *const node = &producer->node;
    (void)before;
    /* The failure of one receiver's link is told as an error, but leaves the stream as it was. */
    const enum pw_stream_state state = pw_stream_get_state(node->stream, NULL);
    producer->is_streaming = state == PW_STREAM_STATE_STREAMING;
    producer->cycle_ends_ns = 0;
    if (state == PW_STREAM_STATE_ERROR || state == PW_STREAM_STATE_UNCONNECTED)
        fail_node(node, FAIL(VGB_ERROR_DISCONNECTED, "the PipeWire daemon has gone, or has removed this node%s%s",
                             error ? ": " : "", error ? error : ""));
    else if (told == PW_STREAM_STATE_ERROR)
        log_message(node->device.bridge, VGB_LOG_WARNING, "PipeWire could not connect a receiver: %s", error);
    pw_loop_signal_event(pw_thread_loop_get_loop(node->loop), node->wake_event);
}

static void see_object(struct node *node, uint32_t id, const char *type, const struct spa_dict *properties) {
    struct producer *const producer = (struct producer *)node;
    if (!type) {
        for (uint32_t i = 0; i < producer->link_count; i++)
            if (producer->links[i] == id) {
                producer->links[i] = producer->links[--producer->link_count];
                producer->has_lost_receiver = true;
                producer->cycle_ends_ns = 0;
            }
    } else if (spa_streq(type, PW_TYPE_INTERFACE_Node) && producer->name) {
        producer->is_name_taken |= spa_streq(spa_dict_lookup(properties, PW_KEY_NODE_NAME), producer->name);
    } else if (is_own_link(node, type, properties, PW_KEY_LINK_OUTPUT_NODE) && producer->link_count < MAX_LINKS) {
        producer->links[producer->link_count++] = id;
        producer->is_renewing &= producer->link_count > 1;
    }
}

const struct node_role producer_role = {
    .stream_events = {PW_VERSION_STREAM_EVENTS, .state_changed = on_state_changed,
                      .param_changed = on_producer_param_changed, .add_buffer = add_slot, .remove_buffer = remove_slot,
                      .trigger_done = on_cycle_done},
    .see_object = see_object,
    .advance = advance,
};
