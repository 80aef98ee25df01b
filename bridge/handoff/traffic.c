#include "handoff/traffic.h"

#include "core.h"
#include "vulkan/queue.h"

void vgb__traffic_init(struct traffic *traffic) {
    *traffic = (struct traffic){0};
    list_init(&traffic->to_gl.sent);
    list_init(&traffic->to_gl.spent);
    list_init(&traffic->to_vulkan.sent);
    list_init(&traffic->to_vulkan.spent);
}

void vgb__traffic_clear(vgb_bridge *bridge, bool has_context) {
    struct traffic *const traffic = &bridge->traffic;
    struct link *const lists[] = {&traffic->to_gl.sent, &traffic->to_gl.spent, &traffic->to_vulkan.sent,
                                  &traffic->to_vulkan.spent};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        LIST_FOR_EACH (struct signal, signal, lists[i], link) {
            vgb__channel_close(&bridge->pair, &signal->channel, has_context);
            free(signal);
        }
    }
    vgb__traffic_init(traffic);
}

static struct signal *take_spent(struct lane *lane, uint64_t seen) {
    LIST_FOR_EACH (struct signal, signal, &lane->spent, link) {
        if (signal->free_after <= seen) {
            list_unlink(&signal->link);
            return signal;
        }
    }
    return NULL;
}

static vgb_result create_signal(vgb_bridge *bridge, vgb_side signaller, struct signal **out) {
    struct signal *signal = NULL;
    TRY(ALLOCATE(signal, 1));
    list_init(&signal->link);
    list_init(&signal->cargo);
    signal->channel.fd = -1;
    const vgb_result result = bridge->sync->open(&bridge->pair, &signal->channel, signaller);
    if (result != VGB_OK) {
        vgb__channel_close(&bridge->pair, &signal->channel, false);
        free(signal);
        return result;
    }
    *out = signal;
    return VGB_OK;
}

vgb_result vgb__take_signal_to_gl(vgb_bridge *bridge, uint64_t gl_signal_awaited, struct signal **out) {
    const uint64_t seen = bridge->traffic.vulkan_has_seen;
    *out = take_spent(&bridge->traffic.to_gl, gl_signal_awaited > seen ? gl_signal_awaited : seen);
    return *out ? VGB_OK : create_signal(bridge, VGB_SIDE_VULKAN, out);
}

vgb_result vgb__take_signal_to_vulkan(vgb_bridge *bridge, struct signal **out) {
    struct lane *const lane = &bridge->traffic.to_vulkan;
    *out = take_spent(lane, bridge->sync->shares_semaphores ? bridge->traffic.gl_has_seen : 0);
    if (*out)
        return VGB_OK;
    TRY(vgb__vk_poll(&bridge->pair.vk));
    *out = take_spent(lane, bridge->pair.vk.completed);
    return *out ? VGB_OK : create_signal(bridge, VGB_SIDE_GL, out);
}

struct signal *vgb__unseen_gl_signal(const struct traffic *traffic, uint64_t serial) {
    if (serial <= traffic->vulkan_has_seen)
        return NULL;
    LIST_FOR_EACH (struct signal, signal, &traffic->to_vulkan.sent, link) {
        if (signal->serial == serial)
            return signal;
    }
    return NULL;
}

void vgb__return_signal(struct lane *lane, struct signal *signal) {
    list_move_to_end(&lane->spent, &signal->link);
}
