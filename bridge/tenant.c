#include "tenant.h"

#include "resource.h"
#include "vulkan/queue.h"

void vgb__add_tenant(vgb_bridge *bridge, struct tenant *tenant) {
    list_init(&tenant->link);
    lock_state(&bridge->pair.vk);
    list_move_to_end(&bridge->tenants, &tenant->link);
    unlock_state(&bridge->pair.vk);
}

void vgb__remove_tenant(vgb_bridge *bridge, struct tenant *tenant) {
    lock_state(&bridge->pair.vk);
    list_unlink(&tenant->link);
    unlock_state(&bridge->pair.vk);
}

void vgb__evict_tenants(vgb_bridge *bridge) {
    LIST_FOR_EACH (struct tenant, tenant, &bridge->tenants, link) {
        tenant->evict(tenant);
    }
}

void vgb__lend_image(vgb_image *image) {
    image->is_lent = true;
}

void vgb__destroy_lent_image(vgb_image *image, bool wait) {
    if (image)
        vgb__retire(&image->resource.object, wait);
}

const struct logger *vgb__bridge_logger(const vgb_bridge *bridge) {
    return &bridge->pair.logger;
}
