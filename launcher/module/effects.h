/* The passes that --effect runs over one window's frames. */
#ifndef LAUNCHER_EFFECTS_H
#define LAUNCHER_EFFECTS_H

#include "variables.h"

#include <stdbool.h>
#include <vgb/pass.h>

struct effects {
    vgb_pass *passes[MAX_EFFECTS]; /* NULL for an effect that is left out */
    unsigned versions[MAX_EFFECTS];
    bool has_failed[MAX_EFFECTS]; /* and has been reported */
};

void update_effects(struct effects *effects, vgb_bridge *bridge);
bool effects_need_depth(const struct effects *effects);

/* depth may be NULL. */
void record_effects(struct effects *effects, VkCommandBuffer commands, vgb_image *color, vgb_image *depth);

void close_effects(struct effects *effects);

#endif
