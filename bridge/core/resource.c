#include "core/resource.h"

#include "base/desc.h"
#include "base/fd.h"
#include "core/gl_name.h"
#include "gl/state.h"

#include <inttypes.h>
#include <string.h>

/* More than one, so that the polls outpace an app that destroys as many resources as it creates. */
enum {
    NAMES_POLLED_BY_CREATION = 4
};

vgb_result vgb__resource_init(struct resource *resource, vgb_bridge *bridge, const char *label) {
    list_init(&resource->uses.link);
    list_init(&resource->name_link);
    list_init(&resource->references);
    resource->id = atomic_fetch_add(&bridge->resource_count, 1) + 1;
    resource->imported_fd = -1;
    resource->ownership = (struct ownership){
        .owner = OWNER_VULKAN, .layout = VK_IMAGE_LAYOUT_GENERAL, .outside_layout = VK_IMAGE_LAYOUT_GENERAL};
    vgb__object_init(&resource->object, bridge, true);
    if (label) {
        TRY(ALLOCATE(resource->label, strlen(label) + 1));
        memcpy(resource->label, label, strlen(label) + 1);
    }
    return VGB_OK;
}

vgb_result vgb__resource_allocate(struct resource *resource, VkMemoryPropertyFlags required, VkDeviceSize slack) {
    struct vulkan *const vk = &resource->object.bridge->pair.vk;
    struct storage *const storage = &resource->storage;
    const VkMemoryRequirements requirements = vgb__vk_requirements(vk, storage->vk);
    storage->memory.size = requirements.size + slack;
    TRY(vgb__vk_choose_memory_type(vk, requirements.memoryTypeBits, required,
                                   required ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                                   &storage->memory.type));
    return vgb__vk_allocate(vk, &storage->memory, storage->vk, -1);
}

vgb_result vgb__resource_wrap(struct resource *resource, const vgb_allocation *allocation, VkDeviceSize slack) {
    const struct vulkan *const vk = &resource->object.bridge->pair.vk;
    struct storage *const storage = &resource->storage;
    TRY(vgb__check_flags("allocation.flags", allocation->flags, VGB_ALLOCATION_DEDICATED | VGB_ALLOCATION_INSIST));
    if (!allocation->memory)
        return REFUSE(DESC, "allocation.memory is null");
    const VkMemoryRequirements requirements = vgb__vk_requirements(vk, storage->vk);
    const VkDeviceSize least = storage->buffer_size + slack;
    const VkDeviceSize needed = requirements.size > least ? requirements.size : least;
    if (allocation->offset > allocation->size || needed > allocation->size - allocation->offset)
        return REFUSE(DESC,
                      "allocation.size is %" PRIu64 ", too small for %" PRIu64 " bytes at offset %" PRIu64
                      "; give the size of the whole VkDeviceMemory",
                      allocation->size, needed, allocation->offset);
    if (requirements.size < storage->buffer_size)
        return REFUSE(DESC, "size is %" PRIu64 ", but the VkBuffer is smaller", storage->buffer_size);
    if (allocation->memory_type >= VK_MAX_MEMORY_TYPES || !(requirements.memoryTypeBits >> allocation->memory_type & 1))
        return REFUSE(DESC, "allocation.memory_type is %u, which is not among the handle's types 0x%x",
                      allocation->memory_type, requirements.memoryTypeBits);
    storage->memory.handle = allocation->memory;
    storage->memory.is_apps = true;
    storage->memory.size = allocation->size;
    storage->memory.offset = allocation->offset;
    storage->memory.type = allocation->memory_type;
    storage->memory.is_dedicated = allocation->flags & VGB_ALLOCATION_DEDICATED;
    return VGB_OK;
}

vgb_result vgb__resource_attach(struct resource *resource, bool with_gl, int fd) {
    struct pair *const pair = &resource->object.bridge->pair;
    struct storage *const storage = &resource->storage;
    vgb__vk_label(&pair->vk, VK_OBJECT_TYPE_IMAGE, (uint64_t)storage->vk.image, resource->label);
    vgb__vk_label(&pair->vk, VK_OBJECT_TYPE_BUFFER, (uint64_t)storage->vk.buffer, resource->label);
    const bool is_foreign =
        storage->memory.handle_type == HANDLE_DMA_BUF && pair->vk.physical.has[EXTENSION_FOREIGN_QUEUE];
    resource->other_family = is_foreign ? VK_QUEUE_FAMILY_FOREIGN_EXT : VK_QUEUE_FAMILY_EXTERNAL;
    if (!with_gl)
        return VGB_OK;
    resource->object.is_in_gl = true;
    if (fd >= 0 && resource->path != &vgb__copy_path)
        TRY(vgb__fd_duplicate(fd, &resource->imported_fd));
    TRY(resource->path->attach(pair, storage, fd));
    lock_bridge(resource->object.bridge);
    vgb__file_under_gl_name(resource);
    unlock_bridge(resource->object.bridge);
    vgb__gl_label(&pair->gl, &storage->gl, resource->label);
    return vgb__gl_check("labelling an object");
}

vgb_result vgb__begin_creation(vgb_bridge *bridge, bool needs_gl) {
    TRY(vk_check_alive(&bridge->pair.vk));
    if (needs_gl) {
        TRY(vgb__gl_require_current(&bridge->pair.gl));
        TRY(vgb__gl_check_executing());
        vgb__gl_clear_errors(&bridge->pair.logger);
        vgb__poll_kept_names(bridge, NAMES_POLLED_BY_CREATION);
    }
    vgb__reap(bridge);
    return VGB_OK;
}
