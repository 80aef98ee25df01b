/* Which side owns a resource, and which contexts use it. docs/maintainers/architecture.md draws the states. */
#ifndef VGB_CORE_OWNERSHIP_H
#define VGB_CORE_OWNERSHIP_H

#include "base/list.h"

#include <vgb/handoff.h>

struct context;
struct resource;

enum owner {
    OWNER_VULKAN,
    OWNER_GL,
    OWNER_OUTSIDE,
    OWNER_TOWARD_GL,
    OWNER_TOWARD_VULKAN
};

#define OWNER_BIT(owner) (1U << (owner))
#define WITH_GL (OWNER_BIT(OWNER_GL) | OWNER_BIT(OWNER_TOWARD_GL))

struct ownership {
    enum owner owner;
    VkImageLayout layout;         /* in which Vulkan last received it */
    VkImageLayout outside_layout; /* in which the outside will hand it over */
    bool is_discarded;            /* on its way, in either direction */
    bool is_unchanged;            /* toward GL */
    struct signal *signal;        /* that brings it, toward GL */
    uint64_t context;             /* with GL or toward Vulkan, the id of the context that made the hand-off, or 0 */
    uint64_t ticket;              /* with GL, the submit that any other context has yet to wait for; 0 if the CPU has */
};

/* One context's use of a resource. The use ends when the queue is ordered after the context's release. */
struct context_use {
    struct context_use *next; /* of the same resource */
    uint64_t context;         /* its id; 0 if this entry is free */
    struct signal *release;   /* NULL until the context has released the resource */
    struct link link;         /* in release->uses */
};

static inline void end_use(struct context_use *use) {
    list_unlink(&use->link);
    use->context = 0;
    use->release = NULL;
}

/* These need the bridge's lock. */
void vgb__trace_owner(const struct resource *resource, enum owner to);
vgb_result vgb__find_or_add_use(struct resource *resource, const struct context *context, struct context_use **out);

/* No batch will ask for this release's signal on this resource's account. */
void vgb__drop_release(vgb_bridge *bridge, struct context_use *use);

/* For hand-offs in which Vulkan has no part: to this context, or with NULL to the outside. Takes the lock. */
vgb_result vgb__reassign(vgb_bridge *bridge, const vgb_item *items, uint32_t count, const struct context *context);

/* Of a resource that the ownership checker watches. */
static inline bool owner_leaves_poison_in_vulkan(enum owner owner) {
    return owner != OWNER_VULKAN && owner != OWNER_OUTSIDE;
}

#endif
