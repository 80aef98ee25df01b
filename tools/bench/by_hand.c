/* The baselines that share memory, in raw Vulkan and GL. They take only the device and the choice of sync from vgb. */
#include "contender.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Some images that cross together. */
struct crossing {
    uint32_t first;
    uint32_t count;
    VkCommandBuffer release;
    VkCommandBuffer acquire;
    VkFence released;
    VkSemaphore to_gl;
    VkSemaphore to_vulkan;
    int to_gl_fd;
    GLuint gl_wait;
    GLuint gl_signal;
};

struct by_hand {
    struct contender base;
    VkQueue queue;
    bool has_semaphores;
    bool reimports;
    bool idles;
    VkImage images[MAX_IMAGES];
    VkDeviceMemory memories[MAX_IMAGES];
    GLuint gl_memories[MAX_IMAGES];
    GLuint textures[MAX_IMAGES];
    GLenum layouts[MAX_IMAGES];
    struct crossing crossings[MAX_IMAGES];
    uint32_t crossing_count;
};

static void share_image(struct by_hand *self, uint32_t i) {
    struct vk_kit *const kit = self->base.kit;
    const VkExternalMemoryHandleTypeFlagBits opaque = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    const VkExternalMemoryImageCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, NULL,
                                                      opaque};
    const VkImageCreateInfo image = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                     .pNext = &external,
                                     .flags = epoxy_is_desktop_gl() ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0,
                                     .imageType = VK_IMAGE_TYPE_2D,
                                     .format = VK_FORMAT_R8G8B8A8_UNORM,
                                     .extent = {self->base.width, self->base.height, 1},
                                     .mipLevels = 1,
                                     .arrayLayers = 1,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                              VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                              VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                              VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
    VkMemoryRequirements requirements;
    VK(vkCreateImage(kit->device, &image, NULL, &self->images[i]));
    vkGetImageMemoryRequirements(kit->device, self->images[i], &requirements);
    const VkMemoryDedicatedAllocateInfo dedicated = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                     .image = self->images[i]};
    const VkExportMemoryAllocateInfo exported = {VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, &dedicated, opaque};
    const VkMemoryAllocateInfo memory = {
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &exported, requirements.size,
        vk_memory_type(kit, requirements.memoryTypeBits, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT)};
    VK(vkAllocateMemory(kit->device, &memory, NULL, &self->memories[i]));
    VK(vkBindImageMemory(kit->device, self->images[i], self->memories[i], 0));
    vk_transition(vk_begin(kit), self->images[i], VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED,
                  VK_IMAGE_LAYOUT_GENERAL);
    vk_submit(kit);

    const VkMemoryGetFdInfoKHR request = {VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, NULL, self->memories[i], opaque};
    const GLint is_dedicated = GL_TRUE;
    int fd = -1;
    VK(((PFN_vkGetMemoryFdKHR)vkGetDeviceProcAddr(kit->device, "vkGetMemoryFdKHR"))(kit->device, &request, &fd));
    glCreateMemoryObjectsEXT(1, &self->gl_memories[i]);
    glMemoryObjectParameterivEXT(self->gl_memories[i], GL_DEDICATED_MEMORY_OBJECT_EXT, &is_dedicated);
    glImportMemoryFdEXT(self->gl_memories[i], requirements.size, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd);
    glGenTextures(1, &self->textures[i]);
    glBindTexture(GL_TEXTURE_2D, self->textures[i]);
    glTexStorageMem2DEXT(GL_TEXTURE_2D, 1, GL_RGBA8, (GLsizei)self->base.width, (GLsizei)self->base.height,
                         self->gl_memories[i], 0);
    self->layouts[i] = GL_LAYOUT_GENERAL_EXT;
}

static VkCommandBuffer record_transfer(const struct by_hand *self, const struct crossing *crossing, bool is_release) {
    const struct vk_kit *const kit = self->base.kit;
    const uint32_t family = vgb_bridge_vulkan(kit->bridge)->queue_family;
    VkImageMemoryBarrier barriers[MAX_IMAGES];
    for (uint32_t i = 0; i < crossing->count; i++)
        barriers[i] = (VkImageMemoryBarrier){
            .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
            .srcAccessMask = is_release ? VK_ACCESS_MEMORY_WRITE_BIT : 0,
            .dstAccessMask = is_release ? 0 : (VkFlags)VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
            .oldLayout = VK_IMAGE_LAYOUT_GENERAL,
            .newLayout = VK_IMAGE_LAYOUT_GENERAL,
            .srcQueueFamilyIndex = is_release ? family : VK_QUEUE_FAMILY_EXTERNAL,
            .dstQueueFamilyIndex = is_release ? VK_QUEUE_FAMILY_EXTERNAL : family,
            .image = self->images[crossing->first + i],
            .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = kit->pool, .commandBufferCount = 1};
    const VkCommandBufferBeginInfo reusable = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                               .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VK(vkAllocateCommandBuffers(kit->device, &one, &commands));
    VK(vkBeginCommandBuffer(commands, &reusable));
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
                         0, NULL, crossing->count, barriers);
    VK(vkEndCommandBuffer(commands));
    return commands;
}

