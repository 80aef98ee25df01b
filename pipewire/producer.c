/* A producer's calls, on the app's thread. */
#include "offers.h"
#include "outbound.h"

#include <stdlib.h>
#include <vgb/format.h>

enum {
    PICTURE_COUNT = 3,
    FAREWELL_MS = 1000,
};

static vgb_result check_image(const vgb_image_desc *desc) {
    const struct format *const format = format_from_vulkan(desc->format);
    const vgb_format_info *const info = vgb_format_get_info(desc->format);
    if (!format || is_video(format))
        return FAIL(VGB_ERROR_UNSUPPORTED,
                    "the format is %s, but an image for PipeWire is R8G8B8A8 or B8G8R8A8, in UNORM or SRGB",
                    info ? info->name : "not an RGB format");
    if (desc->type != VGB_IMAGE_2D || desc->samples > 1 || desc->mip_levels > 1)
        return FAIL(VGB_ERROR_UNSUPPORTED, "an image for PipeWire is a 2D image with one level and one sample");
    return VGB_OK;
}

static vgb_result create_pictures(const struct node *node, const vgb_image_desc *image, const vgb_video_desc *video,
                                  struct spa_list *list) {
    vgb_image_desc image_desc;
    vgb_video_desc video_desc;
    TRY(video ? READ_STRUCT(vgb_video_desc, &video_desc, video) : READ_STRUCT(vgb_image_desc, &image_desc, image));
    if (!video)
        TRY(check_image(&image_desc));
    for (int i = 0; i < PICTURE_COUNT; i++)
        TRY(create_picture(&node->device, node->side, &image_desc, video ? &video_desc : NULL, list));
    const struct shape *const shape = &spa_list_first(list, struct picture, link)->shape;
    if (!shape->format || shape->width > MAX_DIMENSION || shape->height > MAX_DIMENSION)
        return FAIL(
            VGB_ERROR_UNSUPPORTED,
            "PipeWire frames are at most %d in each dimension, in one of the formats that docs/pipewire.md lists",
            MAX_DIMENSION);
    return VGB_OK;
}

/* Under the lock. Swaps the producer's pictures with those in the list. */
static void exchange_pictures(struct producer *producer, struct spa_list *list) {
    struct node *const node = &producer->node;
    const struct picture *const first = spa_list_first(list, struct picture, link);
    const bool is_srgb =
        first->frame.image && vgb_image_get_desc(first->frame.image)->format == first->shape.format->srgb;
    const bool has_changed = is_srgb != producer->is_srgb || !shapes_are_equal(&first->shape, &producer->shape);
    producer->shape = first->shape;
    producer->is_srgb = is_srgb;
    if (producer->drawing) {
        spa_list_remove(&producer->drawing->link);
        spa_list_append(&producer->outdated, &producer->drawing->link);
    }
    struct spa_list old;
    spa_list_init(&old);
    spa_list_insert_list(&old, &node->pictures);
    spa_list_init(&node->pictures);
    spa_list_insert_list(&node->pictures, list);
    spa_list_init(list);
    spa_list_insert_list(list, &old);
    set_ready(node, true);
    if (has_changed && node->stream)
        renew_offers(producer);
}

static vgb_result replace_pictures(struct producer *producer, const vgb_image_desc *image,
                                   const vgb_video_desc *video) {
    struct spa_list pictures;
    spa_list_init(&pictures);
    const vgb_result result = create_pictures(&producer->node, image, video, &pictures);
    if (result == VGB_OK) {
        lock_node(&producer->node);
        exchange_pictures(producer, &pictures);
        unlock_node(&producer->node);
    }
    destroy_pictures(&producer->node.device, &pictures);
    return result;
}

static vgb_result resize(void *user, const vgb_image_desc *image) {
    return replace_pictures(user, image, NULL);
}

static vgb_result resize_video(void *user, const vgb_video_desc *video) {
    return replace_pictures(user, NULL, video);
}

static bool is_ready(const struct node *node) {
    return node->is_ready;
}

static vgb_result take_free_picture(struct node *node, uint32_t timeout_ms, struct picture **out) {
    advance_node(node);
    (void)wait_until(node, is_ready, ms_from_now(timeout_ms));
    TRY(check_node(node));
    spa_list_for_each(*out, &node->pictures, link) {
        if ((*out)->state == PICTURE_FREE)
            return VGB_OK;
    }
    return FAIL(VGB_ERROR_TIMEOUT, "the device was still copying all %d frames after %u ms", PICTURE_COUNT, timeout_ms);
}

