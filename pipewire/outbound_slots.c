#include "outbound_slots.h"

#include "offers.h"
#include "syncobj.h"

#include <stdlib.h>
#include <unistd.h>
#include <vgb/semaphore.h>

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

void add_slot(void *user, struct pw_buffer *buffer) {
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

void remove_slot(void *user, struct pw_buffer *buffer) {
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

void move_slot(struct producer *producer, struct outbound_slot *slot, unsigned state) {
    slot->state = state;
    spa_list_remove(&slot->link);
    spa_list_append(&producer->slots, &slot->link);
}

struct outbound_slot *oldest_filled_slot(const struct producer *producer) {
    struct outbound_slot *slot = NULL;
    spa_list_for_each(slot, &producer->slots, link) {
        if (slot->state == SLOT_FILLED)
            return slot;
    }
    return NULL;
}

/* PipeWire puts a busy buffer back at the end of its queue, which the data thread also does during a cycle. */
void take_back_slots(struct producer *producer) {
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

vgb_result find_slot(struct producer *producer, struct outbound_slot **out) {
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

void label_slot(struct producer *producer, struct outbound_slot *slot, const vgb_frame *frame) {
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

/* The buffers that a receiver had when it died stay busy for ever. A new agreement brings new buffers. */
void replace_lost_slots(struct producer *producer) {
    const struct outbound_slot *slot = NULL;
    int balance = 0;
    take_back_slots(producer);
    spa_list_for_each(slot, &producer->slots, link) {
        balance += is_unused(slot) ? 1 : -1;
    }
    if (balance < 0)
        renew_offers(producer);
}
