#include "device.h"

#include <string.h>

vgb_result init_device(struct device *device, vgb_bridge *bridge, uint32_t timeout_ms) {
    if (vgb_bridge_get_info(bridge)->flags & VGB_BRIDGE_GL_ONLY)
        return FAIL(VGB_ERROR_UNSUPPORTED,
                    "vgb-pipewire copies frames with Vulkan; create the bridge without VGB_BRIDGE_GL_ONLY");
    const vgb_vulkan *const vulkan = vgb_bridge_vulkan(bridge);
    *device = (struct device){.bridge = bridge, .vulkan = vulkan, .handle = vulkan->device, .timeout_ms = timeout_ms};
#define LOAD(name) device->name = (PFN_vk##name)vulkan->get_instance_proc_addr(vulkan->instance, "vk" #name);
    VULKAN_FUNCTIONS(LOAD)
#undef LOAD
    return VGB_OK;
}

bool has_extension(const struct device *device, const char *name) {
    for (uint32_t i = 0; i < device->vulkan->device_extension_count; i++)
        if (strcmp(device->vulkan->device_extensions[i], name) == 0)
            return true;
    return false;
}

static uint32_t first_type_with(const VkPhysicalDeviceMemoryProperties *memory, uint32_t allowed_types,
                                VkMemoryPropertyFlags flags) {
    uint32_t type = 0;
    while (type < memory->memoryTypeCount &&
           !(allowed_types >> type & 1 && (memory->memoryTypes[type].propertyFlags & flags) == flags))
        type++;
    return type;
}

vgb_result allocate_memory(const struct device *device, VkMemoryRequirements requirements,
                           VkMemoryPropertyFlags required, VkMemoryPropertyFlags wanted, const void *next,
                           VkDeviceMemory *out) {
    VkPhysicalDeviceMemoryProperties memory;
    device->GetPhysicalDeviceMemoryProperties(device->vulkan->physical_device, &memory);
    uint32_t type = first_type_with(&memory, requirements.memoryTypeBits, required | wanted);
    if (type == memory.memoryTypeCount)
        type = first_type_with(&memory, requirements.memoryTypeBits, required);
    if (type == memory.memoryTypeCount)
        return FAIL(VGB_ERROR_UNSUPPORTED, "Vulkan has no suitable memory with the properties 0x%x", required);
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, requirements.size, type};
    return check_vulkan(device->AllocateMemory(device->handle, &info, NULL, out), "vkAllocateMemory");
}

bool outlasts_submit(const struct device *device, vgb_ticket ticket) {
    const vgb_result result = ticket ? vgb_ticket_wait(device->bridge, ticket, device->timeout_ms) : VGB_OK;
    if (result == VGB_OK || result == VGB_ERROR_DEVICE_LOST)
        return true;
    log_message(device->bridge, VGB_LOG_WARNING, "a PipeWire frame's memory may be in use, and is left behind: %s",
                vgb_last_error());
    return false;
}
