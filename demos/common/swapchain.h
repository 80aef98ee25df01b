/* Presenting with Vulkan. */
#ifndef DEMO_SWAPCHAIN_H
#define DEMO_SWAPCHAIN_H

#include "app.h"
#include "vk_kit.h"

enum {
    MAX_SWAPCHAIN_IMAGES = 16
};

struct swapchain {
    const struct app *app;
    struct vk_kit *kit;
    VkSurfaceKHR surface;
    VkSurfaceFormatKHR format;
    VkSwapchainKHR handle;
    VkExtent2D extent;
    bool is_outdated;
    VkImage images[MAX_SWAPCHAIN_IMAGES];
    VkSemaphore drawn[MAX_SWAPCHAIN_IMAGES];
    VkFence acquired;
    struct plain_image hud;
    struct host_buffer hud_pixels;
};

/* A desc with the extensions that a swapchain needs. */
vgb_bridge_desc bridge_desc_for_presenting(void);

void swapchain_init(struct swapchain *swapchain, const struct app *app, struct vk_kit *kit);
void swapchain_finish(struct swapchain *swapchain);

/* Shows an image of the window's size, in GENERAL and with row 0 at the top. Then the HUD, and the screenshot if it is
 * due. */
void swapchain_present(struct swapchain *swapchain, VkImage picture);

#endif
