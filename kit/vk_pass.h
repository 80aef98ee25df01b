/* One Vulkan pipeline with all that it needs. Change its target or inputs only while none of its work is in flight. */
#ifndef KIT_VK_PASS_H
#define KIT_VK_PASS_H

#include "shader.h"
#include "vk_kit.h"

enum {
    MAX_BINDINGS = 4
};

struct vk_pass_desc {
    const struct shader *vertex; /* with fragment, unless only depth is written */
    const struct shader *fragment;
    const struct shader *compute;
    VkFormat color_format;
    VkFormat depth_format;
    uint32_t samples;
    bool clears;     /* colour to zero and depth to 1; otherwise they are kept */
    bool has_mesh;   /* takes struct vertex, and culls back faces */
    bool keeps_y_up; /* flips the viewport, so that row 0 is the top of what GL's matrices show */
    /* Binding 0 is a uniform block of this size. Each letter adds one: t(exture) or b(uffer). */
    uint32_t uniform_size;
    const char *bindings;
};

struct vk_pass {
    struct vk_pass_desc desc;
    const struct vk_kit *kit;
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool pool;
    VkDescriptorSet set;
    VkPipelineLayout layout;
    VkRenderPass render_pass;
    VkPipeline pipeline;
    VkSampler sampler;
    struct host_buffer uniforms;
    VkImageView targets[2];
    VkFramebuffer framebuffer;
    VkExtent2D extent;
};

void vk_pass_init(struct vk_pass *pass, const struct vk_kit *kit, const struct vk_pass_desc *desc);
void vk_pass_finish(struct vk_pass *pass);

/* Either image is null if the pass has no such format. */
void vk_pass_set_target(struct vk_pass *pass, VkImage color, VkImage depth, uint32_t width, uint32_t height);
void vk_pass_set_shared_target(struct vk_pass *pass, vgb_image *color, vgb_image *depth);
void vk_pass_set_image(struct vk_pass *pass, uint32_t binding, vgb_image *image);
void vk_pass_set_buffer(struct vk_pass *pass, uint32_t binding, VkBuffer buffer);

/* Each ends with a barrier. Without a mesh, the vertex shader makes up its vertices. */
void vk_pass_draw(const struct vk_pass *pass, VkCommandBuffer commands, const void *uniforms, VkBuffer mesh,
                  uint32_t vertex_count);
void vk_pass_dispatch(const struct vk_pass *pass, VkCommandBuffer commands, const void *uniforms, uint32_t x,
                      uint32_t y, uint32_t z);

/* For vk_pass_init: makes pass->render_pass and pass->pipeline. */
void vk_pass_create_pipeline(struct vk_pass *pass);

#endif