static int share_semaphore(VkDevice device, VkSemaphore *semaphore) {
    const VkExternalSemaphoreHandleTypeFlagBits opaque = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
    const VkExportSemaphoreCreateInfo exported = {VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, NULL, opaque};
    VK(vkCreateSemaphore(device, &(const VkSemaphoreCreateInfo){VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &exported, 0},
                         NULL, semaphore));
    const VkSemaphoreGetFdInfoKHR request = {VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, NULL, *semaphore, opaque};
    int fd = -1;
    VK(((PFN_vkGetSemaphoreFdKHR)vkGetDeviceProcAddr(device, "vkGetSemaphoreFdKHR"))(device, &request, &fd));
    return fd;
}

static GLuint import_semaphore(int fd) {
    GLuint name = 0;
    glGenSemaphoresEXT(1, &name);
    glImportSemaphoreFdEXT(name, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd);
    return name;
}

static void set_up_crossing(const struct by_hand *self, struct crossing *crossing) {
    VkDevice device = self->base.kit->device;
    crossing->release = record_transfer(self, crossing, true);
    crossing->acquire = record_transfer(self, crossing, false);
    if (!self->has_semaphores) {
        VK(vkCreateFence(device, &(const VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL,
                         &crossing->released));
        return;
    }
    crossing->to_gl_fd = share_semaphore(device, &crossing->to_gl);
    crossing->gl_wait = import_semaphore(dup(crossing->to_gl_fd));
    crossing->gl_signal = import_semaphore(share_semaphore(device, &crossing->to_vulkan));
}

static void to_gl(struct contender *contender) {
    struct by_hand *const self = (struct by_hand *)contender;
    for (struct crossing *c = self->crossings; c < self->crossings + self->crossing_count; c++) {
        const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                     .commandBufferCount = 1,
                                     .pCommandBuffers = &c->release,
                                     .signalSemaphoreCount = self->has_semaphores,
                                     .pSignalSemaphores = &c->to_gl};
        VK(vkQueueSubmit(self->queue, 1, &submit, c->released));
        if (!self->has_semaphores) {
            VK(vkWaitForFences(contender->kit->device, 1, &c->released, VK_TRUE, UINT64_C(10000000000)));
            VK(vkResetFences(contender->kit->device, 1, &c->released));
            continue;
        }
        glWaitSemaphoreEXT(c->gl_wait, 0, NULL, c->count, self->textures + c->first, self->layouts);
        if (self->reimports) {
            glDeleteSemaphoresEXT(1, &c->gl_wait);
            c->gl_wait = import_semaphore(dup(c->to_gl_fd));
        }
    }
}

static void to_vulkan(struct contender *contender) {
    const struct by_hand *const self = (struct by_hand *)contender;
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    for (const struct crossing *c = self->crossings; c < self->crossings + self->crossing_count; c++) {
        if (self->has_semaphores) {
            glSignalSemaphoreEXT(c->gl_signal, 0, NULL, c->count, self->textures + c->first, self->layouts);
            glFlush();
        } else {
            glFinish();
        }
        const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                     .waitSemaphoreCount = self->has_semaphores,
                                     .pWaitSemaphores = &c->to_vulkan,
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
    VkDevice device = contender->kit->device;
    glFinish();
    VK(vkQueueWaitIdle(self->queue));
    for (const struct crossing *c = self->crossings; c < self->crossings + self->crossing_count; c++) {
        vkDestroyFence(device, c->released, NULL);
        vkDestroySemaphore(device, c->to_gl, NULL);
        vkDestroySemaphore(device, c->to_vulkan, NULL);
        if (self->has_semaphores) {
            glDeleteSemaphoresEXT(2, (const GLuint[]){c->gl_wait, c->gl_signal});
            close(c->to_gl_fd);
        }
    }
    glDeleteTextures((GLsizei)contender->count, self->textures);
    glDeleteMemoryObjectsEXT((GLsizei)contender->count, self->gl_memories);
    for (uint32_t i = 0; i < contender->count; i++) {
        vkDestroyImage(device, self->images[i], NULL);
        vkFreeMemory(device, self->memories[i], NULL);
    }
    free(self);
}

static struct contender *create(struct contender base, bool is_batched) {
    const vgb_bridge_info *const info = vgb_bridge_get_info(base.kit->bridge);
    struct by_hand *const self = allocate(1, sizeof *self);
    self->base = base;
    self->base.to_gl = to_gl;
    self->base.to_vulkan = to_vulkan;
    self->base.destroy = destroy;
    self->queue = vgb_bridge_vulkan(base.kit->bridge)->queue;
    self->has_semaphores = info->sync_path == VGB_SYNC_SEMAPHORE_FD;
    for (uint32_t i = 0; i < info->quirk_count; i++)
        self->reimports |= strstr(info->quirks[i], "reimport_before_wait") != NULL;
    self->idles = !is_batched;
    for (uint32_t i = 0; i < base.count; i++)
        share_image(self, i);
    self->base.last_image = self->images[base.count - 1];
    self->base.last_texture = self->textures[base.count - 1];
    self->crossing_count = is_batched ? 1 : base.count;
    for (uint32_t i = 0; i < self->crossing_count; i++) {
        self->crossings[i] = (struct crossing){.first = i, .count = is_batched ? base.count : 1};
        set_up_crossing(self, &self->crossings[i]);
    }
    return &self->base;
}

struct contender *minimal(struct vk_kit *kit, uint32_t count, uint32_t width, uint32_t height) {
    return create((struct contender){.kit = kit, .count = count, .width = width, .height = height}, true);
}

struct contender *per_resource(struct vk_kit *kit, uint32_t count, uint32_t width, uint32_t height) {
    return create((struct contender){.kit = kit, .count = count, .width = width, .height = height}, false);
}
