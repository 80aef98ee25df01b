#include "vulkan/device.h"

#include "base/heap.h"
#include "vulkan/commands.h"
#include "vulkan/queue.h"

enum {
    DEFAULT_TIMEOUT_MS = 10000,
    MAX_QUEUE_FAMILIES = 32
};

static void lock_mutex(void *mutex) {
    pthread_mutex_lock(mutex);
}

static void unlock_mutex(void *mutex) {
    pthread_mutex_unlock(mutex);
}

void vgb__vk_init(struct vulkan *vk, const vgb_bridge_desc *desc) {
    vk->timeout_ms = desc->timeout_ms ? desc->timeout_ms : DEFAULT_TIMEOUT_MS;
    vk->lock_queue = desc->lock_queue ? desc->lock_queue : lock_mutex;
    vk->unlock_queue = desc->lock_queue ? desc->unlock_queue : unlock_mutex;
    vk->queue_user = desc->lock_queue ? desc->user : &vk->own_queue_lock;
    /* Recursive, so that an app that hands off while it holds the lock does not hang. */
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&vk->own_queue_lock, &recursive);
    pthread_mutexattr_destroy(&recursive);
    pthread_mutex_init(&vk->state_lock, NULL);
    list_init(&vk->pending_fences);
    list_init(&vk->idle_fences);
    list_init(&vk->recordings);
}

void vgb__vk_finish(struct vulkan *vk) {
    vgb__vk_free_recordings(vk);
    vgb__vk_free_fences(vk);
    if (vk->is_ours && vk->call.DestroyDevice)
        vk->call.DestroyDevice(vk->device, NULL);
    pthread_mutex_destroy(&vk->own_queue_lock);
    pthread_mutex_destroy(&vk->state_lock);
}

vgb_result vgb__vk_check(struct vulkan *vk, VkResult result, const char *function) {
    if (result == VK_SUCCESS)
        return VGB_OK;
    if (result == VK_ERROR_DEVICE_LOST)
        atomic_store(&vk->is_lost, true);
    return vgb__vk_error(result, function);
}

void vgb__vk_label(const struct vulkan *vk, VkObjectType type, uint64_t handle, const char *label) {
    const VkDebugUtilsObjectNameInfoEXT info = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                                .objectType = type,
                                                .objectHandle = handle,
                                                .pObjectName = label};
    if (label && handle && vk->call.SetDebugUtilsObjectNameEXT)
        (void)vk->call.SetDebugUtilsObjectNameEXT(vk->device, &info);
}

static vgb_result choose_family(struct vulkan *vk, const vgb_bridge_desc *desc) {
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    uint32_t count = 0;
    /* In two steps, since SwiftShader does not lower a count that is too high. */
    vk->call.GetPhysicalDeviceQueueFamilyProperties(vk->physical.handle, &count, NULL);
    count = count < MAX_QUEUE_FAMILIES ? count : MAX_QUEUE_FAMILIES;
    vk->call.GetPhysicalDeviceQueueFamilyProperties(vk->physical.handle, &count, families);
    if (desc->device) {
        vk->handles.queue_family = desc->queue_family;
        if (desc->queue_family < count && (families[desc->queue_family].queueFlags & VK_QUEUE_GRAPHICS_BIT))
            return VGB_OK;
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "queue_family is %u, which is no graphics family among the device's %u",
                    desc->queue_family, count);
    }
    const VkQueueFlags wanted = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    for (vk->handles.queue_family = 0; vk->handles.queue_family < count; vk->handles.queue_family++)
        if ((families[vk->handles.queue_family].queueFlags & wanted) == wanted)
            return VGB_OK;
    return FAIL(VGB_ERROR_NO_DEVICE, "%s has no graphics queue", vk->physical.properties.deviceName);
}

static VkPhysicalDeviceFeatures2 choose_features(const struct vulkan *vk, const vgb_bridge_desc *desc) {
    VkPhysicalDeviceFeatures offered;
    vk->call.GetPhysicalDeviceFeatures(vk->physical.handle, &offered);
    VkPhysicalDeviceFeatures2 chosen = desc->features ? *desc->features : (VkPhysicalDeviceFeatures2){0};
    chosen.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2;
    chosen.features.imageCubeArray |= offered.imageCubeArray;
    chosen.features.textureCompressionBC |= offered.textureCompressionBC;
    chosen.features.textureCompressionETC2 |= offered.textureCompressionETC2;
    chosen.features.textureCompressionASTC_LDR |= offered.textureCompressionASTC_LDR;
    return chosen;
}

