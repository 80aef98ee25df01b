/* A pass runs one Vulkan shader over every texel of an image, without Vulkan's usual setup code.
 *
 * The shader is a fragment shader or a compute shader. The image that it writes is the pass's target:
 *
 *     vgb_pass_create(bridge, VGB_DESC(vgb_pass_desc, .code = spirv, .code_size = sizeof spirv), &pass);
 *     vgb_pass_run(pass, VGB_DESC(vgb_pass_args, .target = color, .inputs = {color, depth}));
 *
 * Each run names its images, so a resize needs no other call. A pass is not a renderer. For meshes, buffers or several
 * targets, record your own commands, with the help of vgb_image_view and vgb_commands_begin.
 *
 * The shader's entry point must be "main". The shader may have these things:
 *
 * - Samplers in set 0, such as sampler2D. Binding n samples inputs[n]. Coordinates are clamped to the edge. The filter
 *   is linear if the format allows that, but depth is never filtered. If an image has depth and stencil, a sampler2D
 *   reads the depth, and a usampler2D reads the stencil.
 * - Push constants, of up to VGB_MAX_PASS_CONSTANTS bytes.
 * - In a fragment shader, one output, and `layout(location = 0) in vec2 uv`, which runs from 0 to 1 across the target.
 * - In a compute shader, one image2D in set 0, which is the target. The pass dispatches enough groups to cover the
 *   target, so the last groups may reach past its edge.
 *
 * Since 1.2. */
#ifndef VGB_PASS_H
#define VGB_PASS_H

#include <stddef.h>
#include <vgb/handoff.h>

/* One shader, with the Vulkan objects that run it. */
typedef struct vgb_pass vgb_pass;

/* The largest number of images that a pass can sample. */
#define VGB_MAX_PASS_INPUTS 8
/* The largest size of a pass's push constants, in bytes. */
#define VGB_MAX_PASS_CONSTANTS 128

/* The flags of a vgb_pass_desc. They are only for a fragment shader. */
enum vgb_pass_flags {
    /* Blends the shader's output over the target, with premultiplied alpha. By default, it replaces the target. */
    VGB_PASS_BLEND = 1 << 0,
    /* Makes uv.y run from 1 to 0, so the inputs appear upside down. */
    VGB_PASS_FLIP = 1 << 1,
};

/* Describes a pass. */
typedef struct vgb_pass_desc {
    uint32_t struct_size;
    uint32_t flags; /* Any of vgb_pass_flags. */
    /* The shader, as SPIR-V. If this is NULL, the pass draws inputs[0], stretched to the size of the target. */
    const uint32_t *code;
    size_t code_size;  /* The size of code, in bytes. */
    const char *label; /* A name for debuggers and vgb's messages. */
} vgb_pass_desc;
#define VGB_PASS_DESC_INIT VGB_INIT(vgb_pass_desc)

/* Creates a pass.
 *
 * vgb checks which inputs and outputs the shader asks for, but does not validate the shader's code. If the shader needs
 * a feature of the device, enable that feature when you create the bridge.
 *
 * Errors: INVALID_ARGUMENT if the code is not SPIR-V, or asks for more than a pass has; UNSUPPORTED if the version of
 * SPIR-V is too new for the device.
 * Thread: any.
 * Lifetime: the pass keeps neither desc nor the code. */
VGB_API vgb_result vgb_pass_create(vgb_bridge *bridge, const vgb_pass_desc *desc, vgb_pass **out);

/* Waits for the bridge's queue, and frees the pass. vgb_bridge_destroy does this too.
 *
 * Thread: any. */
VGB_API void vgb_pass_destroy(vgb_pass *pass);

/* The images and constants for one run of a pass. */
typedef struct vgb_pass_args {
    uint32_t struct_size;
    uint32_t constants_size; /* The size of constants, in bytes. */
    const void *constants;   /* The shader's push constants. */
    /* The image to write, which must be a 2D image with one sample. The pass writes its first level. */
    vgb_image *target;
    /* The images to sample. The pass ignores an entry for which the shader has no sampler. The target may be an input
     * too. The pass then samples a copy of the target's first level. */
    vgb_image *inputs[VGB_MAX_PASS_INPUTS];
} vgb_pass_args;
#define VGB_PASS_ARGS_INIT VGB_INIT(vgb_pass_args)

