/* An image that is shared by hand, as an opaque fd, and its barriers. */
#ifndef VGB_BENCH_RAW_IMAGE_H
#define VGB_BENCH_RAW_IMAGE_H

#include "gl_kit.h"
#include "vk_kit.h"

struct raw_image {
    VkImage handle;
    VkImageCreateInfo info;
    VkDeviceMemory memory;
    VkDeviceSize size;
    GLuint gl_memory;
    GLuint texture;
};

/* It starts as Vulkan's, and stays in GENERAL. */
struct raw_image raw_image_create(struct vk_kit *kit, VkFormat format, uint32_t width, uint32_t height);
void raw_image_destroy(const struct vk_kit *kit, const struct raw_image *image);

/* The release to GL, or the acquire from it. */
VkImageMemoryBarrier raw_image_transfer(const struct vk_kit *kit, VkImage image, vgb_side to);

void record_barriers(VkCommandBuffer commands, const VkImageMemoryBarrier *barriers, uint32_t count);

/* A command buffer that lasts as long as the kit. */
VkCommandBuffer begin_reusable(const struct vk_kit *kit, VkCommandBufferUsageFlags usage);

#endif
