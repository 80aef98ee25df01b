/* The producer's calls, on the app's thread. */
#include "stream/producer_worker.h"

#include "base/desc.h"
#include "stream/transport.h"
#include "video/frame.h"

#include <string.h>

enum {
    DEFAULT_IMAGE_COUNT = 3
};

static void *copy_of(const void *bytes, size_t count, size_t size) {
    void *const copy = vgb__allocate(count, size);
    if (copy && bytes)
        memcpy(copy, bytes, count * size);
    return copy;
}

static uint32_t added_flags(const vgb_producer *producer) {
    const bool is_dma_buf = vgb_bridge_get_info(producer->endpoint.bridge)->memory_path == VGB_MEMORY_DMA_BUF;
    /* Whatever the memory held before is not for other processes to see. */
    return VGB_IMAGE_ZEROED | (producer->endpoint.side == VGB_SIDE_VULKAN ? VGB_IMAGE_VULKAN_ONLY : 0U) |
           (is_dma_buf ? VGB_IMAGE_DMA_BUF : 0U);
}

/* Ends a resize. It points desc's label and modifiers at copies that the producer keeps. */
static vgb_result keep_desc(vgb_producer *producer, vgb_image_desc *desc) {
    if (desc->width > WIRE_MAX_DIMENSION || desc->height > WIRE_MAX_DIMENSION || desc->depth > WIRE_MAX_DIMENSION ||
        desc->layers > WIRE_MAX_DIMENSION)
        return FAIL(VGB_ERROR_UNSUPPORTED, "a stream's images are at most %d in each dimension", WIRE_MAX_DIMENSION);
    if (!(desc->flags & VGB_IMAGE_DMA_BUF) &&
        !(vgb_bridge_get_info(producer->endpoint.bridge)->capabilities & VGB_CAN_OPAQUE_FD))
        return FAIL(VGB_ERROR_UNSUPPORTED, "a stream needs memory fds, and Vulkan lacks VK_KHR_external_memory_fd");

    char *const label = copy_of(desc->label, desc->label ? strlen(desc->label) + 1 : 1, 1);
    uint64_t *const modifiers = copy_of(desc->modifiers, desc->modifier_count, sizeof *modifiers);
    if (!label || !modifiers) {
        free(label);
        free(modifiers);
        return VGB_ERROR_OUT_OF_MEMORY;
    }
    free(producer->label);
    free(producer->modifiers);
    producer->label = label;
    producer->modifiers = modifiers;
    desc->label = desc->label ? label : NULL;
    desc->modifiers = modifiers;
    producer->generation++;
    return VGB_OK;
}

vgb_result vgb_producer_resize(vgb_producer *producer, const vgb_image_desc *image) {
    REQUIRE(producer);
    REQUIRE(image);
    if (has_transport(&producer->endpoint))
        return REPORT(producer->endpoint.transport.resize(producer->endpoint.transport.user, image));
    if (producer->is_video)
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE, "this stream carries video frames; call vgb_producer_resize_video"));
    vgb_image_desc desc;
    TRY(READ_DESC(vgb_image_desc, reserved, &desc, image));
    desc.flags |= added_flags(producer);
    TRY(vgb_image_query(producer->endpoint.bridge, &desc, NULL));
    TRY(keep_desc(producer, &desc));
    producer->desc = desc;
    return VGB_OK;
}

vgb_result vgb_producer_resize_video(vgb_producer *producer, const vgb_video_desc *video) {
    REQUIRE(producer);
    REQUIRE(video);
    if (has_transport(&producer->endpoint))
        return REPORT(producer->endpoint.transport.resize_video(producer->endpoint.transport.user, video));
    if (!producer->is_video)
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE, "this stream carries images; call vgb_producer_resize"));
    vgb_video_desc desc;
    vgb_video *trial = NULL;
    TRY(vgb__video_read_desc(video, &desc));
    desc.flags |= added_flags(producer);
    TRY(vgb_video_create(producer->endpoint.bridge, &desc, &trial));
    vgb__video_destroy(trial, false);
    vgb_image_desc kept = {.flags = desc.flags,
                           .width = desc.width,
                           .height = desc.height,
                           .label = desc.label,
                           .modifiers = desc.modifiers,
                           .modifier_count = desc.modifier_count};
    TRY(keep_desc(producer, &kept));
    desc.label = kept.label;
    desc.modifiers = kept.modifiers;
    producer->video_desc = desc;
    return VGB_OK;
}

static void destroy_with_bridge(struct dependent *dependent) {
    vgb_producer_destroy(CONTAINER_OF(dependent, vgb_producer, endpoint.dependent));
}

