#include "sync/path.h"

#include "base/fd.h"
#include "vulkan/semaphore.h"

static const struct sync_path *const paths[] = {&vgb__semaphore_fd_path, &vgb__sync_fd_path, &vgb__host_path};

const struct sync_path *vgb__sync_path_at(uint32_t index) {
    return index < COUNT_OF(paths) ? paths[index] : NULL;
}

const char *vgb_sync_path_name(vgb_sync_path path) {
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (paths[i]->id == path)
            return paths[i]->name;
    return path == VGB_SYNC_AUTO ? "auto" : "unknown";
}

void vgb__channel_close(const struct pair *pair, struct channel *channel, bool has_context) {
    if (has_context && channel->is_signalled_by_gl && pair->quirks.has[QUIRK_FREES_ONLY_BY_WAIT])
        vgb__gl_use_up_semaphore(channel->gl_name);
    if (has_context)
        vgb__gl_delete_semaphore(&channel->gl_name);
    vgb__vk_destroy_semaphore(&pair->vk, channel->semaphore);
    vgb__fd_close(&channel->fd);
}
