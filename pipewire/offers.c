#include "offers.h"

#include "storage.h"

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
bool is_agreement_current(const struct producer *producer) {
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

void on_producer_param_changed(void *user, uint32_t id, const struct spa_pod *pod) {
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
