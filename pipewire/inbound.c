#include "inbound.h"

#include "syncobj.h"

#include <stdlib.h>

void list_wishes(const struct consumer *consumer, struct params *params) {
    init_params(params);
    for (size_t i = 0; i < 2 * (size_t)FORMAT_COUNT; i++) {
        const struct shape shape = {.format = &formats[i % FORMAT_COUNT]};
        const struct modifiers *const modifiers = i < FORMAT_COUNT ? &consumer->modifiers[i] : NULL;
        if ((!is_video(shape.format) || consumer->desc.color.matrix) && (!modifiers || modifiers->count))
            add_format(params, &shape, modifiers, false);
    }
}

void give_up_dma_bufs(struct consumer *consumer) {
    struct params params;
    memset(consumer->modifiers, 0, sizeof consumer->modifiers);
    consumer->node.memfd_because = "memfds, because the sender's dma-bufs could not be imported";
    list_wishes(consumer, &params);
    pw_stream_update_params(consumer->node.stream, params.at, params.count);
}

static void on_param_changed(void *user, uint32_t id, const struct spa_pod *pod) {
    struct consumer *const consumer = user;
    struct node *const node = &consumer->node;
    if (id != SPA_PARAM_Format)
        return;
    node->agreement = (struct agreement){0};
    set_path(node, NULL);
    if (pod)
        fail_node(node, parse_format(pod, consumer->desc.color, &node->agreement));
    if (!node->agreement.shape.format)
        return;
    const struct planes planes = planes_of(&node->agreement.shape);
    const bool is_dma_buf = node->agreement.modifiers.count;
    struct params params;
    init_params(&params);
    if (is_dma_buf && node->syncobj_device >= 0)
        add_buffers(&params, true, true, 0, &planes);
    add_buffers(&params, is_dma_buf, false, 0, &planes);
    pw_stream_update_params(node->stream, params.at, params.count);
}

static void on_add_buffer(void *user, struct pw_buffer *buffer) {
    struct consumer *const consumer = user;
    struct inbound_slot *const slot = buffer->user_data = calloc(1, sizeof *slot);
    if (!slot) {
        fail_node(&consumer->node, FAIL(VGB_ERROR_OUT_OF_MEMORY, "out of host memory"));
        return;
    }
    slot->buffer = buffer;
    spa_list_append(&consumer->slots, &slot->link);
    /* The daemon can pass buffers on before their sender has given them memory, and never mends that. */
    if (buffer->buffer->n_datas && buffer->buffer->datas[0].type == SPA_ID_INVALID)
        fail_node(&consumer->node,
                  FAIL(VGB_ERROR_DISCONNECTED, "the PipeWire daemon has linked buffers that have no "
                                               "memory; create the sender again, and then this consumer"));
    consumer->has_agreed = true;
    set_path(&consumer->node, buffer->buffer);
}

struct inbound_slot *oldest_waiting_slot(const struct consumer *consumer) {
    struct inbound_slot *slot = NULL;
    spa_list_for_each(slot, &consumer->slots, link) {
        if (slot->state == SLOT_WAITING)
            return slot;
    }
    return NULL;
}

static void on_remove_buffer(void *user, struct pw_buffer *buffer) {
    struct consumer *const consumer = user;
    struct inbound_slot *const slot = buffer->user_data;
    if (!slot)
        return;
    consumer->node.dropped_frames += slot->state == SLOT_WAITING;
    if (slot->picture)
        slot->picture->slot = NULL;
    spa_list_remove(&slot->link);
    free(slot);
    buffer->user_data = NULL;
    set_path(&consumer->node, NULL);
    set_ready(&consumer->node, oldest_waiting_slot(consumer));
}

void return_slot(struct consumer *consumer, struct inbound_slot *slot) {
    slot->state = SLOT_WITH_SENDER;
    pw_stream_queue_buffer(consumer->node.stream, slot->buffer);
}

