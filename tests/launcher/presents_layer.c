/* A Vulkan layer that writes a line to the file $VGB_TEST_PRESENTS for each swapchain and each present. With
 * $VGB_TEST_WINDOW_IS_IN_USE, it refuses every swapchain. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vk_layer.h>

/* Every instance and device of a process has the same layers and the same driver. */
static PFN_vkGetInstanceProcAddr next_instance_function;
static PFN_vkGetDeviceProcAddr next_device_function;
static PFN_vkCreateSwapchainKHR next_create_swapchain;
static PFN_vkQueuePresentKHR next_present;

static void note(const char *event, unsigned number) {
    const char *const path = getenv("VGB_TEST_PRESENTS");
    const int file = path ? open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (file >= 0) {
        dprintf(file, "%s %u\n", event, number);
        close(file);
    }
}

static VkResult create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                 const VkAllocationCallbacks *allocator, VkSwapchainKHR *out) {
    if (getenv("VGB_TEST_WINDOW_IS_IN_USE"))
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
    note("swapchain", info->presentMode);
    return next_create_swapchain(device, info, allocator, out);
}

static VkResult present(VkQueue queue, const VkPresentInfoKHR *info) {
    note("present", info->swapchainCount);
    return next_present(queue, info);
}

/* The two structs of the loader start alike. */
static void *find_link(const void *chain, VkStructureType type) {
    const VkLayerInstanceCreateInfo *at = chain;
    while (at->sType != type || at->function != VK_LAYER_LINK_INFO)
        at = at->pNext;
    return (void *)at;
}

static VkResult create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                VkInstance *out) {
    VkLayerInstanceCreateInfo *const link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    next_instance_function = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return ((PFN_vkCreateInstance)next_instance_function(NULL, "vkCreateInstance"))(info, allocator, out);
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *out) {
    VkLayerDeviceCreateInfo *const link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    const PFN_vkCreateDevice create =
        (PFN_vkCreateDevice)link->u.pLayerInfo->pfnNextGetInstanceProcAddr(NULL, "vkCreateDevice");
    next_device_function = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return create(physical, info, allocator, out);
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name) {
    const PFN_vkVoidFunction next = next_device_function(device, name);
    if (next && strcmp(name, "vkCreateSwapchainKHR") == 0) {
        next_create_swapchain = (PFN_vkCreateSwapchainKHR)next;
        return (PFN_vkVoidFunction)create_swapchain;
    }
    if (next && strcmp(name, "vkQueuePresentKHR") == 0) {
        next_present = (PFN_vkQueuePresentKHR)next;
        return (PFN_vkVoidFunction)present;
    }
    return strcmp(name, "vkGetDeviceProcAddr") == 0 ? (PFN_vkVoidFunction)device_function : next;
}

static PFN_vkVoidFunction instance_function(VkInstance instance, const char *name) {
    if (strcmp(name, "vkCreateInstance") == 0)
        return (PFN_vkVoidFunction)create_instance;
    if (strcmp(name, "vkCreateDevice") == 0)
        return (PFN_vkVoidFunction)create_device;
    if (strcmp(name, "vkGetInstanceProcAddr") == 0)
        return (PFN_vkVoidFunction)instance_function;
    return next_instance_function ? next_instance_function(instance, name) : NULL;
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *pVersionStruct) {
    pVersionStruct->loaderLayerInterfaceVersion = 2;
    pVersionStruct->pfnGetInstanceProcAddr = instance_function;
    pVersionStruct->pfnGetDeviceProcAddr = device_function;
    pVersionStruct->pfnGetPhysicalDeviceProcAddr = NULL;
    return VK_SUCCESS;
}