/* Runs the pass, with its hand-offs, in one submit. The call hands the images to Vulkan, in VK_IMAGE_LAYOUT_GENERAL,
 * and runs the shader. Then it hands back to GL the images that GL owned before.
 *
 * Errors: INVALID_ARGUMENT if the images or constants do not fit the shader; UNSUPPORTED if Vulkan cannot use a format
 * in this way; the errors of vgb_queue_submit.
 * Thread: GL, or any thread if no image has a GL name. Only one thread at a time may use a pass. */
VGB_API vgb_result vgb_pass_run(vgb_pass *pass, const vgb_pass_args *args);

/* Records the pass into your command buffer, which must be outside any render pass.
 *
 * - This call hands nothing off. When the commands run, Vulkan must own the images, in VK_IMAGE_LAYOUT_GENERAL.
 * - It records a barrier before the pass and a barrier after the pass.
 * - It changes the bound pipeline, descriptor set 0, the push constants, the viewport and the scissor.
 * - Submit the commands to the bridge's queue before you destroy the pass or the images.
 *
 * Errors: the errors of vgb_pass_run. A call that fails records nothing.
 * Thread: any. Only one thread at a time may use a pass. */
VGB_API vgb_result vgb_pass_record(vgb_pass *pass, VkCommandBuffer command_buffer, const vgb_pass_args *args);

/* The Vulkan objects of a pass, for use in commands of your own. Later releases may add fields at the end.
 *
 * A fragment shader gets a render pass and a pipeline for each format of target, when it first runs on that format.
 * The struct has the two objects of the last run. They are null before the first run. */
typedef struct vgb_pass_info {
    VkShaderModule shader;            /* The module of your shader. */
    VkDescriptorSetLayout set_layout; /* The layout of descriptor set 0. */
    VkPipelineLayout pipeline_layout; /* The layout of the pipeline. */
    VkRenderPass render_pass;         /* The render pass, for a fragment shader. */
    VkPipeline pipeline;              /* The pipeline. */
    uint32_t input_mask;              /* Bit n is set if the shader has a sampler for inputs[n]. */
} vgb_pass_info;

/* Gives the Vulkan objects of the pass.
 *
 * Thread: any. Only one thread at a time may use a pass.
 * Lifetime: the struct and its objects last as long as the pass. */
VGB_API const vgb_pass_info *vgb_pass_get_info(const vgb_pass *pass);

/* Says what a view from vgb_image_view is for. */
typedef enum vgb_view_use {
    /* Samples the colour or the depth. The view has all levels and layers, and the swizzle of vgb_image_components. */
    VGB_VIEW_SAMPLED = 0,
    /* Serves as an attachment or a storage image. The view has the first level, with every layer and every aspect, and
     * has no swizzle. */
    VGB_VIEW_TARGET = 1,
} vgb_view_use;

/* Gives a view of the image. Every call for the same image and use gives the same view.
 *
 * Errors: INVALID_ARGUMENT if the image has nothing but stencil to sample; UNSUPPORTED if Vulkan cannot use the image
 * in this way.
 * Thread: any.
 * Lifetime: the view lasts as long as the image. Do not destroy the view. */
VGB_API vgb_result vgb_image_view(vgb_image *image, vgb_view_use use, VkImageView *out);

/* Lends you a primary command buffer. The command buffer has been begun, and starts with a barrier on all earlier work.
 * Record your commands, and give the command buffer back through vgb_commands_submit.
 *
 * Thread: any. */
VGB_API vgb_result vgb_commands_begin(vgb_bridge *bridge, VkCommandBuffer *out);

/* Ends a command buffer from vgb_commands_begin, and submits it together with the hand-offs of the items.
 *
 * The items go to Vulkan before the commands. The items that GL owned go back to GL after the commands.
 * VGB_ITEM_DISCARD applies on the way to Vulkan, and VGB_ITEM_UNCHANGED applies on the way back. vgb takes the command
 * buffer back for later use, even if this call fails.
 *
 * Errors: INVALID_ARGUMENT if vgb has not lent you this command buffer; the errors of vgb_queue_submit.
 * Thread: GL, or any thread if no item has a GL name. */
VGB_API vgb_result vgb_commands_submit(vgb_bridge *bridge, VkCommandBuffer command_buffer, const vgb_item *items,
                                       uint32_t count);

#endif