static void skip_slot(struct consumer *consumer, struct inbound_slot *slot) {
    const struct spa_buffer *const buffer = slot->buffer->buffer;
    const struct sync_points *const points = points_of(buffer);
    if (points)
        signal_syncobj(consumer->node.syncobj_device, syncobj_of(buffer, true), points->release);
    return_slot(consumer, slot);
}

void return_every_slot(struct consumer *consumer) {
    struct inbound_slot *slot = NULL;
    destroy_pictures(&consumer->node.device, &consumer->node.pictures);
    spa_list_for_each(slot, &consumer->slots, link) {
        slot->picture = NULL;
        if (slot->state != SLOT_WITH_SENDER)
            skip_slot(consumer, slot);
    }
}

void drop_slot(struct consumer *consumer, struct inbound_slot *slot) {
    consumer->node.dropped_frames++;
    skip_slot(consumer, slot);
}

static void receive(struct consumer *consumer, struct inbound_slot *slot) {
    const struct spa_buffer *const buffer = slot->buffer->buffer;
    const struct spa_meta_header *const header = spa_buffer_find_meta_data(buffer, SPA_META_Header, sizeof *header);
    /* A sender that ignores the mark of a busy buffer can send a buffer that is still here. */
    if (slot->state != SLOT_WITH_SENDER) {
        consumer->node.dropped_frames++;
        return;
    }
    if (consumer->node.path == VGB_PIPEWIRE_PATH_NONE || !buffer->n_datas || !buffer->datas[0].chunk->size) {
        skip_slot(consumer, slot);
        return;
    }
    if (((uint32_t)buffer->datas[0].chunk->flags & SPA_CHUNK_FLAG_CORRUPTED) ||
        (header && (header->flags & SPA_META_HEADER_FLAG_CORRUPTED))) {
        drop_slot(consumer, slot);
        return;
    }
    struct inbound_slot *const older = oldest_waiting_slot(consumer);
    if (older && consumer->desc.mode == VGB_STREAM_LATEST)
        drop_slot(consumer, older);
    const uint64_t sequence = header ? header->seq : 0;
    consumer->last_number =
        (sequence < INT64_MAX ? SPA_MAX(sequence, consumer->last_number) : consumer->last_number) + 1;
    slot->number = consumer->last_number;
    slot->timestamp_ns = header && header->pts > 0 ? (uint64_t)header->pts : now_ns();
    slot->patience_ends_ns = ms_from_now(POINT_PATIENCE_MS);
    slot->state = SLOT_WAITING;
    spa_list_remove(&slot->link);
    spa_list_append(&consumer->slots, &slot->link);
}

static bool advance(struct node *node) {
    struct consumer *const consumer = (struct consumer *)node;
    struct inbound_slot *slot = NULL;
    bool is_finishing = false;
    for (const struct pw_buffer *buffer = NULL; node->stream && (buffer = pw_stream_dequeue_buffer(node->stream));)
        if (buffer->user_data)
            receive(consumer, buffer->user_data);
    spa_list_for_each(slot, &consumer->slots, link) {
        if (slot->state == SLOT_FINISHING && has_passed(node, slot->ticket))
            return_slot(consumer, slot);
        is_finishing |= slot->state == SLOT_FINISHING;
    }
    set_ready(node, oldest_waiting_slot(consumer));
    return is_finishing;
}

/* This alone runs on PipeWire's data thread, without the lock. */
static void on_process(void *user) {
    const struct node *const node = user;
    pw_loop_signal_event(pw_thread_loop_get_loop(node->loop), node->wake_event);
}

