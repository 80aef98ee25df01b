/* Finding the Vulkan device that a GL context runs on. */
#include "core.h"

#include "base/uuid.h"

enum likeness {
    UNRELATED,
    SAME_NAME,
    SAME_DEVICE,
    SAME_DEVICE_AND_DRIVER
};

static enum likeness likeness(const struct gl *gl, const struct physical_device *physical) {
    for (uint32_t i = 0; i < gl->device_count; i++)
        if (uuid_is_known(gl->device_uuids[i]) && memcmp(gl->device_uuids[i], physical->device_uuid, VK_UUID_SIZE) == 0)
            return uuids_may_match(gl->driver_uuid, physical->driver_uuid) ? SAME_DEVICE_AND_DRIVER : SAME_DEVICE;
    return strstr(gl->renderer, physical->properties.deviceName) ? SAME_NAME : UNRELATED;
}

static uint32_t score(const struct gl *gl, const struct physical_device *physical) {
    const VkPhysicalDeviceType type = physical->properties.deviceType;
    const uint32_t power = type == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU ? 2 : type != VK_PHYSICAL_DEVICE_TYPE_CPU;
    return physical->properties.apiVersion < VK_API_VERSION_1_1 ? 0 : 1 + likeness(gl, physical) * 3 + power;
}

vgb_result vgb__rank_devices(const struct instance *instance, const struct gl *gl, struct physical_device **out,
                             uint32_t *count) {
    VkPhysicalDevice handles[MAX_PHYSICAL_DEVICES];
    struct physical_device *ranked = NULL;
    TRY(vgb__vk_enumerate(instance, handles, count));
    TRY(ALLOCATE(ranked, *count));
    for (uint32_t i = 0; i < *count; i++) {
        struct physical_device next;
        const vgb_result result = vgb__vk_describe(instance, handles[i], &next);
        if (result != VGB_OK) {
            free(ranked);
            return result;
        }
        uint32_t place = i;
        for (; place > 0 && score(gl, &ranked[place - 1]) < score(gl, &next); place--)
            ranked[place] = ranked[place - 1];
        ranked[place] = next;
    }
    *out = ranked;
    return VGB_OK;
}

static vgb_result open_instance(struct instance *instance, PFN_vkGetInstanceProcAddr get, VkInstance handle) {
    const vgb_bridge_desc desc = {.get_instance_proc_addr = get, .instance = handle};
    return vgb__vk_instance_init(instance, &desc);
}

static vgb_result explain_no_match(const struct gl *gl, const struct physical_device *devices, uint32_t count) {
    struct text list = {0};
    for (uint32_t i = 0; i < count; i++)
        vgb__append(&list, "; %s is device %s, driver %s", devices[i].properties.deviceName,
                    uuid_text(devices[i].device_uuid).chars, uuid_text(devices[i].driver_uuid).chars);
    return FAIL(VGB_ERROR_NO_DEVICE, "no Vulkan device matches GL's %s (device %s, driver %s)%s", gl->renderer,
                uuid_text(gl->device_uuids[0]).chars, uuid_text(gl->driver_uuid).chars, list.chars);
}

vgb_result vgb_device_find(PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance,
                           VkPhysicalDevice *out) {
    REQUIRE(out);
    *out = VK_NULL_HANDLE;
    REQUIRE(instance);
    struct gl gl;
    struct instance adopted;
    struct physical_device *devices = NULL;
    uint32_t count = 0;
    TRY(vgb__gl_init(&gl, NULL));
    TRY(open_instance(&adopted, get_instance_proc_addr, instance));
    TRY(vgb__rank_devices(&adopted, &gl, &devices, &count));
    /* The same device under another driver can still share dma-bufs. */
    const bool is_match = likeness(&gl, devices) >= (uuid_is_known(gl.device_uuids[0]) ? SAME_DEVICE : SAME_NAME);
    const vgb_result result = is_match ? VGB_OK : explain_no_match(&gl, devices, count);
    *out = is_match ? devices->handle : VK_NULL_HANDLE;
    free(devices);
    return result;
}

vgb_result vgb_device_extensions(PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance,
                                 VkPhysicalDevice physical_device, const char *names[VGB_MAX_DEVICE_EXTENSIONS],
                                 uint32_t *count) {
    _Static_assert(EXTENSION_COUNT <= VGB_MAX_DEVICE_EXTENSIONS, "the app's array has a fixed size");
    REQUIRE(count);
    *count = 0;
    REQUIRE(instance);
    REQUIRE(physical_device);
    REQUIRE(names);
    struct instance adopted;
    struct physical_device physical;
    TRY(open_instance(&adopted, get_instance_proc_addr, instance));
    TRY(vgb__vk_describe(&adopted, physical_device, &physical));
    for (enum extension i = 0; i < EXTENSION_COUNT; i++)
        if (physical.has[i])
            names[(*count)++] = vgb__vk_extension_name(i);
    return VGB_OK;
}

vgb_result vgb_driver_list(PFN_vkGetInstanceProcAddr get_instance_proc_addr, vgb_driver_visitor visit, void *user) {
    REQUIRE(visit);
    struct gl gl;
    (void)vgb__gl_init(&gl, NULL);
    if (gl.renderer[0]) {
        const vgb_driver_info info = vgb__gl_driver_info(&gl);
        visit(user, VGB_SIDE_GL, &info);
    }
    struct instance instance;
    struct physical_device *devices = NULL;
    uint32_t count = 0;
    TRY(open_instance(&instance, get_instance_proc_addr, VK_NULL_HANDLE));
    const vgb_result result = vgb__rank_devices(&instance, &gl, &devices, &count);
    for (uint32_t i = 0; result == VGB_OK && i < count; i++) {
        const vgb_driver_info info = vgb__vk_driver_info(&devices[i]);
        visit(user, VGB_SIDE_VULKAN, &info);
    }
    free(devices);
    vgb__vk_instance_finish(&instance);
    return result;
}