static vgb_result open_producer(vgb_producer *producer, vgb_bridge *bridge, const vgb_producer_desc *desc) {
    producer->mode = desc->mode;
    producer->image_count = desc->image_count ? desc->image_count : DEFAULT_IMAGE_COUNT;
    producer->is_video = desc->video;
    producer->claim = NO_CLAIM;
    for (size_t i = 0; i < MAX_PEERS; i++)
        producer->peers[i].connection = NO_CONNECTION;
    TRY(vgb__endpoint_init(&producer->endpoint, bridge, desc->side, destroy_with_bridge));
    TRY(desc->video ? vgb_producer_resize_video(producer, desc->video) : vgb_producer_resize(producer, desc->image));
    if (desc->name)
        TRY(vgb__claim_name(&producer->claim, desc->name));
    vgb__producer_update_ready(producer);
    return vgb__endpoint_start(&producer->endpoint, vgb__producer_work, producer);
}

vgb_result vgb_producer_create(vgb_bridge *bridge, const vgb_producer_desc *desc, vgb_producer **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(desc);
    vgb_producer_desc copy;
    TRY(READ_DESC(vgb_producer_desc, image, &copy, desc));
    if (copy.image && copy.video)
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT, "set exactly one of image and video"));
    if (!copy.video)
        REQUIRE(desc->image);
    if (copy.mode != VGB_STREAM_FIFO && copy.mode != VGB_STREAM_LATEST)
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT, "mode is %u, which is no vgb_stream_mode", copy.mode));
    if (copy.image_count > VGB_MAX_STREAM_IMAGES)
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT, "image_count is %u, over the limit of %d", copy.image_count,
                           VGB_MAX_STREAM_IMAGES));
    vgb_producer *producer = NULL;
    TRY(ALLOCATE(producer, 1));
    const vgb_result result = open_producer(producer, bridge, &copy);
    if (result == VGB_OK)
        *out = producer;
    else
        vgb_producer_destroy(producer);
    return REPORT(result);
}

void vgb_producer_destroy(vgb_producer *producer) {
    if (!producer || vgb__endpoint_is_inherited(&producer->endpoint))
        return;
    if (has_transport(&producer->endpoint)) {
        vgb__transport_destroy(&producer->endpoint);
        return;
    }
    vgb__endpoint_stop(&producer->endpoint);
    vgb__give_up_name(&producer->claim);
    for (size_t i = 0; i < MAX_PEERS; i++)
        vgb__connection_close(&producer->peers[i].connection);
    for (struct slot *slot = producer->slots; slot < producer->slots + MAX_SLOTS; slot++) {
        vgb__description_close_fds(&slot->description);
        vgb__content_destroy(slot->content, true);
    }
    vgb__endpoint_finish(&producer->endpoint);
    free(producer->label);
    free(producer->modifiers);
    free(producer);
}

/* Under the lock. Empties the free slots from before a resize, leaving their images in outdated, and takes a slot. */
static struct slot *choose_slot(vgb_producer *producer, struct content outdated[MAX_SLOTS]) {
    const uint64_t held = vgb__held_slots(producer);
    struct slot *reusable = NULL;
    struct slot *empty = NULL;
    for (size_t i = MAX_SLOTS; i-- > 0;) {
        struct slot *const slot = &producer->slots[i];
        const bool is_free = slot->state == SLOT_AT_REST && slot != producer->newest && !(held >> i & 1);
        if (is_free && slot->generation != producer->generation) {
            vgb__producer_forget(producer, slot);
            vgb__description_close_fds(&slot->description);
            outdated[i] = slot->content;
            *slot = (struct slot){.state = SLOT_EMPTY};
        } else if (is_free) {
            reusable = slot;
        }
        empty = slot->state == SLOT_EMPTY ? slot : empty;
    }
    struct slot *const chosen = reusable ? reusable : empty;
    if (chosen)
        chosen->state = SLOT_DRAWING;
    return chosen;
}

static vgb_result wait_for_slot(vgb_producer *producer, uint32_t timeout_ms, struct content outdated[MAX_SLOTS],
                                struct slot **slot) {
    struct endpoint *const endpoint = &producer->endpoint;
    const bool is_ready = vgb__endpoint_wait_until_ready(endpoint, timeout_ms);
    if (endpoint->failure != VGB_OK)
        return FAIL(endpoint->failure, "%s", endpoint->reason.chars);
    if (is_ready && (*slot = choose_slot(producer, outdated)) != NULL)
        return VGB_OK;
    const int held = producer->mode == VGB_STREAM_FIFO ? __builtin_popcountll(vgb__held_slots(producer)) : 0;
    if (held)
        return FAIL(VGB_ERROR_TIMEOUT,
                    "consumers have not released %d frames, so all %u frames were still in use after %u ms", held,
                    producer->image_count, timeout_ms);
    return FAIL(VGB_ERROR_TIMEOUT, "the device was still drawing all %u frames after %u ms", producer->image_count,
                timeout_ms);
}

