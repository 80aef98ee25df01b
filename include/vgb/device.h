/* Help for a program that makes its own Vulkan device, and a list of the machine's drivers.
 *
 * In each call, get_instance_proc_addr may be NULL. vgb then uses the system's Vulkan loader. */
#ifndef VGB_DEVICE_H
#define VGB_DEVICE_H

#include <vgb/bridge.h>

/* Finds the physical device on which the current GL context runs. The call compares UUIDs, or names if GL reports no
 * UUID.
 *
 * Errors: WRONG_CONTEXT; NO_DEVICE, and the message then lists the devices and their UUIDs.
 * Thread: any thread that has a current context. */
VGB_API vgb_result vgb_device_find(PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance,
                                   VkPhysicalDevice *out);

/* The largest number of names that vgb_device_extensions gives. */
#define VGB_MAX_DEVICE_EXTENSIONS 16

/* Lists the extensions that you should enable on your device. These are the extensions that vgb can use and that the
 * device has. The list includes VK_KHR_portability_subset if the device has that extension.
 *
 * Thread: any.
 * Lifetime: the names are static. */
VGB_API vgb_result vgb_device_extensions(PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance,
                                         VkPhysicalDevice physical_device, const char *names[VGB_MAX_DEVICE_EXTENSIONS],
                                         uint32_t *count);

/* The function that vgb_driver_list calls for each driver. */
typedef void (*vgb_driver_visitor)(void *user, vgb_side side, const vgb_driver_info *driver);

/* Calls visit for the driver of the current GL context, if a context is current, and then for each Vulkan device. This
 * call needs no bridge, so you can use it to find out why vgb_bridge_create fails.
 *
 * Errors: NO_DEVICE if there is no Vulkan device. GL's driver has been reported by then.
 * Thread: any.
 * Lifetime: each vgb_driver_info lasts until visit returns. */
VGB_API vgb_result vgb_driver_list(PFN_vkGetInstanceProcAddr get_instance_proc_addr, vgb_driver_visitor visit,
                                   void *user);

#endif
