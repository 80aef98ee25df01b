/* Makes a presenter for a window of SDL 2 or SDL 3.
 *
 * Include your SDL header first. Otherwise this header includes the first of `<SDL.h>`, `<SDL3/SDL.h>` and
 * `<SDL2/SDL.h>` that it finds. All its functions are inline, so the library does not link SDL. vgb.h does not include
 * this header.
 *
 * Since 1.2. */
#ifndef VGB_SDL_H
#define VGB_SDL_H

#include <vgb/vgb.h>

#ifndef SDL_MAJOR_VERSION
#if __has_include(<SDL.h>)
#include <SDL.h>
#elif __has_include(<SDL3/SDL.h>)
#include <SDL3/SDL.h>
#else
#include <SDL2/SDL.h>
#endif
#endif

/* SDL 2 would define Vulkan's handles a second time, which C99 forbids. */
#ifndef NO_SDL_VULKAN_TYPEDEFS
#define NO_SDL_VULKAN_TYPEDEFS
#endif

#if SDL_MAJOR_VERSION >= 3
#include <SDL3/SDL_vulkan.h>
#elif SDL_MAJOR_VERSION < 2
#error "<vgb/sdl.h> needs SDL 2 or SDL 3"
#elif __has_include(<SDL_vulkan.h>)
#include <SDL_vulkan.h>
#else
#include <SDL2/SDL_vulkan.h>
#endif

/* Makes the Vulkan surface of an SDL window. You can use this function as create_surface in a vgb_presenter_desc.
 * SDL_GetError explains a failure. */
static inline VkResult vgb_sdl_create_surface(void *window, VkInstance instance, VkSurfaceKHR *out) {
    if (!window)
        return VK_ERROR_SURFACE_LOST_KHR;
    if (!(SDL_GetWindowFlags((SDL_Window *)window) & SDL_WINDOW_VULKAN))
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
#if SDL_MAJOR_VERSION >= 3
    return SDL_Vulkan_CreateSurface((SDL_Window *)window, instance, NULL, out) ? VK_SUCCESS
                                                                               : VK_ERROR_INITIALIZATION_FAILED;
#else
    return SDL_Vulkan_CreateSurface((SDL_Window *)window, instance, out) ? VK_SUCCESS : VK_ERROR_INITIALIZATION_FAILED;
#endif
}

/* Calls vgb_presenter_create for an SDL window. Make the window with SDL_WINDOW_VULKAN in place of SDL_WINDOW_OPENGL.
 *
 * bridge and desc may be NULL. This function fills in the desc's create_surface and window. If the window is
 * transparent, it adds VGB_PRESENTER_TRANSPARENT.
 *
 * Errors: the errors of vgb_presenter_create. */
static inline vgb_result vgb_sdl_presenter_create(vgb_bridge *bridge, SDL_Window *window,
                                                  const vgb_presenter_desc *desc, vgb_presenter **out) {
    vgb_presenter_desc copy = VGB_PRESENTER_DESC_INIT;
    if (desc)
        copy = *desc;
#if SDL_MAJOR_VERSION >= 3
    if (window && (SDL_GetWindowFlags(window) & SDL_WINDOW_TRANSPARENT))
        copy.flags |= VGB_PRESENTER_TRANSPARENT;
#endif
    copy.create_surface = vgb_sdl_create_surface;
    copy.window = window;
    return vgb_presenter_create(bridge, &copy, out);
}

/* Calls vgb_presenter_begin with the window's size in pixels. On a display of high density, that size differs from the
 * size that SDL_GetWindowSize gives.
 *
 * Errors: the errors of vgb_presenter_begin. */
static inline vgb_result vgb_sdl_presenter_begin(vgb_presenter *presenter, SDL_Window *window,
                                                 vgb_presenter_frame *frame) {
    int width = 0;
    int height = 0;
#if SDL_MAJOR_VERSION >= 3
    SDL_GetWindowSizeInPixels(window, &width, &height);
#else
    SDL_Vulkan_GetDrawableSize(window, &width, &height);
#endif
    return vgb_presenter_begin(presenter, width, height, frame);
}

#endif
