#include "outbound.h"

#include "syncobj.h"

#include <stdlib.h>
#include <unistd.h>
#include <vgb/semaphore.h>

enum {
    /* A receiver may get a buffer one cycle late, and mark it as busy only then. So each frame is followed by empty
     * cycles, and its buffer rests meanwhile. */
    CYCLES_PER_FRAME = 3,
    /* A cycle never ends if a receiver has stopped. */
    CYCLE_PATIENCE_MS = 1000,
};

static void add_offers(const struct producer *producer, bool as_dma_bufs, struct params *params) {
    const struct format *const own = producer->shape.format;
    const bool is_opaque = producer->node.flags & VGB_PIPEWIRE_OPAQUE;
    /* The formats that say the truth about alpha come first. */
    for (size_t i = 0; i < 2 * (size_t)FORMAT_COUNT; i++) {
        struct shape shape = producer->shape;
        shape.format = &formats[i % FORMAT_COUNT];
        const bool is_truthful = is_video(own) || shape.format->is_opaque == is_opaque;
        if ((is_video(own) ? shape.format != own : is_video(shape.format)) || is_truthful != (i < FORMAT_COUNT))
            continue;
        if (!as_dma_bufs) {
            add_format(params, &shape, NULL, false);
            continue;
        }
        const struct modifiers modifiers = exportable_modifiers(&producer->node.device, &shape, producer->is_srgb);
        /* A blit cannot set alpha to 1. */
        if (modifiers.count && (is_truthful || !is_opaque))
            add_format(params, &shape, &modifiers, false);
    }
}

void list_offers(struct producer *producer, struct params *params) {
    struct node *const node = &producer->node;
    const uint32_t count_before = params->count;
    if (node->flags & VGB_PIPEWIRE_NO_DMA_BUF) {
        node->memfd_because = "memfds, because VGB_PIPEWIRE_NO_DMA_BUF is set";
    } else if (producer->refuses_dma_bufs) {
        node->memfd_because = "memfds, because Vulkan failed to make the dma-bufs";
    } else {
        if (vgb_bridge_get_info(node->device.bridge)->capabilities & VGB_CAN_EXPORT_DMA_BUF)
            add_offers(producer, true, params);
        node->memfd_because = params->count > count_before
                                  ? "memfds, because the receiver takes none of the dma-bufs on offer"
                                  : "memfds, because Vulkan cannot export such frames as dma-bufs";
    }
    add_offers(producer, false, params);
}

static void offer(struct producer *producer, const struct agreement *choice) {
    struct params params;
    init_params(&params);
    if (choice)
        add_format(&params, &choice->shape, &choice->modifiers, true);
    list_offers(producer, &params);
    pw_stream_update_params(producer->node.stream, params.at, params.count);
}

void renew_offers(struct producer *producer) {
    producer->is_renewing = true;
    offer(producer, NULL);
}

/* An agreement that was on its way at a resize is about the old shape. */
static bool is_agreement_current(const struct producer *producer) {
    struct shape agreed = producer->node.agreement.shape;
    if (agreed.format && !is_video(agreed.format) && !is_video(producer->shape.format))
        agreed.format = producer->shape.format;
    return shapes_are_equal(&agreed, &producer->shape) && producer->is_agreement_srgb == producer->is_srgb;
}

bool has_receiver(const struct producer *producer) {
    return producer->is_streaming && producer->link_count && producer->node.path != VGB_PIPEWIRE_PATH_NONE &&
           is_agreement_current(producer) && !producer->is_renewing && !producer->node.agreement.is_modifier_open &&
           producer->node.failure == VGB_OK;
}

/* Only an allocation shows which modifier Vulkan prefers, and how many planes that has. Returns 0 on failure. */
static uint32_t choose_modifier(struct producer *producer) {
    struct node *const node = &producer->node;
    struct agreement *const agreement = &node->agreement;
    struct storage trial;
    const vgb_result result =
        create_dma_bufs(&node->device, &agreement->shape, producer->is_srgb, &agreement->modifiers, &trial);
    const vgb_dma_buf layout = trial.layout;
    destroy_storage(&node->device, &trial);
    if (result != VGB_OK) {
        log_message(node->device.bridge, VGB_LOG_WARNING, "PipeWire falls back to memfds: %s", vgb_last_error());
        producer->refuses_dma_bufs = true;
        *agreement = (struct agreement){0};
        renew_offers(producer);
        return 0;
    }
    agreement->modifiers = (struct modifiers){{layout.modifier}, 1};
    if (agreement->is_modifier_open && is_agreement_current(producer))
        offer(producer, agreement);
    return layout.plane_count;
}

