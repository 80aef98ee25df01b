/* A consumer's calls, on the app's thread. */
#include "inbound.h"
#include "reading.h"

#include <stdlib.h>
#include <vgb/format.h>
#include <vgb/semaphore.h>

enum {
    MAX_HELD_FRAMES = 32
};

/* The shape in which frames from shared memory reach the app. */
static struct shape uploaded_shape(const struct node *node) {
    struct shape shape = node->agreement.shape;
    if (shape.format && !is_video(shape.format))
        shape.format = &formats[0];
    return shape;
}

static void destroy_unused_pictures(struct node *node) {
    const struct shape shape = uploaded_shape(node);
    struct picture *picture = NULL;
    struct picture *next = NULL;
    spa_list_for_each_safe(picture, next, &node->pictures, link) {
        const bool is_useful = picture->is_imported ? picture->slot != NULL : shapes_are_equal(&picture->shape, &shape);
        if (picture->state == PICTURE_FREE && !is_useful)
            destroy_picture(&node->device, picture);
    }
}

/* Frames that the app does not hold share one picture, since the queue puts each upload after the last reading. */
static vgb_result find_upload_picture(struct node *node, struct picture **out) {
    size_t held = 0;
    spa_list_for_each(*out, &node->pictures, link) {
        if ((*out)->state == PICTURE_FREE && !(*out)->is_imported)
            return vgb_ticket_wait(node->device.bridge, (*out)->ticket, node->device.timeout_ms);
        held++;
    }
    if (held >= MAX_HELD_FRAMES)
        return FAIL(VGB_ERROR_WRONG_STATE, "this consumer holds %zu frames; release one first", held);
    const struct shape shape = uploaded_shape(node);
    const VkFormat format = shape.format->vulkan;
    const vgb_image_desc *const image =
        VGB_DESC(vgb_image_desc, .format = format, .width = shape.width, .height = shape.height);
    const vgb_video_desc *const video =
        VGB_DESC(vgb_video_desc, .format = format, .width = shape.width, .height = shape.height, .color = shape.color);
    TRY(create_picture(&node->device, node->side, image, is_video(shape.format) ? video : NULL, &node->pictures));
    *out = spa_list_last(&node->pictures, struct picture, link);
    return VGB_OK;
}

static vgb_result upload(struct consumer *consumer, struct inbound_slot *slot, struct picture **out) {
    struct node *const node = &consumer->node;
    struct picture *picture = NULL;
    TRY(find_upload_picture(node, &picture));
    TRY(need_staging(&node->device, picture));
    TRY(read_frame(slot->buffer->buffer, &node->agreement.shape, picture->staging_bytes));
    TRY(copy_with_staging(&node->device, picture, true));
    TRY(hand_picture_to(&node->device, picture, node->side));
    return_slot(consumer, slot);
    *out = picture;
    return VGB_OK;
}

static vgb_result import(struct node *node, struct inbound_slot *slot) {
    const struct spa_buffer *const buffer = slot->buffer->buffer;
    vgb_dma_buf dma_buf;
    TRY(describe_dma_buf(buffer, buffer->n_datas - (points_of(buffer) ? SYNCOBJS_PER_BUFFER : 0), &node->agreement,
                         &dma_buf));
    if (slot->picture && memcmp(dma_buf.planes, slot->imported.planes, sizeof dma_buf.planes) == 0)
        return VGB_OK;
    dma_buf.flags = node->side == VGB_SIDE_VULKAN ? VGB_IMAGE_VULKAN_ONLY : 0;
    TRY(import_picture(&node->device, &node->agreement.shape, &dma_buf, &node->pictures));
    if (slot->picture)
        slot->picture->slot = NULL;
    slot->picture = spa_list_last(&node->pictures, struct picture, link);
    slot->picture->slot = slot;
    slot->imported = dma_buf;
    return VGB_OK;
}

/* GL gets such a frame through a copy that Vulkan makes. */
static bool is_copied_for_gl(const struct node *node, const struct picture *picture) {
    return node->side == VGB_SIDE_GL && picture->frame.video && vgb_video_get_info(picture->frame.video)->copy_reason;
}