static vgb_result create_device(struct vulkan *vk, const struct instance *instance, const vgb_bridge_desc *desc) {
    uint32_t count = desc->device_extension_count;
    if (count)
        TRY(vgb__vk_check_extensions(instance, &vk->physical, desc->device_extensions, count));
    const char **names = NULL;
    TRY(ALLOCATE(names, (size_t)count + EXTENSION_COUNT));
    for (uint32_t i = 0; i < count; i++)
        names[i] = desc->device_extensions[i];
    for (enum extension i = 0; i < EXTENSION_COUNT; i++)
        if (vk->physical.has[i] && !vgb__is_listed(vgb__vk_extension_name(i), names, count))
            names[count++] = vgb__vk_extension_name(i);

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueFamilyIndex = vk->handles.queue_family,
                                           .queueCount = 1,
                                           .pQueuePriorities = &priority};
    const VkPhysicalDeviceFeatures2 features = choose_features(vk, desc);
    const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                     .pNext = &features,
                                     .queueCreateInfoCount = 1,
                                     .pQueueCreateInfos = &queue,
                                     .enabledExtensionCount = count,
                                     .ppEnabledExtensionNames = names};
    VkDevice device = VK_NULL_HANDLE;
    const vgb_result result = VK_CALL(vk, CreateDevice, vk->physical.handle, &info, NULL, &device);
    free(names);
    vk->is_ours = result == VGB_OK;
    vk->device = vk->is_ours ? device : VK_NULL_HANDLE;
    return result;
}

/* An extension with functions shows by them whether it is enabled; of the others we know only what the app lists. */
static void keep_enabled_extensions(struct vulkan *vk, const vgb_bridge_desc *desc) {
    bool *const has = vk->physical.has;
    for (enum extension i = 0; desc->device && i < EXTENSION_COUNT; i++)
        if (i != EXTENSION_MEMORY_FD && i != EXTENSION_SEMAPHORE_FD)
            has[i] &= vgb__is_listed(vgb__vk_extension_name(i), desc->device_extensions, desc->device_extension_count);
    has[EXTENSION_MEMORY_FD] &= vk->call.GetMemoryFdKHR && vk->call.GetMemoryFdPropertiesKHR;
    has[EXTENSION_SEMAPHORE_FD] &= vk->call.GetSemaphoreFdKHR && vk->call.ImportSemaphoreFdKHR;
    has[EXTENSION_DMA_BUF] &= has[EXTENSION_MEMORY_FD];
    has[EXTENSION_MODIFIERS] &= has[EXTENSION_DMA_BUF] && vk->call.GetImageDrmFormatModifierPropertiesEXT;
}

static bool shares_semaphores(const struct vulkan *vk, VkExternalSemaphoreHandleTypeFlagBits type) {
    if (!vk->physical.has[EXTENSION_SEMAPHORE_FD])
        return false;
    const VkPhysicalDeviceExternalSemaphoreInfo info = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_SEMAPHORE_INFO, .handleType = type};
    VkExternalSemaphoreProperties properties = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_SEMAPHORE_PROPERTIES};
    vk->call.GetPhysicalDeviceExternalSemaphoreProperties(vk->physical.handle, &info, &properties);
    const VkFlags both = VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
    return (properties.externalSemaphoreFeatures & both) == both;
}

vgb_result vgb__vk_open_device(struct vulkan *vk, const struct instance *instance,
                               const struct physical_device *physical, const vgb_bridge_desc *desc) {
    vk->call = instance->call;
    vk->physical = *physical;
    if (physical->properties.apiVersion < VK_API_VERSION_1_1)
        return FAIL(VGB_ERROR_NO_DEVICE, "%s has only Vulkan 1.0, and vgb needs 1.1", physical->properties.deviceName);
    TRY(choose_family(vk, desc));
    vk->device = desc->device;
    if (!desc->device)
        TRY(create_device(vk, instance, desc));
    TRY(vgb__vk_load_device(&vk->call, vk->device));
    keep_enabled_extensions(vk, desc);

    vk->handles.get_instance_proc_addr = instance->get;
    vk->handles.instance = instance->handle;
    vk->handles.physical_device = physical->handle;
    vk->handles.device = vk->device;
    vk->handles.queue = desc->queue;
    if (!desc->device)
        vk->call.GetDeviceQueue(vk->device, vk->handles.queue_family, 0, &vk->handles.queue);
    vk->call.GetPhysicalDeviceMemoryProperties(physical->handle, &vk->memory);
    vk->shares_opaque_semaphores = shares_semaphores(vk, VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT);
    vk->shares_sync_fds = shares_semaphores(vk, VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT);
    return VGB_OK;
}
