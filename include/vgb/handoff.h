/* A hand-off gives images and buffers from one side to the other side.
 *
 * Each resource has one owner at a time, and only the owner may use the resource. VGB_DEBUG=ownership finds the places
 * where the other side uses it. One hand-off moves any number of resources, and synchronises the sides once.
 *
 * A hand-off orders only the commands of the GL context that makes it. Since 1.1, several contexts can use one
 * resource. Each context calls vgb_to_gl or vgb_gl_acquire before its use, and vgb_gl_release after its use. When a
 * second context acquires a resource, the bridge submits to its queue. */
#ifndef VGB_HANDOFF_H
#define VGB_HANDOFF_H

#include <vgb/common.h>

/* The flags of a vgb_item. */
enum vgb_item_flags {
    /* The side that receives the resource does not need its contents. */
    VGB_ITEM_DISCARD = 1 << 0,
    /* In a hand-off to GL, promises that Vulkan has only read the resource since GL released it. vgb then does not copy
     * a presenter's frame back, which saves time and keeps the value of each sample. Since 1.2. */
    VGB_ITEM_UNCHANGED = 1 << 1,
};

/* An item names one resource in a hand-off. Set either image or buffer. */
typedef struct vgb_item {
    vgb_image *image;   /* The image to hand off, or NULL. */
    vgb_buffer *buffer; /* The buffer to hand off, or NULL. */
    /* When Vulkan receives the image, this is the layout that you want. When Vulkan gives the image away, this is the
     * layout in which you left the whole image.
     *
     * vgb remembers the layout. Zero means the layout in which Vulkan last received the image. That is
     * VK_IMAGE_LAYOUT_GENERAL at first, but after you have asked for another layout once, zero means that layout. */
    VkImageLayout layout;
    uint32_t flags;   /* Any of vgb_item_flags. */
    const void *next; /* Must be NULL. Items come in arrays, so later releases can extend an item only here. */
} vgb_item;

/* Hands resources to GL. The GL commands that you issue after this call see all the work that you submitted to the
 * bridge's queue before it. The call skips the items that GL owns already.
 *
 * If Vulkan has released the items but GL fails to acquire them, the items stay between the two sides. Call vgb_to_gl
 * again, or call vgb_to_vulkan.
 *
 * Errors: WRONG_CONTEXT; WRONG_STATE; TIMEOUT.
 * Thread: GL. */
VGB_API vgb_result vgb_to_gl(vgb_bridge *bridge, const vgb_item *items, uint32_t count);

/* Hands resources to Vulkan. The work that you submit to the bridge's queue after this call sees all the GL commands
 * that you issued before it. An item that Vulkan owns already causes no wait. Such an item only changes its layout, if
 * you ask for another layout.
 *
 * Errors: the errors of vgb_to_gl.
 * Thread: GL. */
VGB_API vgb_result vgb_to_vulkan(vgb_bridge *bridge, const vgb_item *items, uint32_t count);

/* Collects what your own vkQueueSubmit must add for hand-offs.
 *
 * A hand-off has two halves: one side releases the resource, and then the other side acquires it. An engine that has
 * its own submits or threads can make each half separately:
 *
 *     Vulkan thread                              GL thread
 *     vgb_vulkan_acquire(..., cmd, &submit)
 *     record work
 *     vgb_vulkan_release(..., cmd, &submit)
 *     vkQueueSubmit, with submit's semaphores
 *     vgb_submit_commit              ------>     vgb_gl_acquire
 *                                                draw
 *     (the next frame)               <------     vgb_gl_release
 *
 * One vgb_submit serves one vkQueueSubmit on the bridge's queue, with any number of halves. It is open from its first
 * half until you commit or cancel it.
 *
 * Lifetime: the arrays last until the next call that is given this vgb_submit. */
typedef struct vgb_submit {
    uint32_t struct_size;
    uint32_t wait_count;                     /* The length of waits and of wait_stages. */
    const VkSemaphore *waits;                /* The semaphores that your submit must wait for. */
    const VkPipelineStageFlags *wait_stages; /* The stages that wait for each of those semaphores. */
    const VkSemaphore *signals;              /* The semaphores that your submit must signal. */
    uint32_t signal_count;                   /* The length of signals. */
    uint32_t reserved;
    /* A fence that the bridge wants signalled, or VK_NULL_HANDLE. Give it to vkQueueSubmit, unless you need to give a
     * fence of your own. */
    VkFence fence;
    void *internal; /* This field is vgb's. Do not change it. */
} vgb_submit;
#define VGB_SUBMIT_INIT VGB_INIT(vgb_submit)

/* Acquires resources for Vulkan. The call records barriers into command_buffer, which must be outside any render pass,
 * and adds to submit.
 *
 * Errors: WRONG_STATE if GL has not released an item; WRONG_STATE if another open vgb_submit has the item, or has an
 * item that GL released in the same call.
 * Thread: any. */
VGB_API vgb_result vgb_vulkan_acquire(vgb_bridge *bridge, const vgb_item *items, uint32_t count,
                                      VkCommandBuffer command_buffer, vgb_submit *submit);

/* Releases resources from Vulkan, so that GL can acquire them. The call records barriers into command_buffer, which
 * must be outside any render pass, and adds to submit.
 *
 * Errors: WRONG_STATE if another open vgb_submit has the item.
 * Thread: any. */
VGB_API vgb_result vgb_vulkan_release(vgb_bridge *bridge, const vgb_item *items, uint32_t count,
                                      VkCommandBuffer command_buffer, vgb_submit *submit);

/* Tells the bridge that your vkQueueSubmit has succeeded. fence_used is the fence that you gave to it, if any.
 *
 * If the bridge needs a fence and you did not use submit->fence, the bridge adds an empty submit. After this call, you
 * can use submit again. If this call fails, repeat it.
 *
 * Errors: WRONG_STATE if the ownership checker finds that Vulkan wrote to a resource before acquiring it.
 * Thread: any. */
VGB_API vgb_result vgb_submit_commit(vgb_bridge *bridge, vgb_submit *submit, VkFence fence_used);

/* Undoes the halves in submit. Call this if their command buffers will never run.
 *
 * Thread: any. */
VGB_API void vgb_submit_cancel(vgb_bridge *bridge, vgb_submit *submit);

/* Acquires resources for the current GL context. The call skips the items that this context has already. On the host
 * sync path, it waits for Vulkan.
 *
 * Errors: WRONG_CONTEXT; TIMEOUT; WRONG_STATE if Vulkan's release of an item has not been committed.
 * Thread: GL. */
VGB_API vgb_result vgb_gl_acquire(vgb_bridge *bridge, const vgb_item *items, uint32_t count);

/* Releases resources from the current GL context, so that Vulkan can acquire them. On the host sync path, the call
 * waits for GL. It skips the items that have been released already. Since 1.2, it also skips images that are for
 * Vulkan only.
 *
 * Errors: the errors of vgb_gl_acquire.
 * Thread: GL. */
VGB_API vgb_result vgb_gl_release(vgb_bridge *bridge, const vgb_item *items, uint32_t count);

#endif
