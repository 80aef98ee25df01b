#include "core/context_change.h"

#include "core/drain.h"
#include "core/gl_name.h"
#include "core/handoff.h"
#include "gl/limits.h"
#include "gl/mutable_texture.h"
#include "memory/watch.h"

/* A resource with a GL name, and the object that it will have in the new context. */
struct replacement {
    struct resource *resource;
    struct gl_object gl;
};

struct context_change {
    struct gl old_gl;
    struct quirks old_quirks;
    ARRAY_OF(struct replacement) replacements;
    ARRAY_OF(vgb_item) gl_items;
};

static vgb_result check_paths(const vgb_bridge *bridge) {
    const struct pair *const pair = &bridge->pair;
    vgb_result result = bridge->memory->check(pair);
    if (result == VGB_OK)
        result = bridge->sync->check(pair);
    if (result == VGB_OK && pair->vk.device)
        result = vgb__check_paths_are_safe(pair, bridge->memory, bridge->sync);
    if (result == VGB_OK)
        return VGB_OK;
    return FAIL(result, "%s, so this context cannot take over the bridge's paths, %s and %s; create a new bridge",
                vgb_last_error(), bridge->memory->name, bridge->sync->name);
}

/* Attaches a copy of the storage, and keeps only GL's object of it. */
static vgb_result make_replacement(struct pair *pair, struct replacement *replacement) {
    const struct resource *const resource = replacement->resource;
    struct storage copy = resource->storage;
    copy.gl = (struct gl_object){0};
    copy.staging = (struct staging){0};
    copy.repacked = NULL;
    for (uint32_t i = 0; i < copy.dma_buf.plane_count; i++)
        copy.dma_buf.planes[i].fd = resource->imported_fd;
    TRY(resource->path->check(pair));
    if (copy.shape.format)
        TRY(vgb__gl_check_shape(&pair->gl, &copy.shape));
    const vgb_result result = resource->path->attach(pair, &copy, resource->imported_fd);
    replacement->gl = copy.gl;
    vgb__vk_staging_finish(&pair->vk, &copy.staging);
    free(copy.repacked);
    TRY(result);
    vgb__gl_label(&pair->gl, &replacement->gl, resource->label);
    if (resource->storage.gl.has_fingerprint)
        vgb__gl_take_fingerprint(&pair->gl, &pair->logger, &replacement->gl);
    if (resource->is_image)
        vgb__gl_hide_added_channels(&replacement->gl,
                                    CONTAINER_OF(replacement->resource, vgb_image, resource)->components);
    return VGB_OK;
}

static vgb_result prepare(vgb_bridge *bridge, struct context_change *plan) {
    struct pair *const pair = &bridge->pair;
    TRY(vgb__gl_init(&pair->gl, &pair->logger));
    TRY(vgb__gl_start_using(&pair->gl));
    TRY(vgb__find_quirks(&pair->quirks, &pair->gl, &pair->vk.physical));
    TRY(check_paths(bridge));
    LIST_FOR_EACH (struct object, object, &bridge->objects, link) {
        struct resource *const resource = as_resource(object);
        if (!resource || !object->is_in_gl || object->is_retired)
            continue;
        TRY(RESERVE(plan->replacements, plan->replacements.count + 1));
        struct replacement *const replacement = &plan->replacements.at[plan->replacements.count++];
        *replacement = (struct replacement){.resource = resource};
        TRY(make_replacement(pair, replacement));
    }
    return RESERVE(plan->gl_items, plan->replacements.count);
}

static void undo(vgb_bridge *bridge, struct context_change *plan) {
    struct pair *const pair = &bridge->pair;
    for (uint32_t i = 0; i < plan->replacements.count; i++)
        vgb__gl_delete(&pair->gl, &plan->replacements.at[i].gl);
    vgb__gl_finish_using(&pair->gl);
    pair->gl = plan->old_gl;
    pair->quirks = plan->old_quirks;
}

