/* The round trips that share memory in raw Vulkan and GL. They take only the device and the choice of sync from vgb. */
#include "contender.h"
#include "raw_image.h"
#include "raw_sync.h"

#include <stdlib.h>

/* Some images that cross together. */
struct crossing {
    const GLuint *textures;
    uint32_t count;
    VkCommandBuffer release;
    VkCommandBuffer acquire;
    VkFence released; /* only without semaphores */
    struct raw_sync sync;
};

struct by_hand {
    struct contender base;
    VkQueue queue;
    bool idles;
    struct raw_image images[MAX_IMAGES];
    GLuint textures[MAX_IMAGES];
    struct crossing crossings[MAX_IMAGES];
    uint32_t crossing_count;
};

static VkCommandBuffer record_transfer(const struct vk_kit *kit, const struct raw_image *images, uint32_t count,
                                       vgb_side to) {
    VkImageMemoryBarrier barriers[MAX_IMAGES];
    for (uint32_t i = 0; i < count; i++)
        barriers[i] = raw_image_transfer(kit, images[i].handle, to);
    VkCommandBuffer commands = begin_reusable(kit, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    record_barriers(commands, barriers, count);
    VK(vkEndCommandBuffer(commands));
    return commands;
}

static void add_crossing(struct by_hand *self, uint32_t first, uint32_t count) {
    const struct vk_kit *const kit = self->base.kit;
    struct crossing *const crossing = &self->crossings[self->crossing_count++];
    crossing->textures = &self->textures[first];
    crossing->count = count;
    crossing->release = record_transfer(kit, &self->images[first], count, VGB_SIDE_GL);
    crossing->acquire = record_transfer(kit, &self->images[first], count, VGB_SIDE_VULKAN);
    raw_sync_init(&crossing->sync, kit);
    if (!crossing->sync.has_semaphores)
        crossing->released = create_fence(kit->device, 0);
}

static void to_gl(struct contender *contender) {
    struct by_hand *const self = (struct by_hand *)contender;
    for (struct crossing *c = self->crossings; c < self->crossings + self->crossing_count; c++) {
        const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                     .commandBufferCount = 1,
                                     .pCommandBuffers = &c->release,
                                     .signalSemaphoreCount = c->sync.has_semaphores,
                                     .pSignalSemaphores = &c->sync.to_gl};
        VK(vkQueueSubmit(self->queue, 1, &submit, c->released));
        raw_sync_gl_wait(&c->sync, c->released, c->textures, c->count);
        if (c->released)
            VK(vkResetFences(contender->kit->device, 1, &c->released));
    }
}

static void to_vulkan(struct contender *contender) {
    const struct by_hand *const self = (struct by_hand *)contender;
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    for (const struct crossing *c = self->crossings; c < self->crossings + self->crossing_count; c++) {
        raw_sync_gl_signal(&c->sync, c->textures, c->count);
        const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                     .waitSemaphoreCount = c->sync.has_semaphores,
                                     .pWaitSemaphores = &c->sync.to_vulkan,
                                     .pWaitDstStageMask = &stage,
                                     .commandBufferCount = 1,
                                     .pCommandBuffers = &c->acquire};
        VK(vkQueueSubmit(self->queue, 1, &submit, VK_NULL_HANDLE));
    }
    if (self->idles)
        VK(vkQueueWaitIdle(self->queue));
}

static void destroy(struct contender *contender) {
    struct by_hand *const self = (struct by_hand *)contender;
    glFinish();
    VK(vkQueueWaitIdle(self->queue));
    for (const struct crossing *c = self->crossings; c < self->crossings + self->crossing_count; c++) {
        vkDestroyFence(contender->kit->device, c->released, NULL);
        raw_sync_finish(&c->sync);
    }
    for (uint32_t i = 0; i < contender->count; i++)
        raw_image_destroy(contender->kit, &self->images[i]);
    free(self);
}

static struct contender *create(struct contender base, bool is_batched) {
    struct by_hand *const self = allocate(1, sizeof *self);
    self->base = base;
    self->base.to_gl = to_gl;
    self->base.to_vulkan = to_vulkan;
    self->base.destroy = destroy;
    self->queue = vgb_bridge_vulkan(base.kit->bridge)->queue;
    self->idles = !is_batched;
    for (uint32_t i = 0; i < base.count; i++) {
        self->images[i] = raw_image_create(base.kit, VK_FORMAT_R8G8B8A8_UNORM, base.width, base.height);
        self->textures[i] = self->images[i].texture;
    }
    self->base.last_image = self->images[base.count - 1].handle;
    self->base.last_texture = self->textures[base.count - 1];
    const uint32_t together = is_batched ? base.count : 1;
    for (uint32_t first = 0; first < base.count; first += together)
        add_crossing(self, first, together);
    return &self->base;
}

struct contender *minimal(struct vk_kit *kit, uint32_t count, uint32_t width, uint32_t height) {
    return create((struct contender){.kit = kit, .count = count, .width = width, .height = height}, true);
}

struct contender *per_resource(struct vk_kit *kit, uint32_t count, uint32_t width, uint32_t height) {
    return create((struct contender){.kit = kit, .count = count, .width = width, .height = height}, false);
}
