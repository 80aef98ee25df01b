#include "raw_presenter.h"

#include "raw_image.h"
#include "raw_sync.h"

#include <stdlib.h>

/* The first two are as vgb's presenter has them. */
enum {
    FRAMES_IN_FLIGHT = 2,
    WANTED_SCREENS = 3,
    MAX_SCREENS = 16
};

struct slot {
    VkFence fence;
    VkSemaphore acquired;
    VkCommandBuffer blits[MAX_SCREENS];
    struct host_buffer staging; /* by copy */
};

struct raw_presenter {
    struct vk_kit kit;
    VkQueue queue;
    uint32_t side;
    VkSurfaceKHR surface;
    VkSwapchainKHR swapchain;
    VkImage screens[MAX_SCREENS];
    VkSemaphore drawn[MAX_SCREENS];
    uint32_t screen_count;
    struct slot slots[FRAMES_IN_FLIGHT];
    uint32_t slot;
    VkFence last_fence;
    GLuint framebuffer;

    bool shares;
    struct raw_image shared;
    struct raw_sync sync;
    GLuint own_texture;
    struct plain_image uploaded;
};

static VkSemaphore create_semaphore(VkDevice device) {
    VkSemaphore semaphore = VK_NULL_HANDLE;
    VK(vkCreateSemaphore(device, &(const VkSemaphoreCreateInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO}, NULL,
                         &semaphore));
    return semaphore;
}

static void create_swapchain(struct raw_presenter *self, const vgb_presenter_info *like) {
    static const VkPresentModeKHR modes[] = {[VGB_PRESENT_MODE_FIFO] = VK_PRESENT_MODE_FIFO_KHR,
                                             [VGB_PRESENT_MODE_MAILBOX] = VK_PRESENT_MODE_MAILBOX_KHR,
                                             [VGB_PRESENT_MODE_IMMEDIATE] = VK_PRESENT_MODE_IMMEDIATE_KHR};
    VkSurfaceCapabilitiesKHR capabilities;
    VK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(vgb_bridge_vulkan(like->bridge)->physical_device, self->surface,
                                                 &capabilities));
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = self->surface,
        .minImageCount = capabilities.minImageCount > WANTED_SCREENS ? capabilities.minImageCount : WANTED_SCREENS,
        .imageFormat = like->screen_format,
        .imageExtent = {self->side, self->side},
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .preTransform = capabilities.currentTransform,
        .compositeAlpha = capabilities.supportedCompositeAlpha & VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR
                              ? VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR
                              : VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
        .presentMode = modes[like->mode],
        .clipped = VK_TRUE};
    VK(vkCreateSwapchainKHR(self->kit.device, &info, NULL, &self->swapchain));
    self->screen_count = MAX_SCREENS;
    VK(vkGetSwapchainImagesKHR(self->kit.device, self->swapchain, &self->screen_count, self->screens));
    for (uint32_t i = 0; i < self->screen_count; i++)
        self->drawn[i] = create_semaphore(self->kit.device);
}