static void on_param_changed(void *user, uint32_t id, const struct spa_pod *pod) {
    struct producer *const producer = user;
    struct node *const node = &producer->node;
    if (id != SPA_PARAM_Format)
        return;
    node->agreement = (struct agreement){0};
    producer->agreement_number++;
    producer->has_lost_receiver = producer->is_renewing = false;
    set_path(node, NULL);
    if (!pod || parse_format(pod, producer->shape.color, &node->agreement) != VGB_OK)
        return;
    producer->is_agreement_srgb = producer->is_srgb;
    const struct planes planes = planes_of(&node->agreement.shape);
    const bool is_dma_buf = node->agreement.modifiers.count;
    const uint32_t plane_count = is_dma_buf ? choose_modifier(producer) : planes.count;
    if (!plane_count)
        return;
    struct params params;
    init_params(&params);
    if (is_dma_buf && node->syncobj_device >= 0)
        add_buffers(&params, true, true, plane_count, &planes);
    add_buffers(&params, is_dma_buf, false, plane_count, &planes);
    pw_stream_update_params(node->stream, params.at, params.count);
}

static void describe_data(struct spa_data *data, uint32_t type, uint32_t flags, int fd, uint32_t size) {
    *data = (struct spa_data){.type = type, .flags = flags, .fd = fd, .maxsize = size, .chunk = data->chunk};
}

static vgb_result allocate_slot(struct producer *producer, struct outbound_slot *slot) {
    /* SPA_DATA_FLAG_MAPPABLE, which newer receivers need before they map a memfd. */
    const uint32_t mappable = 1U << 3;
    const struct node *const node = &producer->node;
    const struct agreement *const agreement = &node->agreement;
    struct spa_buffer *const buffer = slot->buffer->buffer;
    const bool is_dma_buf = agreement->modifiers.count;
    TRY(is_dma_buf ? create_dma_bufs(&node->device, &agreement->shape, producer->is_agreement_srgb,
                                     &agreement->modifiers, &slot->storage)
                   : create_memfds(&agreement->shape, &slot->storage));
    const vgb_dma_buf *const layout = &slot->storage.layout;
    for (uint32_t i = 0; i < layout->plane_count && i < buffer->n_datas; i++) {
        describe_data(&buffer->datas[i], is_dma_buf ? SPA_DATA_DmaBuf : SPA_DATA_MemFd,
                      SPA_DATA_FLAG_READWRITE | (is_dma_buf ? 0 : mappable), layout->planes[i].fd,
                      slot->storage.sizes[i]);
        buffer->datas[i].data = is_dma_buf ? NULL : slot->storage.mappings[i];
    }
    if (node->syncobj_device < 0 || buffer->n_datas != layout->plane_count + SYNCOBJS_PER_BUFFER)
        return VGB_OK;
    TRY(create_syncobj(node->syncobj_device, &slot->acquire_syncobj));
    TRY(create_syncobj(node->syncobj_device, &slot->release_syncobj));
    struct spa_data *const syncobjs = &buffer->datas[layout->plane_count];
    describe_data(&syncobjs[0], DATA_SYNCOBJ, SPA_DATA_FLAG_READABLE, slot->acquire_syncobj, 0);
    describe_data(&syncobjs[1], DATA_SYNCOBJ, SPA_DATA_FLAG_READABLE, slot->release_syncobj, 0);
    return VGB_OK;
}

static void on_add_buffer(void *user, struct pw_buffer *buffer) {
    struct producer *const producer = user;
    for (uint32_t i = 0; i < buffer->buffer->n_datas; i++)
        describe_data(&buffer->buffer->datas[i], SPA_DATA_Invalid, 0, -1, 0);
    buffer->user_data = NULL;
    if (!producer->node.agreement.shape.format)
        return;
    struct outbound_slot *const slot = malloc(sizeof *slot);
    if (!slot) {
        fail_node(&producer->node, FAIL(VGB_ERROR_OUT_OF_MEMORY, "out of host memory"));
        return;
    }
    *slot = (struct outbound_slot){.buffer = buffer, .acquire_syncobj = -1, .release_syncobj = -1};
    buffer->user_data = slot;
    spa_list_append(&producer->slots, &slot->link);
    fail_node(&producer->node, allocate_slot(producer, slot));
    if (buffer->buffer->n_datas >= slot->storage.layout.plane_count)
        set_path(&producer->node, buffer->buffer);
}

static void on_remove_buffer(void *user, struct pw_buffer *buffer) {
    struct producer *const producer = user;
    struct outbound_slot *const slot = buffer->user_data;
    if (!slot)
        return;
    set_path(&producer->node, NULL);
    spa_list_remove(&slot->link);
    if (outlasts_submit(&producer->node.device, slot->ticket))
        destroy_storage(&producer->node.device, &slot->storage);
    if (slot->acquire_syncobj >= 0)
        close(slot->acquire_syncobj);
    if (slot->release_syncobj >= 0)
        close(slot->release_syncobj);
    free(slot);
    buffer->user_data = NULL;
}

static void move_slot(struct producer *producer, struct outbound_slot *slot, unsigned state) {
    slot->state = state;
    spa_list_remove(&slot->link);
    spa_list_append(&producer->slots, &slot->link);
}

