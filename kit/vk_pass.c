#include "vk_pass.h"

#include <string.h>

static VkDescriptorType binding_type(const struct vk_pass *pass, uint32_t binding) {
    if (binding == 0)
        return VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    return pass->desc.bindings[binding - 1] == 't' ? VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
                                                   : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
}

static void create_set(struct vk_pass *pass) {
    VkDevice device = pass->kit->device;
    const uint32_t count = 1 + (pass->desc.bindings ? (uint32_t)strlen(pass->desc.bindings) : 0);
    VkDescriptorSetLayoutBinding bindings[MAX_BINDINGS];
    VkDescriptorPoolSize sizes[MAX_BINDINGS];
    for (uint32_t i = 0; i < count; i++) {
        bindings[i] = (VkDescriptorSetLayoutBinding){i, binding_type(pass, i), 1, VK_SHADER_STAGE_ALL, NULL};
        sizes[i] = (VkDescriptorPoolSize){binding_type(pass, i), 1};
    }
    const VkDescriptorSetLayoutCreateInfo set_layout = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = count, .pBindings = bindings};
    VK(vkCreateDescriptorSetLayout(device, &set_layout, NULL, &pass->set_layout));
    const VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                             .maxSets = 1,
                                             .poolSizeCount = count,
                                             .pPoolSizes = sizes};
    VK(vkCreateDescriptorPool(device, &pool, NULL, &pass->pool));
    const VkDescriptorSetAllocateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                             .descriptorPool = pass->pool,
                                             .descriptorSetCount = 1,
                                             .pSetLayouts = &pass->set_layout};
    VK(vkAllocateDescriptorSets(device, &set, &pass->set));
    const VkPipelineLayoutCreateInfo layout = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1, .pSetLayouts = &pass->set_layout};
    VK(vkCreatePipelineLayout(device, &layout, NULL, &pass->layout));
}

void vk_pass_init(struct vk_pass *pass, const struct vk_kit *kit, const struct vk_pass_desc *desc) {
    *pass = (struct vk_pass){.desc = *desc, .kit = kit};
    pass->desc.samples = desc->samples ? desc->samples : 1;
    create_set(pass);
    vk_pass_create_pipeline(pass);
    const VkSamplerCreateInfo sampler = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                         .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                         .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                         .maxLod = VK_LOD_CLAMP_NONE};
    VK(vkCreateSampler(kit->device, &sampler, NULL, &pass->sampler));
    if (desc->uniform_size) {
        pass->uniforms = host_buffer_create(kit, desc->uniform_size);
        vk_pass_set_buffer(pass, 0, pass->uniforms.handle);
    }
}

static void destroy_target(struct vk_pass *pass) {
    vkDestroyFramebuffer(pass->kit->device, pass->framebuffer, NULL);
    for (size_t i = 0; i < COUNT_OF(pass->targets); i++) {
        vkDestroyImageView(pass->kit->device, pass->targets[i], NULL);
        pass->targets[i] = VK_NULL_HANDLE;
    }
}

void vk_pass_finish(struct vk_pass *pass) {
    VkDevice device = pass->kit->device;
    vk_wait(pass->kit);
    destroy_target(pass);
    host_buffer_destroy(pass->kit, &pass->uniforms);
    vkDestroySampler(device, pass->sampler, NULL);
    vkDestroyPipeline(device, pass->pipeline, NULL);
    vkDestroyRenderPass(device, pass->render_pass, NULL);
    vkDestroyPipelineLayout(device, pass->layout, NULL);
    vkDestroyDescriptorPool(device, pass->pool, NULL);
    vkDestroyDescriptorSetLayout(device, pass->set_layout, NULL);
}

static VkImageView create_view(const struct vk_pass *pass, VkImage image, VkFormat format, VkImageAspectFlags aspects) {
    const VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = {aspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
    VkImageView view = VK_NULL_HANDLE;
    VK(vkCreateImageView(pass->kit->device, &info, NULL, &view));
    return view;
}

static void create_framebuffer(struct vk_pass *pass, const VkImageView *views, uint32_t count, VkExtent2D extent) {
    pass->extent = extent;
    const VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                          .renderPass = pass->render_pass,
                                          .attachmentCount = count,
                                          .pAttachments = views,
                                          .width = extent.width,
                                          .height = extent.height,
                                          .layers = 1};
    VK(vkCreateFramebuffer(pass->kit->device, &info, NULL, &pass->framebuffer));
}

