#include "swapchain.h"

#include "png.h"

#include <string.h>

static const uint64_t patience_ns = UINT64_C(10) * 1000000000;

vgb_bridge_desc bridge_desc_for_presenting(void) {
    static const char *const swapchain = VK_KHR_SWAPCHAIN_EXTENSION_NAME;
    vgb_bridge_desc desc = VGB_BRIDGE_DESC_INIT;
    desc.instance_extensions = glfwGetRequiredInstanceExtensions(&desc.instance_extension_count);
    if (!desc.instance_extensions)
        die("no Vulkan driver can present to this display");
    desc.device_extensions = &swapchain;
    desc.device_extension_count = 1;
    return desc;
}

/* UNORM, since the pictures are encoded for display already. */
static VkSurfaceFormatKHR choose_format(VkPhysicalDevice physical, VkSurfaceKHR surface) {
    VkSurfaceFormatKHR formats[256];
    uint32_t count = COUNT_OF(formats);
    VK(vkGetPhysicalDeviceSurfaceFormatsKHR(physical, surface, &count, formats));
    for (uint32_t i = 0; i < count; i++)
        if (formats[i].format == VK_FORMAT_B8G8R8A8_UNORM || formats[i].format == VK_FORMAT_R8G8B8A8_UNORM)
            return formats[i];
    die("the window has no 8-bit UNORM format");
}

void swapchain_init(struct swapchain *swapchain, const struct app *app, struct vk_kit *kit) {
    const vgb_vulkan *const vulkan = vgb_bridge_vulkan(kit->bridge);
    VkBool32 can_present = VK_FALSE;
    *swapchain = (struct swapchain){.app = app, .kit = kit, .is_outdated = true};
    VK(glfwCreateWindowSurface(vulkan->instance, app->window, NULL, &swapchain->surface));
    VK(vkGetPhysicalDeviceSurfaceSupportKHR(vulkan->physical_device, vulkan->queue_family, swapchain->surface,
                                            &can_present));
    if (!can_present)
        die("the bridge's queue cannot present to this window");
    swapchain->format = choose_format(vulkan->physical_device, swapchain->surface);
    VK(vkCreateFence(kit->device, &(const VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL,
                     &swapchain->acquired));
    for (size_t i = 0; i < MAX_SWAPCHAIN_IMAGES; i++)
        VK(vkCreateSemaphore(kit->device,
                             &(const VkSemaphoreCreateInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO}, NULL,
                             &swapchain->drawn[i]));
    swapchain->hud = plain_image_create(kit, HUD_MAX_WIDTH, HUD_HEIGHT);
    swapchain->hud_pixels = host_buffer_create(kit, sizeof app->hud.pixels);
}

void swapchain_finish(struct swapchain *swapchain) {
    VkDevice device = swapchain->kit->device;
    VK(vkDeviceWaitIdle(device));
    plain_image_destroy(swapchain->kit, &swapchain->hud);
    host_buffer_destroy(swapchain->kit, &swapchain->hud_pixels);
    for (size_t i = 0; i < MAX_SWAPCHAIN_IMAGES; i++)
        vkDestroySemaphore(device, swapchain->drawn[i], NULL);
    vkDestroyFence(device, swapchain->acquired, NULL);
    vkDestroySwapchainKHR(device, swapchain->handle, NULL);
    vkDestroySurfaceKHR(vgb_bridge_vulkan(swapchain->kit->bridge)->instance, swapchain->surface, NULL);
}

static void recreate(struct swapchain *swapchain) {
    VkDevice device = swapchain->kit->device;
    VkSurfaceCapabilitiesKHR surface;
    VK(vkDeviceWaitIdle(device));
    VK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(vgb_bridge_vulkan(swapchain->kit->bridge)->physical_device,
                                                 swapchain->surface, &surface));
    const bool is_ours_to_choose = surface.currentExtent.width == UINT32_MAX;
    swapchain->extent =
        is_ours_to_choose ? (VkExtent2D){swapchain->app->width, swapchain->app->height} : surface.currentExtent;
    const VkSwapchainCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                           .surface = swapchain->surface,
                                           .minImageCount = surface.minImageCount,
                                           .imageFormat = swapchain->format.format,
                                           .imageColorSpace = swapchain->format.colorSpace,
                                           .imageExtent = swapchain->extent,
                                           .imageArrayLayers = 1,
                                           .imageUsage =
                                               VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                                           .preTransform = surface.currentTransform,
                                           .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                           .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                           .oldSwapchain = swapchain->handle};
    VK(vkCreateSwapchainKHR(device, &info, NULL, &swapchain->handle));
    vkDestroySwapchainKHR(device, info.oldSwapchain, NULL);
    uint32_t count = 0;
    VK(vkGetSwapchainImagesKHR(device, swapchain->handle, &count, NULL));
    count = count < MAX_SWAPCHAIN_IMAGES ? count : MAX_SWAPCHAIN_IMAGES;
    VK(vkGetSwapchainImagesKHR(device, swapchain->handle, &count, swapchain->images));
}