static vgb_result acquire(void *user, uint32_t timeout_ms, vgb_frame *frame) {
    struct producer *const producer = user;
    struct node *const node = &producer->node;
    if (producer->drawing)
        return FAIL(VGB_ERROR_WRONG_STATE, "the last frame is not published; a producer draws one at a time");
    struct picture *picture = NULL;
    lock_node(node);
    const vgb_result result = take_free_picture(node, timeout_ms, &picture);
    unlock_node(node);
    TRY(result);
    TRY(hand_picture_to(&node->device, picture, node->side));
    producer->drawing = picture;
    *frame = picture->frame;
    frame->origin = node->side == VGB_SIDE_GL ? VGB_ORIGIN_BOTTOM_LEFT : VGB_ORIGIN_TOP_LEFT;
    frame->number = producer->published + 1;
    frame->timestamp_ns = 0;
    return VGB_OK;
}

static vgb_result check_frame(const struct producer *producer, const vgb_frame *frame) {
    const struct picture *const picture = producer->drawing;
    if (!picture || picture->frame.image != frame->image || picture->frame.video != frame->video)
        return FAIL(VGB_ERROR_WRONG_STATE,
                    "this is not the frame that vgb_producer_acquire last gave, or it is published");
    if (frame->origin != VGB_ORIGIN_TOP_LEFT && frame->origin != VGB_ORIGIN_BOTTOM_LEFT)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "origin is %u, which is not a vgb_origin", frame->origin);
    const struct shape *const shape = &picture->shape;
    if (frame->origin == VGB_ORIGIN_BOTTOM_LEFT && picture->item_count > 1 &&
        (shape->height % 2 || shape->color.siting == VGB_YUV_SITING_TOP_LEFT ||
         shape->color.siting == VGB_YUV_SITING_TOP))
        return FAIL(VGB_ERROR_UNSUPPORTED,
                    "turning this frame over would move its chroma, which has an odd height or lies on the top row; "
                    "draw it with VGB_VIDEO_FLIP, and set origin to VGB_ORIGIN_TOP_LEFT");
    return VGB_OK;
}

/* Leaves the picture in VK_IMAGE_LAYOUT_GENERAL. With a receiver, a wait for GL comes here, outside the lock. */
static vgb_result end_drawing(struct producer *producer, VkImageLayout layout, bool will_copy) {
    const struct node *const node = &producer->node;
    const struct picture *const picture = producer->drawing;
    if (node->side == VGB_SIDE_GL)
        return hand_picture_to(&node->device, picture, will_copy ? VGB_SIDE_VULKAN : VGB_SIDE_GL);
    if (layout == VK_IMAGE_LAYOUT_GENERAL)
        return VGB_OK;
    /* Only a hand-off away from Vulkan tells the bridge of a layout. */
    vgb_item items[VGB_MAX_VIDEO_PLANES];
    for (uint32_t i = 0; i < picture->item_count; i++)
        items[i] = (vgb_item){.image = picture->items[i].image, .layout = layout};
    vgb_ticket ticket = 0;
    TRY(vgb_to_external(node->device.bridge, items, picture->item_count, &ticket));
    return hand_picture_to(&node->device, picture, VGB_SIDE_VULKAN);
}

static uint32_t count_receivers(void *user) {
    const struct producer *const producer = user;
    lock_node(&producer->node);
    const uint32_t count = has_receiver(producer) ? producer->link_count : 0;
    unlock_node(&producer->node);
    return count;
}

static vgb_result publish(void *user, const vgb_frame *frame) {
    struct producer *const producer = user;
    struct node *const node = &producer->node;
    struct picture *const picture = producer->drawing;
    TRY(check_frame(producer, frame));
    const bool is_outdated = !spa_list_is_empty(&producer->outdated);
    const bool will_copy = !is_outdated && count_receivers(producer);
    TRY(end_drawing(producer, frame->layout, will_copy));

    picture->frame.origin = frame->origin;
    picture->frame.number = producer->published + 1;
    picture->frame.timestamp_ns = frame->timestamp_ns ? frame->timestamp_ns : now_ns();
    lock_node(node);
    const vgb_result result = will_copy ? send_picture(producer, picture) : VGB_OK;
    if (will_copy) {
        picture->state = PICTURE_COPYING;
        spa_list_remove(&picture->link);
        spa_list_append(&node->pictures, &picture->link);
    }
    /* A copy that has half happened cannot be undone, so the producer ends there. */
    fail_node(node, result);
    advance_node(node);
    unlock_node(node);
    producer->drawing = NULL;
    producer->published++;
    destroy_pictures(&node->device, &producer->outdated);
    return result == VGB_OK ? VGB_OK : FAIL(result, "%s", node->reason);
}

static void destroy(void *user) {
    struct producer *const producer = user;
    struct node *const node = &producer->node;
    if (node->stream) {
        lock_node(node);
        if (node->failure == VGB_OK)
            (void)wait_until(node, has_sent_everything, ms_from_now(FAREWELL_MS));
        unlock_node(node);
    }
    destroy_pictures(&node->device, &producer->outdated);
    close_node(node);
    free(producer);
}

