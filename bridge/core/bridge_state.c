#include "core/bridge_state.h"

#include "base/fd.h"

#include <unistd.h>

vgb_result vgb__bridge_new(const vgb_bridge_desc *desc, vgb_bridge **out) {
    vgb_bridge *bridge = NULL;
    TRY(ALLOCATE(bridge, 1));
    bridge->pair.logger = vgb__logger_for(desc);
    bridge->pair.checks_ownership =
        (desc->flags & VGB_BRIDGE_CHECK_OWNERSHIP) || (bridge->pair.logger.debug & DEBUG_OWNERSHIP);
    bridge->syncobj_node = -1;
    bridge->pair.process = getpid();
    bridge->pair.has_apps_queue_lock = desc->lock_queue != NULL;
    list_init(&bridge->pair.exit_link);
    bridge->pair.ignores_uuids = desc->flags & VGB_BRIDGE_IGNORE_UUIDS;
    vgb__vk_init(&bridge->pair.vk, desc);
    pthread_mutex_init(&bridge->lock, NULL);
    pthread_mutex_init(&bridge->yuv_lock, NULL);
    pthread_cond_init(&bridge->signal_received, NULL);
    vgb__signals_init(&bridge->signals);
    list_init(&bridge->dependents);
    list_init(&bridge->contexts);
    list_init(&bridge->objects);
    list_init(&bridge->open_batches);
    list_init(&bridge->idle_batches);
    for (size_t i = 0; i < COUNT_OF(bridge->retired); i++)
        list_init(&bridge->retired[i]);
    for (size_t i = 0; i < COUNT_OF(bridge->gl_names); i++)
        list_init(&bridge->gl_names[i]);
    *out = bridge;
    return VGB_OK;
}

void vgb__bridge_free(vgb_bridge *bridge) {
    vgb__free_contexts(bridge, vgb__gl_is_current(&bridge->pair.gl));
    vgb__gl_finish_using(&bridge->pair.gl);
    if (!bridge->is_stuck && !bridge->keeps_device) {
        vgb__vk_finish(&bridge->pair.vk);
        vgb__vk_instance_finish(&bridge->pair.instance);
    }
    vgb__free_batches(bridge);
    vgb__fd_close(&bridge->syncobj_node);
    pthread_mutex_destroy(&bridge->lock);
    pthread_mutex_destroy(&bridge->yuv_lock);
    pthread_cond_destroy(&bridge->signal_received);
    free(bridge->proven_kinds.at);
    free(bridge);
}

vgb_result vgb__require_vulkan(const vgb_bridge *bridge) {
    return bridge->pair.vk.device ? VGB_OK : REFUSE(VULKAN, "this bridge has no Vulkan side (VGB_BRIDGE_GL_ONLY)");
}

vgb_result vgb__check_paths_are_safe(const struct pair *pair, const struct memory_path *memory,
                                     const struct sync_path *sync) {
    if (memory->copy_to_gl && !sync->waits_on_host)
        return REFUSE(PAIR, "copies need the CPU to wait");
    if (memory == &vgb__opaque_fd_path && !sync->tells_layouts && pair->quirks.has[QUIRK_NEEDS_LAYOUTS])
        return REFUSE(GL, "not safe with this GL: contents go stale unless a semaphore tells it of each hand-off");
    if (sync->shares_semaphores && pair->quirks.has[QUIRK_SUBMIT_THREAD] && pair->vk.render_node < 0)
        return REFUSE(VULKAN, "not safe without the device's DRM render node, which tells when a signal is submitted");
    return VGB_OK;
}