/* Leaves out NULL if the frame is dropped, or if its point has yet to come. */
static vgb_result borrow(struct consumer *consumer, struct inbound_slot *slot, struct picture **out) {
    struct node *const node = &consumer->node;
    vgb_bridge *const bridge = node->device.bridge;
    vgb_result result = import(node, slot);
    if (result == VGB_ERROR_UNSUPPORTED || result == VGB_ERROR_INVALID_ARGUMENT || result == VGB_ERROR_BAD_FD) {
        log_message(bridge, VGB_LOG_WARNING, "PipeWire falls back to memfds: %s", vgb_last_error());
        drop_slot(consumer, slot);
        give_up_dma_bufs(consumer);
        return VGB_OK;
    }
    TRY(result);
    struct picture *const picture = slot->picture;
    const struct spa_buffer *const buffer = slot->buffer->buffer;
    const struct sync_points *const points = points_of(buffer);
    const vgb_side side = is_copied_for_gl(node, picture) ? VGB_SIDE_VULKAN : node->side;
    result =
        points ? vgb_syncobj_wait(bridge, side, picture->items, picture->item_count, syncobj_of(buffer, false),
                                  points->acquire, 0)
               : vgb_dma_buf_wait(bridge, side, picture->items, picture->item_count, &slot->imported, VGB_DMA_BUF_READ);
    if (result == VGB_ERROR_TIMEOUT && now_ns() > slot->patience_ends_ns)
        drop_slot(consumer, slot);
    if (result == VGB_ERROR_TIMEOUT)
        return VGB_OK;
    TRY(result);
    if (side != node->side)
        TRY(vgb_video_to_gl(picture->frame.video, NULL));
    slot->state = SLOT_READING;
    *out = picture;
    return VGB_OK;
}

static vgb_result take_slot(struct consumer *consumer, struct inbound_slot *slot, struct picture **out) {
    const vgb_result result = (consumer->node.path == VGB_PIPEWIRE_PATH_MEMFD ? upload : borrow)(consumer, slot, out);
    if (result == VGB_ERROR_BAD_FD || result == VGB_ERROR_UNSUPPORTED) {
        drop_slot(consumer, slot);
        return FAIL(result, "a frame from PipeWire is skipped: %s", vgb_last_error());
    }
    if (*out) {
        (*out)->state = PICTURE_HELD;
        (*out)->frame.number = slot->number;
        (*out)->frame.timestamp_ns = slot->timestamp_ns;
    }
    return result;
}

static bool has_frame(const struct node *node) {
    return oldest_waiting_slot((const struct consumer *)node);
}

static bool is_never_done(const struct node *node) {
    (void)node;
    return false;
}

static vgb_result take_frame(struct consumer *consumer, uint32_t timeout_ms, struct picture **out) {
    struct node *const node = &consumer->node;
    const uint64_t deadline_ns = ms_from_now(timeout_ms);
    do {
        (void)wait_until(node, has_frame, deadline_ns);
        destroy_unused_pictures(node);
        TRY(check_node(node));
        struct inbound_slot *const slot = oldest_waiting_slot(consumer);
        if (slot)
            TRY(take_slot(consumer, slot, out));
        if (*out)
            return VGB_OK;
        (void)wait_until(node, is_never_done, SPA_MIN(deadline_ns, ms_from_now(1)));
    } while (now_ns() < deadline_ns);
    return FAIL(VGB_ERROR_TIMEOUT, "no frame came from PipeWire in %u ms", timeout_ms);
}

static vgb_result acquire(void *user, uint32_t timeout_ms, vgb_frame *frame) {
    struct consumer *const consumer = user;
    struct picture *picture = NULL;
    if (consumer->node.side == VGB_SIDE_GL)
        TRY(vgb_to_gl(consumer->node.device.bridge, NULL, 0));
    lock_node(&consumer->node);
    const vgb_result result = take_frame(consumer, timeout_ms, &picture);
    set_ready(&consumer->node, has_frame(&consumer->node));
    unlock_node(&consumer->node);
    if (result == VGB_OK)
        *frame = picture->frame;
    return result;
}

static vgb_result give_back(struct consumer *consumer, struct picture *picture) {
    vgb_bridge *const bridge = consumer->node.device.bridge;
    struct inbound_slot *const slot = picture->slot;
    const struct spa_buffer *const buffer = slot->buffer->buffer;
    const struct sync_points *const points = points_of(buffer);
    if (is_copied_for_gl(&consumer->node, picture))
        TRY(vgb_video_to_vulkan(picture->frame.video, VGB_DESC(vgb_video_handoff_desc, .flags = VGB_ITEM_UNCHANGED)));
    if (points) {
        TRY(vgb_syncobj_signal(bridge, VGB_SIDE_VULKAN, picture->items, picture->item_count, syncobj_of(buffer, true),
                               points->release));
        return_slot(consumer, slot);
        return VGB_OK;
    }
    /* Not every sender looks at the fence, so the buffer also stays here until the reading is over. */
    TRY(vgb_dma_buf_signal(bridge, VGB_SIDE_VULKAN, picture->items, picture->item_count, &slot->imported,
                           VGB_DMA_BUF_READ));
    TRY(vgb_queue_submit(bridge, VGB_DESC(vgb_queue_submit_desc, .ticket = &slot->ticket)));
    slot->state = SLOT_FINISHING;
    return VGB_OK;
}