static vgb_result check_desc(const vgb_pipewire_producer_desc *desc) {
    const uint32_t known =
        VGB_PIPEWIRE_NO_DMA_BUF | VGB_PIPEWIRE_NO_EXPLICIT_SYNC | VGB_PIPEWIRE_OPAQUE | VGB_PIPEWIRE_CAMERA;
    if (desc->flags & ~known)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "flags has the bits 0x%x, which mean nothing here",
                    desc->flags & ~known);
    if (!desc->image == !desc->video)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "set exactly one of image and video");
    REQUIRE(desc->name);
    if (!desc->name[strspn(desc->name, "0123456789")])
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "the name is empty or a number, which receivers would take for a node's serial number");
    for (const unsigned char *character = (const unsigned char *)desc->name; *character; character++)
        if (*character < ' ' || *character == 0x7f)
            return FAIL(VGB_ERROR_INVALID_ARGUMENT, "the name has the control character 0x%02x", *character);
    return VGB_OK;
}

static bool is_listed(const struct node *node) {
    return pw_stream_get_state(node->stream, NULL) >= PW_STREAM_STATE_PAUSED;
}

static vgb_result announce(struct producer *producer) {
    struct node *const node = &producer->node;
    const char *const name = producer->name;
    producer->name = NULL;
    if (producer->is_name_taken)
        return FAIL(VGB_ERROR_IN_USE, "PipeWire has a node named \"%s\" already", name);
    const bool is_camera = node->flags & VGB_PIPEWIRE_CAMERA;
    struct pw_properties *const properties =
        pw_properties_new(PW_KEY_NODE_NAME, name, PW_KEY_NODE_DESCRIPTION, name, PW_KEY_MEDIA_NAME, name,
                          PW_KEY_MEDIA_TYPE, "Video", PW_KEY_MEDIA_ROLE, is_camera ? "Camera" : "Production",
                          PW_KEY_MEDIA_CLASS, is_camera ? "Video/Source" : "Stream/Output/Video", NULL);
    struct params offers;
    init_params(&offers);
    list_offers(producer, &offers);
    TRY(start_stream(node, properties, PW_DIRECTION_OUTPUT, PW_STREAM_FLAG_DRIVER | PW_STREAM_FLAG_ALLOC_BUFFERS,
                     &offers));
    const vgb_result result = wait_until(node, is_listed, ms_from_now(node->device.timeout_ms));
    if (result == VGB_ERROR_TIMEOUT)
        return FAIL(result, "the PipeWire daemon did not add the node in %u ms", node->device.timeout_ms);
    return result;
}

static vgb_result open_producer(struct producer *producer, vgb_bridge *bridge, const vgb_pipewire_producer_desc *desc,
                                vgb_producer **out) {
    producer->name = desc->name;
    spa_list_init(&producer->slots);
    spa_list_init(&producer->outdated);
    TRY(open_node(&producer->node, bridge,
                  &(const struct node_desc){&producer_role, desc->side, desc->flags, desc->timeout_ms, 0}));
    TRY(vgb_transport_producer_create(bridge,
                                      VGB_DESC(vgb_transport, .poll_fd = producer->node.ready_fd, .user = producer,
                                               .acquire = acquire, .finish = publish, .destroy = destroy,
                                               .consumer_count = count_receivers, .resize = resize,
                                               .resize_video = resize_video),
                                      out));
    TRY(replace_pictures(producer, desc->image, desc->video));
    lock_node(&producer->node);
    const vgb_result result = announce(producer);
    unlock_node(&producer->node);
    return result;
}

vgb_result vgb_pipewire_producer_create(vgb_bridge *bridge, const vgb_pipewire_producer_desc *desc,
                                        vgb_producer **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(desc);
    vgb_pipewire_producer_desc copy;
    TRY(READ_STRUCT(vgb_pipewire_producer_desc, &copy, desc));
    TRY(check_desc(&copy));
    struct producer *const producer = calloc(1, sizeof *producer);
    if (!producer)
        return FAIL(VGB_ERROR_OUT_OF_MEMORY, "out of host memory");
    const vgb_result result = open_producer(producer, bridge, &copy, out);
    if (result == VGB_OK)
        return VGB_OK;
    if (*out)
        vgb_producer_destroy(*out);
    else
        destroy(producer);
    *out = NULL;
    return result;
}

vgb_result vgb_pipewire_producer_get_status(const vgb_producer *producer, vgb_pipewire_status *status) {
    const vgb_transport *const transport = vgb_producer_get_transport(producer);
    if (!transport || transport->destroy != destroy)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT,
                    "the producer is NULL, or vgb_pipewire_producer_create did not make it");
    return read_status(transport->user, status);
}