static void fail_link(struct consumer *consumer, const char *error) {
    const char *const advice = consumer->desc.color.matrix
                                   ? "the sender may have no format that docs/pipewire.md lists"
                                   : "if the sender has only YUV frames, as most cameras do, set color.matrix";
    if (consumer->has_agreed)
        fail_node(&consumer->node, FAIL(VGB_ERROR_DISCONNECTED, "the link to the sender has gone: %s", error));
    else
        fail_node(&consumer->node,
                  FAIL(VGB_ERROR_UNSUPPORTED, "PipeWire could not connect the two nodes (%s); %s", error, advice));
}

static void on_state_changed(void *user, enum pw_stream_state before, enum pw_stream_state state, const char *error) {
    (void)before;
    if (state == PW_STREAM_STATE_ERROR)
        fail_link(user, error ? error : "no reason was given");
    else if (state == PW_STREAM_STATE_UNCONNECTED && !((const struct consumer *)user)->has_agreed)
        fail_link(user, "the session manager has removed this node");
    else if (state == PW_STREAM_STATE_UNCONNECTED)
        fail_node(user, FAIL(VGB_ERROR_DISCONNECTED, "the sender or the PipeWire daemon has gone"));
}

static void on_link_info(void *user, const struct pw_link_info *info) {
    if (info->state == PW_LINK_STATE_ERROR)
        fail_link(user, info->error ? info->error : "no reason was given");
}

/* WirePlumber 0.4 does not tell a node that its link has failed. */
static void watch_link(struct consumer *consumer, uint32_t id) {
    static const struct pw_link_events events = {PW_VERSION_LINK_EVENTS, .info = on_link_info};
    struct node *const node = &consumer->node;
    if (node->link)
        pw_proxy_destroy(node->link);
    node->link = pw_registry_bind(node->registry, id, PW_TYPE_INTERFACE_Link, PW_VERSION_LINK, sizeof(struct spa_hook));
    if (node->link)
        pw_proxy_add_object_listener(node->link, pw_proxy_get_user_data(node->link), &events, consumer);
}

static void consider_sender(struct consumer *consumer, uint32_t id, const struct spa_dict *properties) {
    const char *const class = spa_dict_lookup(properties, PW_KEY_MEDIA_CLASS);
    const char *const serial = spa_dict_lookup(properties, PW_KEY_OBJECT_SERIAL);
    const bool is_camera = spa_strstartswith(class ? class : "", "Video/Source");
    bool is_wanted = is_camera;
    if (consumer->desc.name)
        is_wanted = spa_streq(spa_dict_lookup(properties, PW_KEY_NODE_NAME), consumer->desc.name);
    else if (consumer->desc.node_id)
        is_wanted = id == consumer->desc.node_id;
    int32_t priority = 0;
    (void)spa_atoi32(spa_dict_lookup(properties, PW_KEY_PRIORITY_SESSION), &priority, 10);
    if (!is_wanted || !serial || !(is_camera || spa_streq(class, "Stream/Output/Video")) ||
        (consumer->sender_id && priority <= consumer->sender_priority))
        return;
    consumer->sender_id = id;
    consumer->sender_priority = priority;
    (void)snprintf(consumer->sender_serial, sizeof consumer->sender_serial, "%s", serial);
}

static void see_object(struct node *node, uint32_t id, const char *type, const struct spa_dict *properties) {
    struct consumer *const consumer = (struct consumer *)node;
    if (!type && id == consumer->sender_id)
        fail_node(node, FAIL(VGB_ERROR_DISCONNECTED, "the sender's node has gone"));
    else if (consumer->is_seeking && spa_streq(type, PW_TYPE_INTERFACE_Node))
        consider_sender(consumer, id, properties);
    else if (is_own_link(node, type, properties, PW_KEY_LINK_INPUT_NODE))
        watch_link(consumer, id);
}

const struct node_role consumer_role = {
    .stream_events = {PW_VERSION_STREAM_EVENTS, .state_changed = on_state_changed, .param_changed = on_param_changed,
                      .add_buffer = on_add_buffer, .remove_buffer = on_remove_buffer, .process = on_process},
    .see_object = see_object,
    .advance = advance,
};