static vgb_result release_picture(struct consumer *consumer, const vgb_frame *frame) {
    struct node *const node = &consumer->node;
    struct picture *picture = NULL;
    spa_list_for_each(picture, &node->pictures, link) {
        if (picture->state != PICTURE_HELD || picture->frame.image != frame->image ||
            picture->frame.video != frame->video || picture->frame.number != frame->number)
            continue;
        if (picture->slot)
            TRY(give_back(consumer, picture));
        picture->state = PICTURE_FREE;
        advance_node(node);
        return VGB_OK;
    }
    return FAIL(VGB_ERROR_WRONG_STATE, "this consumer does not hold the frame; it may be released already");
}

static vgb_result release(void *user, const vgb_frame *frame) {
    struct consumer *const consumer = user;
    lock_node(&consumer->node);
    const vgb_result result = release_picture(consumer, frame);
    unlock_node(&consumer->node);
    return result;
}

static void destroy(void *user) {
    struct consumer *const consumer = user;
    if (consumer->node.stream) {
        lock_node(&consumer->node);
        return_every_slot(consumer);
        unlock_node(&consumer->node);
    }
    close_node(&consumer->node);
    free(consumer);
}

static bool lists(const vgb_dma_buf_format *list, uint32_t count, uint32_t fourcc, uint64_t modifier) {
    for (uint32_t i = 0; i < count; i++)
        if (list[i].fourcc == fourcc && list[i].modifier == modifier && !list[i].external_only)
            return true;
    return false;
}

/* A video's planes are imported one by one, so the modifier must add no plane to any of them. */
static struct modifiers importable_modifiers(const struct format *format, const vgb_dma_buf_format *list,
                                             uint32_t count) {
    const struct planes planes = planes_of(&(const struct shape){format, 2, 2, {0}});
    struct modifiers modifiers = {0};
    for (uint32_t i = 0; i < count && modifiers.count < MAX_MODIFIERS; i++) {
        bool is_usable = !has_modifier(&modifiers, list[i].modifier) && (!is_video(format) || list[i].plane_count == 1);
        for (uint32_t p = 0; p < planes.count && is_usable; p++) {
            const uint32_t fourcc =
                is_video(format) ? vgb_format_get_info(planes.at[p].format)->drm_fourcc : format->fourcc;
            is_usable = (p > 0 || list[i].fourcc == fourcc) && lists(list, count, fourcc, list[i].modifier);
        }
        if (is_usable)
            modifiers.at[modifiers.count++] = list[i].modifier;
    }
    return modifiers;
}

static vgb_result list_modifiers(struct consumer *consumer) {
    struct node *const node = &consumer->node;
    node->memfd_because = "memfds, because VGB_PIPEWIRE_NO_DMA_BUF is set";
    if (node->flags & VGB_PIPEWIRE_NO_DMA_BUF)
        return VGB_OK;
    node->memfd_because = "memfds, because these drivers import no dma-bufs";
    uint32_t capacity = 0;
    vgb_result result = vgb_dma_buf_formats(node->device.bridge, NULL, 0, &capacity);
    if (result == VGB_ERROR_UNSUPPORTED || (result == VGB_OK && !capacity))
        return VGB_OK;
    TRY(result);
    node->memfd_because = "memfds, because the sender offers no dma-buf that these drivers import";
    vgb_dma_buf_format *const list = calloc(capacity, sizeof *list);
    if (!list)
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "out of host memory");
    uint32_t count = 0;
    result = vgb_dma_buf_formats(node->device.bridge, list, capacity, &count);
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        consumer->modifiers[i] = importable_modifiers(&formats[i], list, SPA_MIN(count, capacity));
    free(list);
    return result;
}

static bool has_agreed(const struct node *node) {
    return ((const struct consumer *)node)->has_agreed;
}