static void note_result(struct swapchain *swapchain, VkResult result, const char *call) {
    swapchain->is_outdated = result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR;
    check_vk(swapchain->is_outdated ? VK_SUCCESS : result, call);
}

static uint32_t acquire(struct swapchain *swapchain) {
    VkDevice device = swapchain->kit->device;
    VkResult result = VK_ERROR_OUT_OF_DATE_KHR;
    uint32_t index = 0;
    swapchain->is_outdated |= swapchain->app->is_resized;
    while (result == VK_ERROR_OUT_OF_DATE_KHR) {
        if (swapchain->is_outdated)
            recreate(swapchain);
        result =
            vkAcquireNextImageKHR(device, swapchain->handle, patience_ns, VK_NULL_HANDLE, swapchain->acquired, &index);
        note_result(swapchain, result, "vkAcquireNextImageKHR");
    }
    VK(vkWaitForFences(device, 1, &swapchain->acquired, VK_TRUE, patience_ns));
    VK(vkResetFences(device, 1, &swapchain->acquired));
    return index;
}

static void blit(VkCommandBuffer commands, VkImage from, VkOffset3D from_end, VkImage to, VkOffset3D to_end) {
    const VkImageSubresourceLayers color = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageBlit region = {color, {{0}, from_end}, color, {{0}, to_end}};
    vkCmdBlitImage(commands, from, VK_IMAGE_LAYOUT_GENERAL, to, VK_IMAGE_LAYOUT_GENERAL, 1, &region, VK_FILTER_NEAREST);
    vk_barrier(commands);
}

static void record_hud(const struct swapchain *swapchain, VkCommandBuffer commands, VkImage target) {
    enum {
        LARGEST_UPDATE = 65536
    };
    const struct hud_placement place = app_place_hud(swapchain->app);
    const size_t size = sizeof swapchain->app->hud.pixels;
    /* The window may have shrunk since the frame began. */
    if (!place.width || place.width > (int32_t)swapchain->extent.width ||
        place.height > (int32_t)swapchain->extent.height)
        return;
    for (size_t done = 0; done < size; done += LARGEST_UPDATE)
        vkCmdUpdateBuffer(commands, swapchain->hud_pixels.handle, done,
                          size - done < LARGEST_UPDATE ? size - done : LARGEST_UPDATE,
                          (const uint8_t *)swapchain->app->hud.pixels + done);
    vk_barrier(commands);
    vk_upload(commands, &swapchain->hud_pixels, swapchain->hud.handle, HUD_MAX_WIDTH, HUD_HEIGHT);
    blit(commands, swapchain->hud.handle, (VkOffset3D){place.source_width, place.source_height, 1}, target,
         (VkOffset3D){place.width, place.height, 1});
}

static void save_screenshot(const struct swapchain *swapchain, struct host_buffer *shot) {
    const VkExtent2D extent = swapchain->extent;
    uint8_t(*const pixels)[4] = shot->data;
    vk_wait(swapchain->kit);
    for (size_t i = 0; swapchain->format.format == VK_FORMAT_B8G8R8A8_UNORM && i < (size_t)extent.width * extent.height;
         i++)
        memcpy(pixels[i], (const uint8_t[]){pixels[i][2], pixels[i][1], pixels[i][0]}, 3);
    write_png(swapchain->app->options.screenshot, shot->data, extent.width, extent.height, VGB_ORIGIN_TOP_LEFT);
    host_buffer_destroy(swapchain->kit, shot);
}

void swapchain_present(struct swapchain *swapchain, VkImage picture) {
    const struct app *const app = swapchain->app;
    const uint32_t index = acquire(swapchain);
    const VkExtent2D extent = swapchain->extent;
    VkImage target = swapchain->images[index];
    struct host_buffer shot = {0};

    VkCommandBuffer commands = vk_begin(swapchain->kit);
    vk_transition(commands, target, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    blit(commands, picture, (VkOffset3D){(int32_t)app->width, (int32_t)app->height, 1}, target,
         (VkOffset3D){(int32_t)extent.width, (int32_t)extent.height, 1});
    record_hud(swapchain, commands, target);
    if (app->is_last && app->options.screenshot) {
        shot = host_buffer_create(swapchain->kit, (VkDeviceSize)extent.width * extent.height * 4);
        vk_download(commands, target, &shot, extent.width, extent.height);
    }
    vk_transition(commands, target, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_GENERAL,
                  VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    vk_submit_with(swapchain->kit,
                   (VkSubmitInfo){.signalSemaphoreCount = 1, .pSignalSemaphores = &swapchain->drawn[index]});

    const VkPresentInfoKHR present = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                      .waitSemaphoreCount = 1,
                                      .pWaitSemaphores = &swapchain->drawn[index],
                                      .swapchainCount = 1,
                                      .pSwapchains = &swapchain->handle,
                                      .pImageIndices = &index};
    note_result(swapchain, vkQueuePresentKHR(vgb_bridge_vulkan(swapchain->kit->bridge)->queue, &present),
                "vkQueuePresentKHR");
    if (shot.handle)
        save_screenshot(swapchain, &shot);
}
