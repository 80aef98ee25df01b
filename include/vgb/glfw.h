/* Makes a presenter for a GLFW window.
 *
 * Include this header in place of `<GLFW/glfw3.h>`. All its functions are inline, so the library does not link GLFW.
 * vgb.h does not include this header.
 *
 * Since 1.1. */
#ifndef VGB_GLFW_H
#define VGB_GLFW_H

#if defined(GLFW_VERSION_MAJOR) && !defined(VK_VERSION_1_0)
#error "include <vgb/glfw.h> before <GLFW/glfw3.h>, which declares its Vulkan calls only if Vulkan's header came first"
#endif

#include <vgb/vgb.h>

#include <GLFW/glfw3.h>

/* Makes the Vulkan surface of a GLFW window. You can use this function as create_surface in a vgb_presenter_desc. */
static inline VkResult vgb_glfw_create_surface(void *window, VkInstance instance, VkSurfaceKHR *out) {
    return window ? glfwCreateWindowSurface(instance, (GLFWwindow *)window, NULL, out) : VK_ERROR_SURFACE_LOST_KHR;
}

/* Calls vgb_presenter_create for a GLFW window. Make the window with the hint GLFW_CLIENT_API set to GLFW_NO_API.
 *
 * bridge and desc may be NULL. This function fills in the desc's create_surface and window. If the window is
 * transparent, it adds VGB_PRESENTER_TRANSPARENT.
 *
 * Errors: the errors of vgb_presenter_create. */
static inline vgb_result vgb_glfw_presenter_create(vgb_bridge *bridge, GLFWwindow *window,
                                                   const vgb_presenter_desc *desc, vgb_presenter **out) {
    vgb_presenter_desc copy = VGB_PRESENTER_DESC_INIT;
    if (desc)
        copy = *desc;
#ifdef GLFW_TRANSPARENT_FRAMEBUFFER
    if (window && glfwGetWindowAttrib(window, GLFW_TRANSPARENT_FRAMEBUFFER))
        copy.flags |= VGB_PRESENTER_TRANSPARENT;
#endif
    copy.create_surface = vgb_glfw_create_surface;
    copy.window = window;
    return vgb_presenter_create(bridge, &copy, out);
}

#endif
