#include "vulkan/instance.h"

#include "base/heap.h"

#include <stdio.h>
#include <string.h>

const char *vgb__vk_extension_name(enum extension extension) {
    static const char *const names[EXTENSION_COUNT] = {
        [EXTENSION_MEMORY_FD] = VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME,
        [EXTENSION_SEMAPHORE_FD] = VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME,
        [EXTENSION_DMA_BUF] = VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME,
        [EXTENSION_FORMAT_LIST] = VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME,
        [EXTENSION_MODIFIERS] = VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME,
        [EXTENSION_FOREIGN_QUEUE] = VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME,
    };
    return names[extension];
}

bool vgb__is_listed(const char *name, const char *const *names, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    return false;
}

vgb_result vgb__vk_error(VkResult result, const char *function) {
#define ROW(vulkan, ours)                                                                                              \
    { VK_##vulkan, VGB_ERROR_##ours, "VK_" #vulkan }
    static const struct {
        VkResult vulkan;
        vgb_result ours;
        const char *name;
    } meanings[] = {
        ROW(TIMEOUT, TIMEOUT),
        ROW(ERROR_OUT_OF_HOST_MEMORY, OUT_OF_MEMORY),
        ROW(ERROR_OUT_OF_DEVICE_MEMORY, OUT_OF_MEMORY),
        ROW(ERROR_TOO_MANY_OBJECTS, OUT_OF_MEMORY),
        ROW(ERROR_INITIALIZATION_FAILED, DRIVER),
        ROW(ERROR_DEVICE_LOST, DEVICE_LOST),
        ROW(ERROR_EXTENSION_NOT_PRESENT, UNSUPPORTED),
        ROW(ERROR_FEATURE_NOT_PRESENT, UNSUPPORTED),
        ROW(ERROR_FORMAT_NOT_SUPPORTED, UNSUPPORTED),
        ROW(ERROR_INCOMPATIBLE_DRIVER, NO_DEVICE),
        ROW(ERROR_INVALID_EXTERNAL_HANDLE, BAD_FD),
        ROW(ERROR_INVALID_DRM_FORMAT_MODIFIER_PLANE_LAYOUT_EXT, UNSUPPORTED),
    };
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (meanings[i].vulkan == result)
            return FAIL(meanings[i].ours, "%s failed with %s", function, meanings[i].name);
    return FAIL(VGB_ERROR_DRIVER, "%s failed with VkResult %d", function, result);
}

struct extension_list {
    VkExtensionProperties *at;
    uint32_t count;
};

static bool offers(const struct extension_list *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->at[i].extensionName, name) == 0)
            return true;
    return false;
}

static VkResult enumerate_extensions(const struct instance *instance, VkPhysicalDevice physical,
                                     struct extension_list *list) {
    if (physical)
        return instance->call.EnumerateDeviceExtensionProperties(physical, NULL, &list->count, list->at);
    const PFN_vkEnumerateInstanceExtensionProperties enumerate =
        (PFN_vkEnumerateInstanceExtensionProperties)instance->get(NULL, "vkEnumerateInstanceExtensionProperties");
    return enumerate ? enumerate(NULL, &list->count, list->at) : VK_ERROR_INITIALIZATION_FAILED;
}

/* A device's extensions, or the instance's if physical is null. */
static vgb_result list_extensions(const struct instance *instance, VkPhysicalDevice physical,
                                  struct extension_list *list) {
    *list = (struct extension_list){0};
    VkResult result = enumerate_extensions(instance, physical, list);
    if (result >= 0) {
        TRY(ALLOCATE(list->at, list->count));
        result = enumerate_extensions(instance, physical, list);
    }
    if (result >= 0)
        return VGB_OK;
    free(list->at);
    *list = (struct extension_list){0};
    return vgb__vk_error(result, "listing Vulkan's extensions");
}

static vgb_result check_offered(const struct extension_list *list, const char *owner, const char *const *names,
                                uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!offers(list, names[i]))
            return FAIL(VGB_ERROR_UNSUPPORTED, "%s lacks the extension %s, which the desc asks for", owner, names[i]);
    return VGB_OK;
}

vgb_result vgb__vk_check_extensions(const struct instance *instance, const struct physical_device *physical,
                                    const char *const *names, uint32_t count) {
    struct extension_list list;
    TRY(list_extensions(instance, physical->handle, &list));
    const vgb_result result = check_offered(&list, physical->properties.deviceName, names, count);
    free(list.at);
    return result;
}

static vgb_result create_with(struct instance *instance, const char *const *extensions, uint32_t count) {
    const PFN_vkCreateInstance create = (PFN_vkCreateInstance)instance->get(NULL, "vkCreateInstance");
    if (!create)
        return FAIL(VGB_ERROR_NO_DEVICE, "vkGetInstanceProcAddr does not give vkCreateInstance");
    /* The highest version that the app may then use; an older device still works. */
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pEngineName = "vgb", .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pApplicationInfo = &application,
                                       .enabledExtensionCount = count,
                                       .ppEnabledExtensionNames = extensions};
    VkInstance handle = VK_NULL_HANDLE;
    const VkResult result = create(&info, NULL, &handle);
    if (result == VK_ERROR_INCOMPATIBLE_DRIVER)
        return FAIL(VGB_ERROR_NO_DEVICE,
                    "there is no Vulkan driver; install your GPU's (mesa-vulkan-drivers for most), "
                    "and check VK_ICD_FILENAMES and VK_DRIVER_FILES");
    if (result != VK_SUCCESS)
        return vgb__vk_error(result, "vkCreateInstance");
    instance->handle = handle;
    instance->is_ours = true;
    return VGB_OK;
}

