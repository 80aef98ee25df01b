/* One call that submits your Vulkan commands together with their hand-offs, in one vkQueueSubmit.
 *
 * Since 1.1. */
#ifndef VGB_SUBMIT_H
#define VGB_SUBMIT_H

#include <vgb/external.h>
#include <vgb/handoff.h>

/* The flags of a vgb_queue_submit_desc. */
enum vgb_queue_submit_flags {
    /* Makes only Vulkan's halves of the hand-offs, so the call works on any thread. The GL thread must call
     * vgb_gl_release before this call, and vgb_gl_acquire after this call. */
    VGB_SUBMIT_VULKAN_HALVES = 1 << 0,
};

/* Names one of your semaphores, for a submit to wait for or to signal. */
typedef struct vgb_semaphore_use {
    VkSemaphore semaphore;       /* A binary semaphore or a timeline semaphore. */
    uint64_t value;              /* The value of a timeline semaphore. */
    VkPipelineStageFlags stages; /* The stages that wait. By default, all commands wait. */
    uint32_t reserved;
} vgb_semaphore_use;

/* Describes a submit. The queue waits, acquires, runs the command buffers, releases and signals, in that order. Any of
 * these parts may be empty. */
typedef struct vgb_queue_submit_desc {
    uint32_t struct_size;
    uint32_t flags; /* Any of vgb_queue_submit_flags. */

    uint32_t wait_count;           /* The length of waits. */
    uint32_t acquire_count;        /* The length of acquires. */
    uint32_t command_buffer_count; /* The length of command_buffers. */
    uint32_t release_count;        /* The length of releases. */
    uint32_t signal_count;         /* The length of signals. */
    uint32_t reserved;

    const vgb_semaphore_use *waits;         /* The semaphores to wait for. */
    const vgb_item *acquires;               /* The items to hand to Vulkan, as vgb_to_vulkan does. */
    const VkCommandBuffer *command_buffers; /* Your commands. */
    const vgb_item *releases;               /* The items to hand to GL, as vgb_to_gl does. They may be acquires too. */
    const vgb_semaphore_use *signals;       /* The semaphores to signal. */

    VkFence fence; /* A fence to signal, or VK_NULL_HANDLE. */
    /* If not NULL, this receives a ticket for vgb_ticket_wait, or 0 if the call fails before it submits. */
    vgb_ticket *ticket;
} vgb_queue_submit_desc;
#define VGB_QUEUE_SUBMIT_DESC_INIT VGB_INIT(vgb_queue_submit_desc)

/* Submits to the bridge's queue, and holds the queue's lock meanwhile.
 *
 * To bring work from another queue to GL, wait here for that queue's semaphore. If that queue is of another family, one
 * of the command buffers here must also acquire the resource from that family.
 *
 * Vulkan forbids a wait for a binary semaphore that depends on work that is not yet submitted. So if the desc has
 * releases, submit the signal for each timeline wait before this call.
 *
 * The bridge adds an empty submit if it needs a fence of its own in addition to the desc's fence. That happens for a
 * ticket, on the host sync path with VGB_SUBMIT_VULKAN_HALVES, and now and then while nothing is released.
 *
 * If only GL's final acquire fails, your commands have still been submitted, and the message says so. The items then
 * stay between the two sides, as after a failure of vgb_to_gl.
 *
 * Errors: WRONG_CONTEXT; WRONG_STATE; TIMEOUT.
 * Thread: GL. Any thread will do with VGB_SUBMIT_VULKAN_HALVES, or if no item has a GL name.
 * Lifetime: the bridge does not keep desc.
 * Since 1.1. */
VGB_API vgb_result vgb_queue_submit(vgb_bridge *bridge, const vgb_queue_submit_desc *desc);

#endif
