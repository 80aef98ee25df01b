#include "vulkan/dispatch.h"

#include <dlfcn.h>
#include <string.h>

/* The loader is opened, not linked: volk defines variables with the names of its functions, and a program with only GL
 * need not have it. */
vgb_result vgb__vk_find_loader(PFN_vkGetInstanceProcAddr *get) {
    if (*get)
        return VGB_OK;
    void *const library = dlopen("libvulkan.so.1", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!library)
        return FAIL(VGB_ERROR_NO_DEVICE, "the Vulkan loader is missing (%s); install it (libvulkan1)", dlerror());
    void *const symbol = dlsym(library, "vkGetInstanceProcAddr");
    dlclose(library);
    memcpy(get, &symbol, sizeof symbol);
    return symbol ? VGB_OK : FAIL(VGB_ERROR_NO_DEVICE, "libvulkan.so.1 has no vkGetInstanceProcAddr");
}

static PFN_vkVoidFunction note_if_missing(PFN_vkVoidFunction function, const char *name, const char **missing) {
    if (!function)
        *missing = name;
    return function;
}

vgb_result vgb__vk_load_instance(struct dispatch *call, PFN_vkGetInstanceProcAddr get, VkInstance instance) {
    const char *missing = NULL;
#define LOAD(name) call->name = (PFN_vk##name)note_if_missing(get(instance, "vk" #name), "vk" #name, &missing);
    INSTANCE_FUNCTIONS(LOAD)
#undef LOAD
    call->SetDebugUtilsObjectNameEXT = (PFN_vkSetDebugUtilsObjectNameEXT)get(instance, "vkSetDebugUtilsObjectNameEXT");
    if (missing)
        return FAIL(VGB_ERROR_UNSUPPORTED, "the instance has no %s; create it for Vulkan 1.1 or later", missing);
    return VGB_OK;
}

vgb_result vgb__vk_load_device(struct dispatch *call, VkDevice device) {
    const PFN_vkGetDeviceProcAddr get = call->GetDeviceProcAddr;
    const char *missing = NULL;
#define LOAD(name) call->name = (PFN_vk##name)note_if_missing(get(device, "vk" #name), "vk" #name, &missing);
    DEVICE_FUNCTIONS(LOAD)
#undef LOAD
#define LOAD(name) call->name = (PFN_vk##name)get(device, "vk" #name);
    EXTENSION_FUNCTIONS(LOAD)
#undef LOAD
    return missing ? FAIL(VGB_ERROR_UNSUPPORTED, "the device has no %s", missing) : VGB_OK;
}
