#include "native.h"

#include "loaded.h"

#include <stddef.h>

PFN_vkVoidFunction load_instance_function(VkInstance instance, const char *name) {
    const PFN_vkGetInstanceProcAddr load =
        (PFN_vkGetInstanceProcAddr)loaded_function("libvulkan.so.1", "vkGetInstanceProcAddr");
    return load ? load(instance, name) : NULL;
}
