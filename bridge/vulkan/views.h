/* The Vulkan objects that are made for an image when a pass first needs them, and that go with the image. */
#ifndef VGB_VULKAN_VIEWS_H
#define VGB_VULKAN_VIEWS_H

#include "vulkan/plan.h"

#include <vgb/pass.h>

/* A plain image like the first level of another. A pass samples the twin while it writes the other image. */
struct twin {
    VkImage image;
    struct memory memory;
    VkImageView view;
};

/* Each vgb_view_use, and a use that only passes have. */
enum view_use {
    VIEW_SAMPLED = VGB_VIEW_SAMPLED,
    VIEW_TARGET = VGB_VIEW_TARGET,
    VIEW_SAMPLED_STENCIL,
    VIEW_USE_COUNT
};

struct views {
    VkImageView for_use[VIEW_USE_COUNT];
    VkFramebuffer framebuffer; /* of the view for VIEW_TARGET */
    struct twin twin;
};

struct viewed_image {
    VkImage handle;
    const struct shape *shape;
    const struct image_plan *plan;
    VkComponentMapping components;
};

/* Each does nothing if views has the object already. */
vgb_result vgb__vk_make_view(struct vulkan *vk, const struct viewed_image *image, enum view_use use,
                             struct views *views);
vgb_result vgb__vk_make_twin(struct vulkan *vk, const struct viewed_image *image, struct views *views);

void vgb__vk_views_finish(const struct vulkan *vk, const struct views *views);

#endif
