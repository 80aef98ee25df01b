/* A mapped buffer that holds a whole resource, for the copy path and the content check. */
#ifndef VGB_VULKAN_STAGING_H
#define VGB_VULKAN_STAGING_H

#include "base/shape.h"
#include "vulkan/memory.h"

struct staging {
    VkBuffer buffer; /* null if there is no staging */
    struct memory memory;
    VkDeviceSize size;
    struct shape shape; /* an image's */
};

/* For an image of shape, or, if that is NULL, for a buffer of buffer_size. Finish it after a failure too. */
vgb_result vgb__vk_staging_init(struct vulkan *vk, struct staging *staging, const struct shape *shape,
                                VkDeviceSize buffer_size);
void vgb__vk_staging_finish(const struct vulkan *vk, struct staging *staging);

/* Copies to or from an image in GENERAL, or a buffer. */
void vgb__vk_record_copy(const struct vulkan *vk, VkCommandBuffer commands, const struct staging *staging,
                         VkImage image, VkBuffer buffer, bool is_upload);

#endif
