/* The bridge's Vulkan device: its functions, memory, and command buffers. */
#ifndef VGB_PIPEWIRE_DEVICE_H
#define VGB_PIPEWIRE_DEVICE_H

#include "errors.h"

/* clang-format off */
#define VULKAN_FUNCTIONS(X) \
    X(AllocateCommandBuffers) X(AllocateMemory) X(BeginCommandBuffer) X(BindBufferMemory) X(BindImageMemory) \
    X(CmdBlitImage) X(CmdCopyBufferToImage) X(CmdCopyImageToBuffer) X(CmdPipelineBarrier) X(CreateBuffer) \
    X(CreateCommandPool) X(CreateImage) X(DestroyBuffer) X(DestroyCommandPool) X(DestroyImage) X(EndCommandBuffer) \
    X(FreeMemory) X(GetBufferMemoryRequirements) X(GetImageDrmFormatModifierPropertiesEXT) \
    X(GetImageMemoryRequirements) X(GetImageSubresourceLayout) X(GetMemoryFdKHR) \
    X(GetPhysicalDeviceFormatProperties2) X(GetPhysicalDeviceImageFormatProperties2) \
    X(GetPhysicalDeviceMemoryProperties) X(MapMemory)
/* clang-format on */

struct device {
    vgb_bridge *bridge;
    const vgb_vulkan *vulkan;
    VkDevice handle;
    uint32_t timeout_ms;
#define DECLARE(name) PFN_vk##name name;
    VULKAN_FUNCTIONS(DECLARE)
#undef DECLARE
};

vgb_result init_device(struct device *device, vgb_bridge *bridge, uint32_t timeout_ms);
bool has_extension(const struct device *device, const char *name);

/* The memory has every required property, and the wanted properties if it can. next extends the allocation. */
vgb_result allocate_memory(const struct device *device, VkMemoryRequirements requirements,
                           VkMemoryPropertyFlags required, VkMemoryPropertyFlags wanted, const void *next,
                           VkDeviceMemory *out);

/* Waits for a submit before its objects are freed. If it may still be running, logs that they are left behind. */
bool outlasts_submit(const struct device *device, vgb_ticket ticket);

#endif
