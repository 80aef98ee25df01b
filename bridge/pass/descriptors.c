#include "pass/descriptors.h"

#include <string.h>

enum {
    TARGET = VGB_MAX_PASS_INPUTS, /* its place among a set's images */
    MAX_IMAGES = VGB_MAX_PASS_INPUTS + 1,
};

struct set {
    struct link link;
    const struct vulkan *vk;
    vgb_image *images[MAX_IMAGES];
    struct set_reference {
        struct reference reference;
        struct set *set;
    } references[MAX_IMAGES];
    VkDescriptorPool pool;
    VkDescriptorSet handle;
};

static uint32_t list_bindings(const vgb_pass *pass, VkDescriptorSetLayoutBinding bindings[MAX_IMAGES]) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < VGB_MAX_PASS_INPUTS; i++)
        if (pass->shader.inputs[i].is_used)
            bindings[count++] =
                (VkDescriptorSetLayoutBinding){i, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, pass_stage(pass), NULL};
    if (pass->shader.is_compute)
        bindings[count++] = (VkDescriptorSetLayoutBinding){pass->shader.target_binding,
                                                           VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, pass_stage(pass), NULL};
    return count;
}

static vgb_result create_sampler(struct vulkan *vk, VkFilter filter, VkSampler *out) {
    const VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                      .magFilter = filter,
                                      .minFilter = filter,
                                      .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR
                                                                               : VK_SAMPLER_MIPMAP_MODE_NEAREST,
                                      .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                      .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                      .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                      .maxLod = VK_LOD_CLAMP_NONE};
    VK_CREATE(vk, CreateSampler, &info, out);
    return VGB_OK;
}

vgb_result vgb__pass_create_layout(vgb_pass *pass) {
    VkDescriptorSetLayoutBinding bindings[MAX_IMAGES];
    const VkDescriptorSetLayoutCreateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                 .bindingCount = list_bindings(pass, bindings),
                                                 .pBindings = bindings};
    VK_CREATE(pass->vk, CreateDescriptorSetLayout, &set, &pass->info.set_layout);
    const VkPushConstantRange constants = {pass_stage(pass), 0, VGB_MAX_PASS_CONSTANTS};
    const VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                               .setLayoutCount = 1,
                                               .pSetLayouts = &pass->info.set_layout,
                                               .pushConstantRangeCount = 1,
                                               .pPushConstantRanges = &constants};
    VK_CREATE(pass->vk, CreatePipelineLayout, &layout, &pass->info.pipeline_layout);
    TRY(create_sampler(pass->vk, VK_FILTER_NEAREST, &pass->nearest));
    return create_sampler(pass->vk, VK_FILTER_LINEAR, &pass->linear);
}

void vgb__pass_destroy_layout(const vgb_pass *pass) {
    const struct vulkan *const vk = pass->vk;
    vk->call.DestroySampler(vk->device, pass->linear, NULL);
    vk->call.DestroySampler(vk->device, pass->nearest, NULL);
    vk->call.DestroyPipelineLayout(vk->device, pass->info.pipeline_layout, NULL);
    vk->call.DestroyDescriptorSetLayout(vk->device, pass->info.set_layout, NULL);
}

/* The static functions from here on need the bridge's lock. */

static void free_set(struct set *set) {
    list_unlink(&set->link);
    for (size_t i = 0; i < MAX_IMAGES; i++)
        list_unlink(&set->references[i].reference.link);
    set->vk->call.DestroyDescriptorPool(set->vk->device, set->pool, NULL);
    free(set);
}

static void drop_reference(struct reference *reference) {
    free_set(CONTAINER_OF(reference, struct set_reference, reference)->set);
}

static vgb_result describe_input(const vgb_pass *pass, const struct set *set, uint32_t binding,
                                 VkDescriptorImageInfo *out) {
    vgb_image *const image = set->images[binding];
    struct views *const views = &image->resource.views;
    const struct viewed_image whole = viewed(image);
    const bool is_stencil =
        (image->resource.aspects & VK_IMAGE_ASPECT_STENCIL_BIT) && pass->shader.inputs[binding].kind == SCALAR_UINT;
    const enum view_use use = is_stencil ? VIEW_SAMPLED_STENCIL : VIEW_SAMPLED;
    const bool is_target = image == set->images[TARGET];
    TRY(is_target ? vgb__vk_make_twin(pass->vk, &whole, views) : vgb__vk_make_view(pass->vk, &whole, use, views));
    const bool is_filtered =
        image->resource.aspects == VK_IMAGE_ASPECT_COLOR_BIT &&
        (vgb__vk_planned_features(pass->vk, whole.plan) & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT);
    *out = (VkDescriptorImageInfo){is_filtered ? pass->linear : pass->nearest,
                                   is_target ? views->twin.view : views->for_use[use], VK_IMAGE_LAYOUT_GENERAL};
    return VGB_OK;
}