/* Now, while no new one can have the address of one that eglTerminate has freed. Their textures need them no more. */
static void destroy_egl_images(vgb_bridge *bridge) {
    LIST_FOR_EACH (struct object, object, &bridge->objects, link) {
        struct resource *const resource = as_resource(object);
        if (resource && resource->storage.gl.egl_image) {
            eglDestroyImageKHR(bridge->pair.gl.display, resource->storage.gl.egl_image);
            resource->storage.gl.egl_image = EGL_NO_IMAGE_KHR;
        }
    }
}

/* As if the old context had released it. The new one learns its layout, or gets its copy, from a hand-off. */
static void take_from_gl(struct context_change *plan, struct resource *resource) {
    struct ownership *const ownership = &resource->ownership;
    if (ownership->owner != OWNER_GL && ownership->owner != OWNER_TOWARD_GL)
        return;
    plan->gl_items.at[plan->gl_items.count++] = item_of(resource);
    set_owner(resource->object.bridge, resource, OWNER_TOWARD_VULKAN);
    /* A copy is still in Vulkan's memory, unless the ownership checker has poisoned that. */
    ownership->is_discarded = resource->storage.staging.buffer && !resource->storage.watch;
}

/* Its names, fences and contexts are of the share group that the bridge has left. */
static void forget_gl(struct object *object) {
    struct resource *const resource = as_resource(object);
    if (resource) {
        resource->storage.gl = (struct gl_object){0};
        resource->ownership.context = resource->ownership.ticket = 0;
        resource->ownership.signal = NULL;
        resource->proxy = NULL; /* it copies in a context that the bridge has left */
        end_all_uses(resource);
    } else {
        vgb_semaphore *const semaphore = CONTAINER_OF(object, vgb_semaphore, object);
        semaphore->gl_signal_name = semaphore->gl_wait_name = 0;
    }
    if (!object->is_retired)
        return;
    object->is_in_gl = false;
    object->fence = NULL;
    vgb__set_awaits_name(object, false);
    list_move_to_end(&object->bridge->retired[AWAITS_TICKET], &object->retired_link);
}

static void commit(vgb_bridge *bridge, struct context_change *plan) {
    lock_bridge(bridge);
    LIST_FOR_EACH (struct object, object, &bridge->objects, link) {
        forget_gl(object);
    }
    for (uint32_t i = 0; i < plan->replacements.count; i++) {
        struct resource *const resource = plan->replacements.at[i].resource;
        resource->storage.gl = plan->replacements.at[i].gl;
        vgb__file_under_gl_name(resource);
        vgb__watch_forget_gl(&resource->storage);
        if (bridge->pair.vk.device)
            take_from_gl(plan, resource);
    }
    vgb__free_all_signals(bridge, false);
    vgb__free_contexts(bridge, false);
    unlock_bridge(bridge);
}

static vgb_result give_back_to_gl(vgb_bridge *bridge, const struct context_change *plan) {
    if (!plan->gl_items.count)
        return VGB_OK;
    const vgb_result result = vgb__to_gl(bridge, plan->gl_items.at, plan->gl_items.count);
    return result == VGB_OK
               ? VGB_OK
               : FAIL(result, "%s; the bridge has moved, and GL's items need vgb_to_gl again", vgb_last_error());
}

vgb_result vgb__move_to_current_context(vgb_bridge *bridge, bool *has_moved) {
    if (!list_is_empty(&bridge->open_batches))
        return FAIL(VGB_ERROR_WRONG_STATE, "a vgb_submit is still open; commit or cancel it first");
    if (bridge->pair.vk.device)
        TRY(vgb__drain_vulkan(bridge));
    destroy_egl_images(bridge);
    struct context_change plan = {.old_gl = bridge->pair.gl, .old_quirks = bridge->pair.quirks};
    vgb_result result = prepare(bridge, &plan);
    *has_moved = result == VGB_OK;
    if (*has_moved) {
        commit(bridge, &plan);
        result = give_back_to_gl(bridge, &plan);
    } else {
        undo(bridge, &plan);
    }
    free(plan.replacements.at);
    free(plan.gl_items.at);
    return result;
}
