#include "vulkan/memory.h"

#include "base/fd.h"
#include "base/fd_limit.h"

#include <inttypes.h>

VkMemoryRequirements vgb__vk_requirements(const struct vulkan *vk, struct bindable target) {
    VkMemoryRequirements requirements;
    if (target.image)
        vk->call.GetImageMemoryRequirements(vk->device, target.image, &requirements);
    else
        vk->call.GetBufferMemoryRequirements(vk->device, target.buffer, &requirements);
    return requirements;
}

vgb_result vgb__vk_choose_memory_type(const struct vulkan *vk, uint32_t candidates, VkMemoryPropertyFlags required,
                                      VkMemoryPropertyFlags preferred, uint32_t *type) {
    const VkMemoryPropertyFlags wishes[] = {required | preferred, required};
    for (size_t wish = 0; wish < COUNT_OF(wishes); wish++)
        for (*type = 0; *type < vk->memory.memoryTypeCount; ++*type)
            if ((candidates >> *type & 1) &&
                (vk->memory.memoryTypes[*type].propertyFlags & wishes[wish]) == wishes[wish])
                return VGB_OK;
    return REFUSE(VULKAN, "none of Vulkan's memory types 0x%x has the properties 0x%x", candidates, required);
}

vgb_result vgb__vk_check_allocation_size(const struct vulkan *vk, VkDeviceSize size) {
    if (size <= vk->physical.largest_allocation)
        return VGB_OK;
    return REFUSE(VULKAN, "the size, %" PRIu64 " bytes, is over Vulkan's limit of %" PRIu64 " for an allocation", size,
                  vk->physical.largest_allocation);
}

static vgb_result allocate(struct vulkan *vk, struct memory *memory, struct bindable target, int import_fd) {
    const VkMemoryDedicatedAllocateInfo dedicated = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO, .image = target.image, .buffer = target.buffer};
    const VkMemoryAllocateFlagsInfo addressable = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                                   .pNext = memory->is_dedicated ? &dedicated : NULL,
                                                   .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const void *const rest = memory->has_device_address ? &addressable : addressable.pNext;
    const VkExportMemoryAllocateInfo export_info = {
        .sType = VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, .pNext = rest, .handleTypes = memory->handle_type};
    VkImportMemoryFdInfoKHR import_info = {
        .sType = VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, .pNext = rest, .handleType = memory->handle_type};
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                 .pNext = memory->handle_type ? &export_info : rest,
                                 .allocationSize = memory->size,
                                 .memoryTypeIndex = memory->type};
    if (import_fd >= 0) {
        TRY(vgb__fd_duplicate_memory(import_fd, &import_info.fd));
        info.pNext = &import_info;
    }
    const vgb_result result = VK_CALL(vk, AllocateMemory, vk->device, &info, NULL, &memory->handle);
    if (result != VGB_OK) {
        memory->handle = VK_NULL_HANDLE;
        if (import_fd >= 0)
            vgb__fd_close_refused(import_info.fd, import_fd);
    }
    return result;
}

vgb_result vgb__vk_allocate(struct vulkan *vk, struct memory *memory, struct bindable target, int import_fd) {
    TRY(vgb__vk_check_allocation_size(vk, memory->size));
    /* Software drivers keep an fd for memory that can be shared, and lavapipe 25 for any. */
    TRY(vgb__blame_fd_limit(allocate(vk, memory, target, import_fd)));
    if (target.image)
        return VK_CALL(vk, BindImageMemory, vk->device, target.image, memory->handle, memory->offset);
    return VK_CALL(vk, BindBufferMemory, vk->device, target.buffer, memory->handle, memory->offset);
}

vgb_result vgb__vk_map(struct vulkan *vk, struct memory *memory) {
    void *mapping = NULL;
    TRY(VK_CALL(vk, MapMemory, vk->device, memory->handle, memory->offset, VK_WHOLE_SIZE, 0, &mapping));
    memory->mapping = mapping;
    return VGB_OK;
}

static vgb_result export_memory(struct vulkan *vk, const struct memory *memory, int *fd) {
    const VkMemoryGetFdInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, .memory = memory->handle, .handleType = memory->handle_type};
    int exported = -1;
    *fd = -1;
    TRY(VK_CALL(vk, GetMemoryFdKHR, vk->device, &info, &exported));
    TRY(vgb__fd_adopt(&exported));
    const vgb_result result = vgb__fd_duplicate_memory(exported, fd);
    vgb__fd_close(&exported);
    return result;
}

vgb_result vgb__vk_export_memory(struct vulkan *vk, const struct memory *memory, int *fd) {
    const vgb_result result = vgb__blame_fd_limit(export_memory(vk, memory, fd));
    if (result == VGB_OK || result == VGB_ERROR_DEVICE_LOST || !memory->is_apps || vgb__is_near_fd_limit())
        return result;
    /* Drivers report this mistake as anything, a lack of memory included. */
    return REFUSE(DESC,
                  "the memory cannot be exported; allocate it with a VkExportMemoryAllocateInfo for %s, such as a "
                  "recipe's export_info (%s)",
                  memory->handle_type == HANDLE_DMA_BUF ? "dma-bufs" : "opaque fds", vgb_last_error());
}

vgb_result vgb__vk_imports_linear_dma_bufs(const struct vulkan *vk, bool *imports) {
    const VkPhysicalDeviceExternalImageFormatInfo external = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO, .handleType = HANDLE_DMA_BUF};
    const VkPhysicalDeviceImageFormatInfo2 question = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                       .pNext = &external,
                                                       .format = VK_FORMAT_R8G8B8A8_UNORM,
                                                       .type = VK_IMAGE_TYPE_2D,
                                                       .tiling = VK_IMAGE_TILING_LINEAR,
                                                       .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    VkExternalImageFormatProperties sharing = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
    VkImageFormatProperties2 answer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, .pNext = &sharing};
    const VkResult result = vk->call.GetPhysicalDeviceImageFormatProperties2(vk->physical.handle, &question, &answer);
    *imports = result == VK_SUCCESS &&
               (sharing.externalMemoryProperties.externalMemoryFeatures & VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT);
    const bool is_answer = result == VK_SUCCESS || result == VK_ERROR_FORMAT_NOT_SUPPORTED;
    return is_answer ? VGB_OK : vgb__vk_error(result, "vkGetPhysicalDeviceImageFormatProperties2");
}

vgb_result vgb__vk_dma_buf_memory_types(struct vulkan *vk, int fd, uint32_t *types) {
    VkMemoryFdPropertiesKHR properties = {.sType = VK_STRUCTURE_TYPE_MEMORY_FD_PROPERTIES_KHR};
    TRY(VK_CALL(vk, GetMemoryFdPropertiesKHR, vk->device, HANDLE_DMA_BUF, fd, &properties));
    *types = properties.memoryTypeBits;
    return VGB_OK;
}