static vgb_result write_binding(const vgb_pass *pass, const struct set *set,
                                const VkDescriptorSetLayoutBinding *binding) {
    VkDescriptorImageInfo image = {.imageLayout = VK_IMAGE_LAYOUT_GENERAL};
    if (binding->descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE)
        image.imageView = set->images[TARGET]->resource.views.for_use[VIEW_TARGET];
    else
        TRY(describe_input(pass, set, binding->binding, &image));
    const VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        .dstSet = set->handle,
                                        .dstBinding = binding->binding,
                                        .descriptorCount = 1,
                                        .descriptorType = binding->descriptorType,
                                        .pImageInfo = &image};
    pass->vk->call.UpdateDescriptorSets(pass->vk->device, 1, &write, 0, NULL);
    return VGB_OK;
}

static vgb_result fill_set(const vgb_pass *pass, struct set *set) {
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VGB_MAX_PASS_INPUTS},
                                          {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1}};
    const VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                             .maxSets = 1,
                                             .poolSizeCount = COUNT_OF(sizes),
                                             .pPoolSizes = sizes};
    VK_CREATE(pass->vk, CreateDescriptorPool, &pool, &set->pool);
    const VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                              .descriptorPool = set->pool,
                                              .descriptorSetCount = 1,
                                              .pSetLayouts = &pass->info.set_layout};
    TRY(VK_CALL(pass->vk, AllocateDescriptorSets, pass->vk->device, &info, &set->handle));
    VkDescriptorSetLayoutBinding bindings[MAX_IMAGES];
    const uint32_t count = list_bindings(pass, bindings);
    for (uint32_t i = 0; i < count; i++)
        TRY(write_binding(pass, set, &bindings[i]));
    return VGB_OK;
}

static vgb_result add_set(const vgb_pass *pass, vgb_image *const images[MAX_IMAGES], struct link *list,
                          VkDescriptorSet *out) {
    struct set *set = NULL;
    TRY(ALLOCATE(set, 1));
    set->vk = pass->vk;
    list_init(&set->link);
    list_move_to_front(list, &set->link);
    for (size_t i = 0; i < MAX_IMAGES; i++) {
        set->images[i] = images[i];
        set->references[i] = (struct set_reference){{.drop = drop_reference}, set};
        list_init(&set->references[i].reference.link);
        if (images[i])
            list_move_to_end(&images[i]->resource.references, &set->references[i].reference.link);
    }
    const vgb_result result = fill_set(pass, set);
    *out = set->handle;
    if (result != VGB_OK)
        free_set(set);
    return result;
}

static vgb_result find_or_add_set(vgb_pass *pass, vgb_image *const images[MAX_IMAGES], VkDescriptorSet *out) {
    uint64_t sum = 0;
    for (size_t i = 0; i < MAX_IMAGES; i++)
        sum += images[i] ? images[i]->resource.id : 0;
    struct link *const list = &pass->sets[sum % SET_LIST_COUNT];
    LIST_FOR_EACH (struct set, set, list, link) {
        *out = set->handle;
        if (memcmp(set->images, images, sizeof set->images) == 0)
            return VGB_OK;
    }
    return add_set(pass, images, list, out);
}

vgb_result vgb__pass_find_set(vgb_pass *pass, const vgb_pass_args *args, VkDescriptorSet *out) {
    vgb_image *images[MAX_IMAGES];
    memcpy(images, args->inputs, sizeof args->inputs);
    images[TARGET] = args->target;
    lock_bridge(pass->bridge);
    const vgb_result result = find_or_add_set(pass, images, out);
    unlock_bridge(pass->bridge);
    return result;
}

void vgb__pass_free_sets(vgb_pass *pass, bool is_busy) {
    lock_bridge(pass->bridge);
    for (size_t i = 0; i < SET_LIST_COUNT; i++) {
        LIST_FOR_EACH (struct set, set, &pass->sets[i], link) {
            if (is_busy)
                set->pool = VK_NULL_HANDLE;
            free_set(set);
        }
    }
    unlock_bridge(pass->bridge);
}
