/* Every Vulkan function that the library calls, loaded through one vkGetInstanceProcAddr. */
#ifndef VGB_VULKAN_DISPATCH_H
#define VGB_VULKAN_DISPATCH_H

#include "base/error.h"

/* clang-format off */
#define INSTANCE_FUNCTIONS(X) \
    X(CreateDevice) X(DestroyInstance) X(EnumerateDeviceExtensionProperties) X(EnumeratePhysicalDevices) \
    X(GetDeviceProcAddr) X(GetPhysicalDeviceExternalBufferProperties) \
    X(GetPhysicalDeviceExternalSemaphoreProperties) X(GetPhysicalDeviceFeatures) X(GetPhysicalDeviceFeatures2) \
    X(GetPhysicalDeviceFormatProperties2) X(GetPhysicalDeviceImageFormatProperties2) \
    X(GetPhysicalDeviceMemoryProperties) X(GetPhysicalDeviceProperties) X(GetPhysicalDeviceProperties2) \
    X(GetPhysicalDeviceQueueFamilyProperties)

#define DEVICE_FUNCTIONS(X) \
    X(DestroyDevice) X(AllocateCommandBuffers) X(AllocateMemory) X(BeginCommandBuffer) X(BindBufferMemory) \
    X(BindImageMemory) X(CmdClearColorImage) X(CmdClearDepthStencilImage) X(CmdCopyBuffer) X(CmdCopyBufferToImage) \
    X(CmdCopyImage) X(CmdCopyImageToBuffer) X(CmdPipelineBarrier) X(CreateBuffer) X(CreateCommandPool) \
    X(CreateFence) X(CreateImage) X(CreateSemaphore) X(DestroyBuffer) X(DestroyCommandPool) X(DestroyFence) \
    X(DestroyImage) X(DestroySemaphore) X(EndCommandBuffer) X(FreeMemory) X(GetBufferMemoryRequirements) \
    X(GetDeviceQueue) X(GetFenceStatus) X(GetImageMemoryRequirements) X(GetImageSubresourceLayout) X(MapMemory) \
    X(QueueSubmit) X(ResetCommandBuffer) X(ResetFences) X(WaitForFences) \
    X(BindImageMemory2) X(GetImageMemoryRequirements2) PASS_FUNCTIONS(X)

#define PASS_FUNCTIONS(X) \
    X(AllocateDescriptorSets) X(CmdBeginRenderPass) X(CmdBindDescriptorSets) X(CmdBindPipeline) X(CmdDispatch) \
    X(CmdDraw) X(CmdEndRenderPass) X(CmdPushConstants) X(CmdSetScissor) X(CmdSetViewport) X(CreateComputePipelines) \
    X(CreateDescriptorPool) X(CreateDescriptorSetLayout) X(CreateFramebuffer) X(CreateGraphicsPipelines) \
    X(CreateImageView) X(CreatePipelineLayout) X(CreateRenderPass) X(CreateSampler) X(CreateShaderModule) \
    X(DestroyDescriptorPool) X(DestroyDescriptorSetLayout) X(DestroyFramebuffer) X(DestroyImageView) \
    X(DestroyPipeline) X(DestroyPipelineLayout) X(DestroyRenderPass) X(DestroySampler) X(DestroyShaderModule) \
    X(UpdateDescriptorSets)

/* NULL where their extension is not enabled. */
#define EXTENSION_FUNCTIONS(X) \
    X(GetImageDrmFormatModifierPropertiesEXT) X(GetMemoryFdKHR) X(GetMemoryFdPropertiesKHR) X(GetSemaphoreFdKHR) \
    X(ImportSemaphoreFdKHR) X(GetFenceFdKHR) X(GetSemaphoreCounterValueKHR)

struct dispatch {
#define DECLARE(name) PFN_vk##name name;
    INSTANCE_FUNCTIONS(DECLARE)
    DEVICE_FUNCTIONS(DECLARE)
    EXTENSION_FUNCTIONS(DECLARE)
    DECLARE(SetDebugUtilsObjectNameEXT)
#undef DECLARE
};
/* clang-format on */

/* Leaves *get alone if the app gave one, and otherwise takes the system loader's. */
vgb_result vgb__vk_find_loader(PFN_vkGetInstanceProcAddr *get);

vgb_result vgb__vk_load_instance(struct dispatch *call, PFN_vkGetInstanceProcAddr get, VkInstance instance);
vgb_result vgb__vk_load_device(struct dispatch *call, VkDevice device);

#endif