void vk_pass_set_target(struct vk_pass *pass, VkImage color, VkImage depth, uint32_t width, uint32_t height) {
    destroy_target(pass);
    uint32_t count = 0;
    if (color)
        pass->targets[count++] = create_view(pass, color, pass->desc.color_format, VK_IMAGE_ASPECT_COLOR_BIT);
    if (depth)
        pass->targets[count++] =
            create_view(pass, depth, pass->desc.depth_format, vgb_format_get_info(pass->desc.depth_format)->aspects);
    create_framebuffer(pass, pass->targets, count, (VkExtent2D){width, height});
}

void vk_pass_set_shared_target(struct vk_pass *pass, vgb_image *color, vgb_image *depth) {
    destroy_target(pass);
    VkImageView views[2] = {VK_NULL_HANDLE};
    uint32_t count = 0;
    if (color)
        check(vgb_image_view(color, VGB_VIEW_TARGET, &views[count++]));
    if (depth)
        check(vgb_image_view(depth, VGB_VIEW_TARGET, &views[count++]));
    const vgb_image_desc *const desc = vgb_image_get_desc(color ? color : depth);
    create_framebuffer(pass, views, count, (VkExtent2D){desc->width, desc->height});
}

static void write_binding(const struct vk_pass *pass, uint32_t binding, const VkDescriptorImageInfo *image,
                          const VkDescriptorBufferInfo *buffer) {
    const VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        .dstSet = pass->set,
                                        .dstBinding = binding,
                                        .descriptorCount = 1,
                                        .descriptorType = binding_type(pass, binding),
                                        .pImageInfo = image,
                                        .pBufferInfo = buffer};
    vkUpdateDescriptorSets(pass->kit->device, 1, &write, 0, NULL);
}

void vk_pass_set_image(struct vk_pass *pass, uint32_t binding, vgb_image *image) {
    VkDescriptorImageInfo info = {.sampler = pass->sampler, .imageLayout = VK_IMAGE_LAYOUT_GENERAL};
    check(vgb_image_view(image, VGB_VIEW_SAMPLED, &info.imageView));
    write_binding(pass, binding, &info, NULL);
}

void vk_pass_set_buffer(struct vk_pass *pass, uint32_t binding, VkBuffer buffer) {
    write_binding(pass, binding, NULL, &(const VkDescriptorBufferInfo){buffer, 0, VK_WHOLE_SIZE});
}

static void bind(const struct vk_pass *pass, VkCommandBuffer commands, VkPipelineBindPoint point,
                 const void *uniforms) {
    if (uniforms) {
        vkCmdUpdateBuffer(commands, pass->uniforms.handle, 0, pass->desc.uniform_size, uniforms);
        vk_barrier(commands);
    }
    vkCmdBindPipeline(commands, point, pass->pipeline);
    vkCmdBindDescriptorSets(commands, point, pass->layout, 0, 1, &pass->set, 0, NULL);
}

void vk_pass_draw(const struct vk_pass *pass, VkCommandBuffer commands, const void *uniforms, VkBuffer mesh,
                  uint32_t vertex_count) {
    const VkClearValue clears[] = {{.color = {{0}}}, {.depthStencil = {1, 0}}};
    const bool has_color = pass->desc.color_format != VK_FORMAT_UNDEFINED;
    const VkRenderPassBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                         .renderPass = pass->render_pass,
                                         .framebuffer = pass->framebuffer,
                                         .renderArea.extent = pass->extent,
                                         .clearValueCount = has_color ? 2 : 1,
                                         .pClearValues = has_color ? clears : clears + 1};
    const float height = (float)pass->extent.height;
    const bool flips = pass->desc.keeps_y_up;
    const VkViewport viewport = {0, flips ? height : 0, (float)pass->extent.width, flips ? -height : height, 0, 1};
    const VkDeviceSize start = 0;
    bind(pass, commands, VK_PIPELINE_BIND_POINT_GRAPHICS, uniforms);
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &begin.renderArea);
    if (mesh)
        vkCmdBindVertexBuffers(commands, 0, 1, &mesh, &start);
    vkCmdDraw(commands, vertex_count, 1, 0, 0);
    vkCmdEndRenderPass(commands);
    vk_barrier(commands);
}

void vk_pass_dispatch(const struct vk_pass *pass, VkCommandBuffer commands, const void *uniforms, uint32_t x,
                      uint32_t y, uint32_t z) {
    bind(pass, commands, VK_PIPELINE_BIND_POINT_COMPUTE, uniforms);
    vkCmdDispatch(commands, x, y, z);
    vk_barrier(commands);
}