static vgb_result create_instance(struct instance *instance, const vgb_bridge_desc *desc) {
    uint32_t count = desc->instance_extension_count;
    struct extension_list offered;
    const char **names = NULL;
    TRY(list_extensions(instance, VK_NULL_HANDLE, &offered));
    vgb_result result = check_offered(&offered, "Vulkan", desc->instance_extensions, count);
    if (result == VGB_OK)
        result = ALLOCATE(names, (size_t)count + 1);
    if (result == VGB_OK) {
        for (uint32_t i = 0; i < count; i++)
            names[i] = desc->instance_extensions[i];
        const char *const labels = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
        if (offers(&offered, labels) && !vgb__is_listed(labels, names, count))
            names[count++] = labels;
        result = create_with(instance, names, count);
    }
    free(names);
    free(offered.at);
    return result;
}

vgb_result vgb__vk_instance_init(struct instance *instance, const vgb_bridge_desc *desc) {
    *instance = (struct instance){.get = desc->get_instance_proc_addr, .handle = desc->instance};
    TRY(vgb__vk_find_loader(&instance->get));
    if (!instance->handle)
        TRY(create_instance(instance, desc));
    const vgb_result result = vgb__vk_load_instance(&instance->call, instance->get, instance->handle);
    if (result != VGB_OK)
        vgb__vk_instance_finish(instance);
    return result;
}

void vgb__vk_instance_finish(struct instance *instance) {
    if (instance->is_ours && instance->call.DestroyInstance)
        instance->call.DestroyInstance(instance->handle, NULL);
    *instance = (struct instance){0};
}

vgb_result vgb__vk_enumerate(const struct instance *instance, VkPhysicalDevice handles[MAX_PHYSICAL_DEVICES],
                             uint32_t *count) {
    *count = MAX_PHYSICAL_DEVICES;
    const VkResult result = instance->call.EnumeratePhysicalDevices(instance->handle, count, handles);
    if (result == VK_ERROR_INITIALIZATION_FAILED || (result >= 0 && *count == 0))
        return FAIL(VGB_ERROR_NO_DEVICE, "no Vulkan driver has a device; install your GPU's driver");
    return result >= 0 ? VGB_OK : vgb__vk_error(result, "vkEnumeratePhysicalDevices");
}

vgb_result vgb__vk_describe(const struct instance *instance, VkPhysicalDevice handle, struct physical_device *out) {
    *out = (struct physical_device){.handle = handle};
    struct extension_list list;
    TRY(list_extensions(instance, handle, &list));
    for (enum extension i = 0; i < EXTENSION_COUNT; i++)
        out->has[i] = offers(&list, vgb__vk_extension_name(i));
    out->has[EXTENSION_DMA_BUF] &= out->has[EXTENSION_MEMORY_FD];
    out->has[EXTENSION_MODIFIERS] &= out->has[EXTENSION_FORMAT_LIST] && out->has[EXTENSION_DMA_BUF];
    out->has[EXTENSION_FORMAT_LIST] = out->has[EXTENSION_MODIFIERS];
    const bool names_driver = offers(&list, VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME);
    free(list.at);

    instance->call.GetPhysicalDeviceProperties(handle, &out->properties);
    const uint32_t api = out->properties.apiVersion;
    VkPhysicalDeviceDriverProperties driver = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceMaintenance3Properties limits = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES, .pNext = names_driver ? &driver : NULL};
    VkPhysicalDeviceIDProperties ids = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES, .pNext = &limits};
    VkPhysicalDeviceProperties2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &ids};
    if (api >= VK_API_VERSION_1_1)
        instance->call.GetPhysicalDeviceProperties2(handle, &all);
    memcpy(out->device_uuid, ids.deviceUUID, VK_UUID_SIZE);
    memcpy(out->driver_uuid, ids.driverUUID, VK_UUID_SIZE);
    out->largest_allocation = limits.maxMemoryAllocationSize;
    (void)snprintf(out->version, sizeof out->version, "%u.%u.%u%s%s%s%s", VK_API_VERSION_MAJOR(api),
                   VK_API_VERSION_MINOR(api), VK_API_VERSION_PATCH(api), driver.driverName[0] ? " " : "",
                   driver.driverName, driver.driverInfo[0] ? " " : "", driver.driverInfo);
    return VGB_OK;
}

vgb_driver_info vgb__vk_driver_info(const struct physical_device *physical) {
    vgb_driver_info info = {.name = physical->properties.deviceName, .version = physical->version};
    memcpy(info.device_uuid, physical->device_uuid, VK_UUID_SIZE);
    memcpy(info.driver_uuid, physical->driver_uuid, VK_UUID_SIZE);
    return info;
}