static VkImageMemoryBarrier screen_barrier(VkImage screen, bool is_before_blit) {
    return (VkImageMemoryBarrier){
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = is_before_blit ? 0 : VK_ACCESS_TRANSFER_WRITE_BIT,
        .dstAccessMask = is_before_blit ? VK_ACCESS_TRANSFER_WRITE_BIT : 0,
        .oldLayout = is_before_blit ? VK_IMAGE_LAYOUT_UNDEFINED : VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
        .newLayout = is_before_blit ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL : VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = screen,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
}

static VkCommandBuffer record_blit(const struct raw_presenter *self, const struct slot *slot, VkImage screen) {
    VkImage picture = self->shares ? self->shared.handle : self->uploaded.handle;
    const VkImageMemoryBarrier before[] = {screen_barrier(screen, true),
                                           raw_image_transfer(&self->kit, picture, VGB_SIDE_VULKAN)};
    const VkImageMemoryBarrier after[] = {screen_barrier(screen, false),
                                          raw_image_transfer(&self->kit, picture, VGB_SIDE_GL)};
    const VkImageSubresourceLayers color = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const int32_t side = (int32_t)self->side;
    const VkImageBlit flipped = {color, {{0, side, 0}, {side, 0, 1}}, color, {{0, 0, 0}, {side, side, 1}}};
    VkCommandBuffer commands = begin_reusable(&self->kit, 0);
    record_barriers(commands, before, self->shares ? 2 : 1);
    if (!self->shares) {
        vk_barrier(commands);
        vk_upload(commands, &slot->staging, picture, self->side, self->side);
    }
    vkCmdBlitImage(commands, picture, VK_IMAGE_LAYOUT_GENERAL, screen, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1,
                   &flipped, VK_FILTER_NEAREST);
    record_barriers(commands, after, self->shares ? 2 : 1);
    VK(vkEndCommandBuffer(commands));
    return commands;
}

/* GL has the image whenever a frame begins, the first included. */
static void share_picture(struct raw_presenter *self) {
    self->shared = raw_image_create(&self->kit, VK_FORMAT_R8G8B8A8_UNORM, self->side, self->side);
    self->framebuffer = framebuffer_of(self->shared.texture);
    raw_sync_init(&self->sync, &self->kit);
    const VkImageMemoryBarrier release = raw_image_transfer(&self->kit, self->shared.handle, VGB_SIDE_GL);
    record_barriers(vk_begin(&self->kit), &release, 1);
    self->last_fence = vk_submit_with(&self->kit, (VkSubmitInfo){.signalSemaphoreCount = self->sync.has_semaphores,
                                                                 .pSignalSemaphores = &self->sync.to_gl});
}

struct raw_presenter *raw_presenter_create(const vgb_presenter_info *like, VkSurfaceKHR surface, uint32_t side,
                                           enum raw_presenter_style style) {
    struct raw_presenter *const self = allocate(1, sizeof *self);
    vk_kit_init(&self->kit, like->bridge);
    self->queue = vgb_bridge_vulkan(like->bridge)->queue;
    self->side = side;
    self->surface = surface;
    self->shares = style == PRESENT_SHARED;
    create_swapchain(self, like);
    if (self->shares) {
        share_picture(self);
    } else {
        self->own_texture = create_texture(side, side);
        self->framebuffer = framebuffer_of(self->own_texture);
        self->uploaded = plain_image_create(&self->kit, side, side);
    }
    for (struct slot *slot = self->slots; slot < self->slots + FRAMES_IN_FLIGHT; slot++) {
        slot->fence = create_fence(self->kit.device, VK_FENCE_CREATE_SIGNALED_BIT);
        slot->acquired = create_semaphore(self->kit.device);
        if (!self->shares)
            slot->staging = host_buffer_create(&self->kit, (VkDeviceSize)side * side * 4);
        for (uint32_t i = 0; i < self->screen_count; i++)
            slot->blits[i] = record_blit(self, slot, self->screens[i]);
    }
    return self;
}

void raw_presenter_destroy(struct raw_presenter *presenter) {
    VkDevice device = presenter->kit.device;
    glFinish();
    VK(vkQueueWaitIdle(presenter->queue));
    for (struct slot *slot = presenter->slots; slot < presenter->slots + FRAMES_IN_FLIGHT; slot++) {
        vkDestroyFence(device, slot->fence, NULL);
        vkDestroySemaphore(device, slot->acquired, NULL);
        host_buffer_destroy(&presenter->kit, &slot->staging);
    }
    for (uint32_t i = 0; i < presenter->screen_count; i++)
        vkDestroySemaphore(device, presenter->drawn[i], NULL);
    vkDestroySwapchainKHR(device, presenter->swapchain, NULL);
    vkDestroySurfaceKHR(vgb_bridge_vulkan(presenter->kit.bridge)->instance, presenter->surface, NULL);
    glDeleteFramebuffers(1, &presenter->framebuffer);
    glDeleteTextures(1, &presenter->own_texture);
    plain_image_destroy(&presenter->kit, &presenter->uploaded);
    raw_sync_finish(&presenter->sync);
    raw_image_destroy(&presenter->kit, &presenter->shared);
    vk_kit_finish(&presenter->kit);
    free(presenter);
}

void raw_presenter_begin(struct raw_presenter *presenter) {
    if (presenter->shares)
        raw_sync_gl_wait(&presenter->sync, presenter->last_fence, &presenter->shared.texture, 1);
    glBindFramebuffer(GL_FRAMEBUFFER, presenter->framebuffer);
}

static void check_presented(VkResult result, const char *call) {
    check_vk(result == VK_SUBOPTIMAL_KHR ? VK_SUCCESS : result, call);
}

void raw_presenter_present(struct raw_presenter *presenter) {
    VkDevice device = presenter->kit.device;
    const struct raw_sync *const sync = &presenter->sync;
    const struct slot *const slot = &presenter->slots[presenter->slot++ % FRAMES_IN_FLIGHT];
    const GLsizei side = (GLsizei)presenter->side;
    uint32_t index = 0;
    if (presenter->shares)
        raw_sync_gl_signal(sync, &presenter->shared.texture, 1);
    wait_for_fence(device, slot->fence);
    VK(vkResetFences(device, 1, &slot->fence));
    if (!presenter->shares)
        glReadPixels(0, 0, side, side, GL_RGBA, GL_UNSIGNED_BYTE, slot->staging.data);
    check_presented(
        vkAcquireNextImageKHR(device, presenter->swapchain, PATIENCE_NS, slot->acquired, VK_NULL_HANDLE, &index),
        "vkAcquireNextImageKHR");
    const VkPipelineStageFlags stages[] = {VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT};
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = sync->has_semaphores ? 2 : 1,
                                 .pWaitSemaphores = (const VkSemaphore[]){slot->acquired, sync->to_vulkan},
                                 .pWaitDstStageMask = stages,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &slot->blits[index],
                                 .signalSemaphoreCount = sync->has_semaphores ? 2 : 1,
                                 .pSignalSemaphores = (const VkSemaphore[]){presenter->drawn[index], sync->to_gl}};
    VK(vkQueueSubmit(presenter->queue, 1, &submit, slot->fence));
    presenter->last_fence = slot->fence;
    const VkPresentInfoKHR present = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                      .waitSemaphoreCount = 1,
                                      .pWaitSemaphores = &presenter->drawn[index],
                                      .swapchainCount = 1,
                                      .pSwapchains = &presenter->swapchain,
                                      .pImageIndices = &index};
    check_presented(vkQueuePresentKHR(presenter->queue, &present), "vkQueuePresentKHR");
}