static vgb_result join_sender(struct consumer *consumer) {
    struct node *const node = &consumer->node;
    const char *const name = consumer->desc.name;
    consumer->is_seeking = false;
    consumer->desc.name = NULL;
    if (!consumer->sender_id && name)
        return FAIL(VGB_ERROR_NOT_FOUND, "PipeWire has no node named \"%s\" that sends video", name);
    if (!consumer->sender_id && consumer->desc.node_id)
        return FAIL(VGB_ERROR_NOT_FOUND, "PipeWire has no node %u that sends video", consumer->desc.node_id);
    if (!consumer->sender_id)
        return FAIL(VGB_ERROR_NOT_FOUND, "PipeWire has no camera; set name or node_id for another kind of node");
    TRY(list_modifiers(consumer));
    /* Without dont-fallback, the session manager could put a camera in the place of a sender that has gone.
     * Without linger, it gives up on a sender that is so new that it has yet to hear of it. */
    struct pw_properties *const properties =
        pw_properties_new(PW_KEY_MEDIA_TYPE, "Video", PW_KEY_MEDIA_CATEGORY, "Capture", PW_KEY_TARGET_OBJECT,
                          consumer->sender_serial, "node.dont-fallback", "true", "node.linger", "true", NULL);
    struct params wishes;
    list_wishes(consumer, &wishes);
    TRY(start_stream(node, properties, PW_DIRECTION_INPUT, PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_DONT_RECONNECT,
                     &wishes));
    const vgb_result result = wait_until(node, has_agreed, ms_from_now(node->device.timeout_ms));
    if (result == VGB_ERROR_TIMEOUT)
        return FAIL(result,
                    "PipeWire did not connect the two nodes in %u ms; the sender may have stopped, or no session "
                    "manager, such as WirePlumber, is running",
                    node->device.timeout_ms);
    return result;
}

static vgb_result check_desc(const vgb_pipewire_consumer_desc *desc) {
    const uint32_t unknown = desc->flags & ~(uint32_t)(VGB_PIPEWIRE_NO_DMA_BUF | VGB_PIPEWIRE_NO_EXPLICIT_SYNC);
    const vgb_yuv_color *const color = &desc->color;
    if (unknown)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "flags has the bits 0x%x, which mean nothing for a consumer", unknown);
    if (desc->name && desc->node_id)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "set at most one of name and node_id");
    if (desc->mode != VGB_STREAM_FIFO && desc->mode != VGB_STREAM_LATEST)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "mode is %u, which is not a vgb_stream_mode", desc->mode);
    if (color->matrix > VGB_YUV_MATRIX_BT2020 || color->range > VGB_YUV_RANGE_FULL ||
        color->siting > VGB_YUV_SITING_TOP)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "color has matrix %u, range %u and siting %u, and one of these is unknown", color->matrix,
                    color->range, color->siting);
    if (color->reserved || desc->reserved)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "a reserved field is not 0");
    return VGB_OK;
}

static vgb_result open_consumer(struct consumer *consumer, vgb_bridge *bridge, vgb_consumer **out) {
    const vgb_pipewire_consumer_desc *const desc = &consumer->desc;
    consumer->is_seeking = true;
    spa_list_init(&consumer->slots);
    TRY(open_node(&consumer->node, bridge,
                  &(const struct node_desc){&consumer_role, desc->side, desc->flags, desc->timeout_ms, desc->fd}));
    lock_node(&consumer->node);
    const vgb_result result = join_sender(consumer);
    unlock_node(&consumer->node);
    TRY(result);
    return vgb_transport_consumer_create(bridge,
                                         VGB_DESC(vgb_transport, .poll_fd = consumer->node.ready_fd, .user = consumer,
                                                  .acquire = acquire, .finish = release, .destroy = destroy),
                                         out);
}

vgb_result vgb_pipewire_consumer_create(vgb_bridge *bridge, const vgb_pipewire_consumer_desc *desc,
                                        vgb_consumer **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(desc);
    vgb_pipewire_consumer_desc copy;
    TRY(READ_STRUCT(vgb_pipewire_consumer_desc, &copy, desc));
    TRY(check_desc(&copy));
    struct consumer *const consumer = calloc(1, sizeof *consumer);
    if (!consumer)
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "out of host memory");
    consumer->desc = copy;
    const vgb_result result = open_consumer(consumer, bridge, out);
    if (result != VGB_OK)
        destroy(consumer);
    return result;
}

vgb_result vgb_pipewire_consumer_get_status(const vgb_consumer *consumer, vgb_pipewire_status *status) {
    const vgb_transport *const transport = vgb_consumer_get_transport(consumer);
    if (!transport || transport->destroy != destroy)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "the consumer is NULL, or vgb_pipewire_consumer_create did not make it");
    return read_status(transport->user, status);
}
