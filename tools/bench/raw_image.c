#include "raw_image.h"

struct raw_image raw_image_create(struct vk_kit *kit, VkFormat format, uint32_t width, uint32_t height) {
    struct raw_image raw = {0};
    const VkExternalMemoryHandleTypeFlagBits opaque = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    const VkExternalMemoryImageCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, NULL,
                                                      opaque};
    const VkImageCreateInfo image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .pNext = &external,
        .flags = epoxy_is_desktop_gl() ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {width, height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                 (format == VK_FORMAT_R8G8B8A8_UNORM ? VK_IMAGE_USAGE_STORAGE_BIT : 0U) |
                 VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
    VkMemoryRequirements requirements;
    VK(vkCreateImage(kit->device, &image, NULL, &raw.handle));
    vkGetImageMemoryRequirements(kit->device, raw.handle, &requirements);
    const VkMemoryDedicatedAllocateInfo dedicated = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                     .image = raw.handle};
    const VkExportMemoryAllocateInfo exported = {VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, &dedicated, opaque};
    const VkMemoryAllocateInfo memory = {
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &exported, requirements.size,
        vk_memory_type(kit, requirements.memoryTypeBits, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT)};
    VK(vkAllocateMemory(kit->device, &memory, NULL, &raw.memory));
    VK(vkBindImageMemory(kit->device, raw.handle, raw.memory, 0));
    vk_transition(vk_begin(kit), raw.handle, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED,
                  VK_IMAGE_LAYOUT_GENERAL);
    vk_submit(kit);

    const VkMemoryGetFdInfoKHR request = {VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, NULL, raw.memory, opaque};
    const GLint is_dedicated = GL_TRUE;
    int fd = -1;
    VK(((PFN_vkGetMemoryFdKHR)vkGetDeviceProcAddr(kit->device, "vkGetMemoryFdKHR"))(kit->device, &request, &fd));
    glCreateMemoryObjectsEXT(1, &raw.gl_memory);
    glMemoryObjectParameterivEXT(raw.gl_memory, GL_DEDICATED_MEMORY_OBJECT_EXT, &is_dedicated);
    glImportMemoryFdEXT(raw.gl_memory, requirements.size, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd);
    glGenTextures(1, &raw.texture);
    glBindTexture(GL_TEXTURE_2D, raw.texture);
    glTexStorageMem2DEXT(GL_TEXTURE_2D, 1, vgb_format_to_gl(format), (GLsizei)width, (GLsizei)height, raw.gl_memory, 0);
    raw.info = image;
    raw.info.pNext = NULL;
    raw.size = requirements.size;
    return raw;
}

void raw_image_destroy(const struct vk_kit *kit, const struct raw_image *image) {
    glDeleteTextures(1, &image->texture);
    glDeleteMemoryObjectsEXT(1, &image->gl_memory);
    vkDestroyImage(kit->device, image->handle, NULL);
    vkFreeMemory(kit->device, image->memory, NULL);
}

VkImageMemoryBarrier raw_image_transfer(const struct vk_kit *kit, VkImage image, vgb_side to) {
    const uint32_t family = vgb_bridge_vulkan(kit->bridge)->queue_family;
    const bool is_release = to == VGB_SIDE_GL;
    return (VkImageMemoryBarrier){.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                  .srcAccessMask = is_release ? VK_ACCESS_MEMORY_WRITE_BIT : 0,
                                  .dstAccessMask =
                                      is_release ? 0 : (VkFlags)VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                  .oldLayout = VK_IMAGE_LAYOUT_GENERAL,
                                  .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                  .srcQueueFamilyIndex = is_release ? family : VK_QUEUE_FAMILY_EXTERNAL,
                                  .dstQueueFamilyIndex = is_release ? VK_QUEUE_FAMILY_EXTERNAL : family,
                                  .image = image,
                                  .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
}

void record_barriers(VkCommandBuffer commands, const VkImageMemoryBarrier *barriers, uint32_t count) {
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
                         0, NULL, count, barriers);
}

VkCommandBuffer begin_reusable(const struct vk_kit *kit, VkCommandBufferUsageFlags usage) {
    const VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = kit->pool, .commandBufferCount = 1};
    const VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VK(vkAllocateCommandBuffers(kit->device, &one, &commands));
    VK(vkBeginCommandBuffer(commands, &info));
    return commands;
}
