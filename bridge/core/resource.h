/* What images and buffers have in common. */
#ifndef VGB_CORE_RESOURCE_H
#define VGB_CORE_RESOURCE_H

#include "core/bridge_state.h"
#include "core/object.h"
#include "core/proxy.h"
#include "vulkan/views.h"

enum origin {
    ORIGIN_CREATED,
    ORIGIN_WRAPPED,
    ORIGIN_IMPORTED
};

/* Something that refers to a resource's Vulkan objects, and so must be freed before the resource is. */
struct reference {
    struct link link;                          /* in the resource's references */
    void (*drop)(struct reference *reference); /* is called with the bridge's lock, and must unlink the reference */
};

struct resource {
    struct object object;
    uint64_t id; /* never used again */
    bool is_image;
    bool keeps_name;          /* the app does, by VGB_ADOPT_KEEP_NAME */
    bool needs_video_handoff; /* it is out of date until its video frame's own hand-off has been made */
    enum origin origin;
    const struct memory_path *path;
    struct storage storage;
    VkImageAspectFlags aspects;
    uint32_t other_family; /* the queue family that has it while Vulkan does not */
    char *label;
    int imported_fd;              /* kept for a new context, since an import cannot be exported again; or -1 */
    struct staging check_staging; /* kept here to outlive a copy that a timeout left in flight */

    /* Under the bridge's lock. */
    struct ownership ownership;
    struct proxy *proxy;      /* NULL for most */
    struct context_use uses;  /* the first of a list */
    struct link name_link;    /* in the bridge's table of GL names */
    struct batch *open_batch; /* has moved it, and is not yet committed */
    uint32_t change_index;    /* in open_batch */
    uint32_t signal_index;    /* in ownership.signal->resources */
    uint64_t check_mark;
    struct views views;
    struct link references;
};

struct vgb_image {
    struct resource resource;
    vgb_image_desc desc;
    struct format gl_format;       /* what shape.format points to, if adoption kept a GL format of the app's */
    VkComponentMapping components; /* see vgb_image_components */
    bool is_lent;                  /* a stream's or a video frame's, which only that may destroy */
};

struct vgb_buffer {
    struct resource resource;
    vgb_buffer_desc desc;
};

static inline struct resource *resource_of(const vgb_item *item) {
    return item->image ? &item->image->resource : &item->buffer->resource;
}

static inline vgb_item item_of(struct resource *resource) {
    return resource->is_image ? (vgb_item){.image = CONTAINER_OF(resource, vgb_image, resource)}
                              : (vgb_item){.buffer = CONTAINER_OF(resource, vgb_buffer, resource)};
}

static inline struct viewed_image viewed(const vgb_image *image) {
    const struct storage *const storage = &image->resource.storage;
    return (struct viewed_image){storage->vk.image, &storage->shape, &storage->plan, image->components};
}

/* NULL if the object is a semaphore. */
static inline struct resource *as_resource(struct object *object) {
    return object->is_resource ? CONTAINER_OF(object, struct resource, object) : NULL;
}

/* Needs the bridge's lock. */
static inline void set_owner(const vgb_bridge *bridge, struct resource *resource, enum owner owner) {
    if (bridge->pair.logger.debug & DEBUG_TRACE)
        vgb__trace_owner(resource, owner);
    resource->ownership.owner = owner;
}

/* Needs the bridge's lock. Most resources have one context at a time. */
static inline vgb_result begin_use(struct resource *resource, const struct context *context, struct context_use **out) {
    *out = &resource->uses;
    if (resource->uses.context == context->id)
        return VGB_OK;
    if (resource->uses.context || resource->uses.next)
        return vgb__find_or_add_use(resource, context, out);
    resource->uses.context = context->id;
    return VGB_OK;
}

/* Needs the bridge's lock. The queue must be ordered after each release. */
static inline void end_all_uses(struct resource *resource) {
    for (struct context_use *use = &resource->uses; use; use = use->next)
        if (use->context)
            end_use(use);
}

/* Needs the bridge's lock, and lets go of it meanwhile. The other context's wait has a time limit, so this has none. */
static inline void wait_until_not_received(const struct resource *resource) {
    vgb_bridge *const bridge = resource->object.bridge;
    while (resource->ownership.signal && resource->ownership.signal->is_being_received)
        pthread_cond_wait(&bridge->signal_received, &bridge->lock);
}

/* The start of a call that creates something, on the GL thread if needs_gl. */
vgb_result vgb__begin_creation(vgb_bridge *bridge, bool needs_gl);

/* From here on, the resource is the bridge's, and a failure must retire it. */
vgb_result vgb__resource_init(struct resource *resource, vgb_bridge *bridge, const char *label);

/* Allocates and binds memory of our own, with slack bytes to spare. */
vgb_result vgb__resource_allocate(struct resource *resource, VkMemoryPropertyFlags required, VkDeviceSize slack);

/* Takes the app's memory, after checking that the handle fits it. */
vgb_result vgb__resource_wrap(struct resource *resource, const vgb_allocation *allocation, VkDeviceSize slack);

/* Makes GL's object, if with_gl, and labels both sides. fd is as for memory_path.attach. */
vgb_result vgb__resource_attach(struct resource *resource, bool with_gl, int fd);

#endif
