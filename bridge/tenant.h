/* The little that a layer built on the public API, such as streams, needs beyond it. */
#ifndef VGB_TENANT_H
#define VGB_TENANT_H

#include "base/list.h"
#include "base/log.h"

/* Something that uses a bridge, and so must go before it does. */
struct tenant {
    struct link link;
    void (*evict)(struct tenant *tenant); /* must remove the tenant */
};

void vgb__add_tenant(vgb_bridge *bridge, struct tenant *tenant);
void vgb__remove_tenant(vgb_bridge *bridge, struct tenant *tenant);
void vgb__evict_tenants(vgb_bridge *bridge);

/* The app will see this image, but its calls to destroy it are ignored. */
void vgb__lend_image(vgb_image *image);
void vgb__destroy_lent_image(vgb_image *image, bool wait);

const struct logger *vgb__bridge_logger(const vgb_bridge *bridge);

#endif
