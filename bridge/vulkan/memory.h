/* Device memory: allocated, exported and imported. */
#ifndef VGB_VULKAN_MEMORY_H
#define VGB_VULKAN_MEMORY_H

#include "vulkan/device.h"

#define HANDLE_OPAQUE VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT
#define HANDLE_DMA_BUF VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT

#define MEMORY_MAPPABLE ((VkFlags)VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)

struct memory {
    VkDeviceMemory handle;
    VkExternalMemoryHandleTypeFlagBits handle_type; /* 0 if it cannot leave the device */
    VkDeviceSize size;
    VkDeviceSize offset; /* of the resource in it */
    uint32_t type;
    bool is_dedicated;
    bool is_apps; /* the app allocated it, perhaps not as it should have */
    bool has_device_address;
    uint8_t *mapping; /* of the resource */
};

/* What memory is for: one of the two. */
struct bindable {
    VkImage image;
    VkBuffer buffer;
};

VkMemoryRequirements vgb__vk_requirements(const struct vulkan *vk, struct bindable target);

vgb_result vgb__vk_choose_memory_type(const struct vulkan *vk, uint32_t candidates, VkMemoryPropertyFlags required,
                                      VkMemoryPropertyFlags preferred, uint32_t *type);

vgb_result vgb__vk_check_allocation_size(const struct vulkan *vk, VkDeviceSize size);

/* Allocates as memory's other fields say, and binds. If import_fd is not -1, a duplicate of it is imported. On failure
 * the caller still frees memory->handle. */
vgb_result vgb__vk_allocate(struct vulkan *vk, struct memory *memory, struct bindable target, int import_fd);

vgb_result vgb__vk_map(struct vulkan *vk, struct memory *memory);
vgb_result vgb__vk_export_memory(struct vulkan *vk, const struct memory *memory, int *fd);

/* With linear tiling in place of a modifier. */
vgb_result vgb__vk_imports_linear_dma_bufs(const struct vulkan *vk, bool *imports);

/* For a dma-buf only: opaque fds must not be asked about. */
vgb_result vgb__vk_dma_buf_memory_types(struct vulkan *vk, int fd, uint32_t *types);

#endif