static struct outbound_slot *oldest_filled_slot(const struct producer *producer) {
    struct outbound_slot *slot = NULL;
    spa_list_for_each(slot, &producer->slots, link) {
        if (slot->state == SLOT_FILLED)
            return slot;
    }
    return NULL;
}

/* PipeWire puts a busy buffer back at the end of its queue, which the data thread also does during a cycle. */
static void take_back_slots(struct producer *producer) {
    struct outbound_slot *slot = NULL;
    size_t attempts = 0;
    spa_list_for_each(slot, &producer->slots, link) {
        attempts += slot->state == SLOT_AWAY;
    }
    while (attempts-- > 0 && !producer->cycle_ends_ns) {
        const struct pw_buffer *const buffer = pw_stream_dequeue_buffer(producer->node.stream);
        if (buffer && (slot = buffer->user_data) != NULL) {
            move_slot(producer, slot, SLOT_BACK);
            slot->patience_ends_ns = ms_from_now(POINT_PATIENCE_MS);
        }
    }
}

static bool is_unused(const struct outbound_slot *slot) {
    /* This node counts as one of the users. */
    const struct spa_meta_busy *const busy =
        spa_buffer_find_meta_data(slot->buffer->buffer, SPA_META_Busy, sizeof *busy);
    return slot->state != SLOT_AWAY && (!busy || __atomic_load_n(&busy->count, __ATOMIC_ACQUIRE) <= 1);
}

static bool is_let_go(const struct producer *producer, const struct outbound_slot *slot) {
    return slot->state == SLOT_BACK && producer->cycle >= slot->usable_cycle && is_unused(slot);
}

/* Makes the queue wait for the receivers' reading. TIMEOUT means that a receiver has yet to say when that ends. */
static vgb_result wait_for_readers(const struct node *node, const struct outbound_slot *slot) {
    vgb_bridge *const bridge = node->device.bridge;
    if (node->path == VGB_PIPEWIRE_PATH_IMPLICIT_SYNC)
        return vgb_dma_buf_wait(bridge, VGB_SIDE_VULKAN, NULL, 0, &slot->storage.layout, VGB_DMA_BUF_WRITE);
    if (!slot->sent_point)
        return VGB_OK;
    const vgb_result result =
        vgb_syncobj_wait(bridge, VGB_SIDE_VULKAN, NULL, 0, slot->release_syncobj, slot->sent_point, 0);
    return result == VGB_ERROR_TIMEOUT && now_ns() > slot->patience_ends_ns ? VGB_OK : result;
}

/* With no free slot, one frame is dropped: the oldest that waits for a cycle, or else the new one. */
static vgb_result find_slot(struct producer *producer, struct outbound_slot **out) {
    take_back_slots(producer);
    spa_list_for_each(*out, &producer->slots, link) {
        const vgb_result result =
            is_let_go(producer, *out) ? wait_for_readers(&producer->node, *out) : VGB_ERROR_TIMEOUT;
        if (result != VGB_ERROR_TIMEOUT)
            return result;
    }
    producer->node.dropped_frames++;
    *out = oldest_filled_slot(producer);
    return VGB_OK;
}

static void label_slot(struct producer *producer, struct outbound_slot *slot, const vgb_frame *frame) {
    struct spa_buffer *const buffer = slot->buffer->buffer;
    for (uint32_t i = 0; i < slot->storage.layout.plane_count; i++) {
        const vgb_plane *const plane = &slot->storage.layout.planes[i];
        *buffer->datas[i].chunk =
            (struct spa_chunk){plane->offset, slot->storage.sizes[i] - plane->offset, (int32_t)plane->stride, 0};
    }
    struct spa_meta_header *const header = spa_buffer_find_meta_data(buffer, SPA_META_Header, sizeof *header);
    if (header)
        *header = (struct spa_meta_header){.pts = (int64_t)frame->timestamp_ns, .seq = frame->number - 1};
    struct sync_points *const points = points_of(buffer);
    if (points)
        *points = (struct sync_points){.acquire = slot->point, .release = slot->point};
    move_slot(producer, slot, SLOT_FILLED);
}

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

/* The buffers that a receiver had when it died stay busy for ever. A new agreement brings new buffers. */
static void replace_lost_slots(struct producer *producer) {
    const struct outbound_slot *slot = NULL;
    int balance = 0;
    take_back_slots(producer);
    spa_list_for_each(slot, &producer->slots, link) {
        balance += is_unused(slot) ? 1 : -1;
    }
    if (balance < 0)
        renew_offers(producer);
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
    .stream_events = {PW_VERSION_STREAM_EVENTS, .state_changed = on_state_changed, .param_changed = on_param_changed,
                      .add_buffer = on_add_buffer, .remove_buffer = on_remove_buffer, .trigger_done = on_cycle_done},
    .see_object = see_object,
    .advance = advance,
};