/* The worker looks at nothing but the state of a slot that is being drawn. */
static vgb_result fill_slot(const vgb_producer *producer, struct slot *slot) {
    TRY(vgb__content_create(producer->endpoint.bridge, &producer->desc,
                            producer->is_video ? &producer->video_desc : NULL, (uint32_t)(slot - producer->slots),
                            &slot->content, &slot->description));
    slot->generation = producer->generation;
    return VGB_OK;
}

vgb_result vgb_producer_acquire(vgb_producer *producer, uint32_t timeout_ms, vgb_frame *frame) {
    REQUIRE(frame);
    TRY(vgb__check_frame_size(frame, producer && producer->is_video));
    REQUIRE(producer);
    if (has_transport(&producer->endpoint))
        return REPORT(vgb__transport_acquire(&producer->endpoint, timeout_ms, frame));
    if (producer->drawing)
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE, "the last frame is not published; a producer draws one at a time"));
    struct endpoint *const endpoint = &producer->endpoint;
    struct content outdated[MAX_SLOTS] = {0};
    struct slot *slot = NULL;
    pthread_mutex_lock(&endpoint->lock);
    vgb_result result = wait_for_slot(producer, timeout_ms, outdated, &slot);
    pthread_mutex_unlock(&endpoint->lock);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        vgb__content_destroy(outdated[i], false);
    TRY(result);

    result = has_content(slot->content) ? VGB_OK : fill_slot(producer, slot);
    if (result == VGB_OK)
        result = vgb__endpoint_take(endpoint, slot->content);
    if (result != VGB_OK) {
        pthread_mutex_lock(&endpoint->lock);
        slot->state = has_content(slot->content) ? SLOT_AT_REST : SLOT_EMPTY;
        pthread_mutex_unlock(&endpoint->lock);
        return REPORT(result);
    }
    producer->drawing = slot;
    const vgb_frame filled = {.origin = endpoint->side == VGB_SIDE_GL ? VGB_ORIGIN_BOTTOM_LEFT : VGB_ORIGIN_TOP_LEFT,
                              .image = slot->content.image,
                              .video = slot->content.video,
                              .number = producer->published + 1,
                              .layout = VK_IMAGE_LAYOUT_GENERAL};
    vgb__write_struct(frame, &filled, sizeof filled);
    return VGB_OK;
}

vgb_result vgb_producer_publish(vgb_producer *producer, const vgb_frame *frame) {
    REQUIRE(producer);
    REQUIRE(frame);
    if (has_transport(&producer->endpoint))
        return REPORT(vgb__transport_finish(&producer->endpoint, frame));
    TRY(vgb__check_frame_size(frame, producer->is_video));
    struct endpoint *const endpoint = &producer->endpoint;
    struct slot *const slot = producer->drawing;
    if (!slot || slot->content.image != frame->image || (producer->is_video && slot->content.video != frame->video))
        return REPORT(FAIL(VGB_ERROR_WRONG_STATE,
                           "this is not the frame that vgb_producer_acquire last gave, or it is published"));
    if (frame->origin != VGB_ORIGIN_TOP_LEFT && frame->origin != VGB_ORIGIN_BOTTOM_LEFT)
        return REPORT(FAIL(VGB_ERROR_INVALID_ARGUMENT, "origin is %u, which is no vgb_origin", frame->origin));
    vgb_ticket ticket = 0;
    TRY(vgb__endpoint_give(endpoint, slot->content, frame->layout, &ticket));

    producer->drawing = NULL;
    pthread_mutex_lock(&endpoint->lock);
    slot->state = SLOT_FINISHING;
    slot->ticket = ticket;
    slot->frame = (struct wire_frame){.number = ++producer->published,
                                      .timestamp_ns = frame->timestamp_ns ? frame->timestamp_ns : vgb__now_ns(),
                                      .origin = frame->origin};
    vgb__producer_update_ready(producer);
    pthread_mutex_unlock(&endpoint->lock);
    vgb__endpoint_wake(endpoint);
    return VGB_OK;
}

uint32_t vgb_producer_consumer_count(vgb_producer *producer) {
    if (!producer)
        return 0;
    if (has_transport(&producer->endpoint))
        return producer->endpoint.transport.consumer_count(producer->endpoint.transport.user);
    pthread_mutex_lock(&producer->endpoint.lock);
    const uint32_t count = vgb__count_consumers(producer);
    pthread_mutex_unlock(&producer->endpoint.lock);
    return count;
}

int vgb_producer_poll_fd(const vgb_producer *producer) {
    return producer ? producer->endpoint.ready_fd : -1;
}
