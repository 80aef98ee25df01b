/* Sharing an image or a buffer that you allocate yourself, as you do with VMA.
 *
 * First get a recipe, which says how to create the object so that GL can share it. Then create the object and allocate
 * its memory as the recipe says. Then wrap the object. */
#ifndef VGB_WRAP_H
#define VGB_WRAP_H

#include <vgb/buffer.h>
#include <vgb/image.h>

/* How to create an image that can be wrapped. The pNext chains point into this struct, so do not move or copy it after
 * it has been filled. */
typedef struct vgb_image_recipe {
    uint32_t struct_size;
    VkBool32 dedicated;                            /* Whether you must also chain a VkMemoryDedicatedAllocateInfo. */
    VkImageCreateInfo create_info;                 /* Pass this to vkCreateImage unchanged. */
    VkExportMemoryAllocateInfo export_info;        /* Chain this to your VkMemoryAllocateInfo. */
    VkExternalMemoryImageCreateInfo external_info; /* A part of create_info's chain. */
    VkImageDrmFormatModifierListCreateInfoEXT modifier_info; /* A part of that chain for a dma-buf. */
    uint64_t modifier;                                       /* The DRM modifier that modifier_info lists. */
} vgb_image_recipe;
#define VGB_IMAGE_RECIPE_INIT VGB_INIT(vgb_image_recipe)

/* How to create a buffer that can be wrapped. Do not move or copy this struct after it has been filled. */
typedef struct vgb_buffer_recipe {
    uint32_t struct_size;
    VkBool32 dedicated; /* Whether you must also chain a VkMemoryDedicatedAllocateInfo. */
    /* Pass this to vkCreateBuffer unchanged. Its size may exceed the desc's size, if GL needs room past the end. */
    VkBufferCreateInfo create_info;
    VkExportMemoryAllocateInfo export_info;         /* Chain this to your VkMemoryAllocateInfo. */
    VkExternalMemoryBufferCreateInfo external_info; /* A part of create_info's chain. */
} vgb_buffer_recipe;
#define VGB_BUFFER_RECIPE_INIT VGB_INIT(vgb_buffer_recipe)

/* The flags of a vgb_allocation. */
enum vgb_allocation_flags {
    /* The memory was allocated with a VkMemoryDedicatedAllocateInfo. */
    VGB_ALLOCATION_DEDICATED = 1 << 0,
    /* Wraps an image that lies at an offset, or whose memory is not dedicated, although this GL is not known to read
     * such an image correctly. Several drivers then read the wrong memory, or use the wrong tiling, with no error. */
    VGB_ALLOCATION_INSIST = 1 << 1,
};

/* The memory that your image or buffer is bound to. */
typedef struct vgb_allocation {
    uint32_t struct_size;
    uint32_t flags;        /* Any of vgb_allocation_flags. */
    VkDeviceMemory memory; /* The memory. */
    VkDeviceSize size;     /* The size of the whole VkDeviceMemory. */
    VkDeviceSize offset;   /* The offset at which the image or buffer is bound. */
    uint32_t memory_type;  /* The index of the memory's type. */
    VkImageLayout layout;  /* The layout that an image is in now, or zero for a new image. */
} vgb_allocation;
#define VGB_ALLOCATION_INIT VGB_INIT(vgb_allocation)

/* Fills in the recipe for an image.
 * Errors: those of vgb_image_query.
 * Thread: GL. */
VGB_API vgb_result vgb_image_get_recipe(vgb_bridge *bridge, const vgb_image_desc *desc, vgb_image_recipe *recipe);

/* Fills in the recipe for a buffer.
 * Errors: those of vgb_image_query.
 * Thread: GL. */
VGB_API vgb_result vgb_buffer_get_recipe(vgb_bridge *bridge, const vgb_buffer_desc *desc, vgb_buffer_recipe *recipe);

/* Gives a GL texture to an image that you made from desc's recipe and bound to allocation. Vulkan owns the result, and
 * a new image moves to VK_IMAGE_LAYOUT_GENERAL.
 * Errors: INVALID_ARGUMENT if the driver finds that the memory cannot be exported; those of vgb_image_create.
 * Thread: GL.
 * Lifetime: the handle and the memory stay yours. Free them after vgb_image_destroy has returned. */
VGB_API vgb_result vgb_image_wrap(vgb_bridge *bridge, const vgb_image_desc *desc, VkImage handle,
                                  const vgb_allocation *allocation, vgb_image **out);

/* Gives a GL buffer to a buffer that you made from desc's recipe and bound to allocation. Vulkan owns the result.
 *
 * The GL buffer starts where the whole allocation starts, because Mesa ignores offsets. So add vgb_buffer_gl_offset to
 * each offset that you use in GL.
 * Errors: those of vgb_image_wrap.
 * Thread: GL.
 * Lifetime: the handle and the memory stay yours. Free them after vgb_buffer_destroy has returned. */
VGB_API vgb_result vgb_buffer_wrap(vgb_bridge *bridge, const vgb_buffer_desc *desc, VkBuffer handle,
                                   const vgb_allocation *allocation, vgb_buffer **out);

#endif
