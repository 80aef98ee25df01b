#include "effects.h"

#include "effect_files.h"
#include "effect_interface.h"
#include "settings.h"

#include <pthread.h>
#include <time.h>
#include <vgb/image.h>

static struct timespec start;

static void start_clock(void) {
    clock_gettime(CLOCK_MONOTONIC, &start);
}

static float seconds_since_first_frame(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct timespec now;
    pthread_once(&once, start_clock);
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (float)((double)(now.tv_sec - start.tv_sec) + (double)(now.tv_nsec - start.tv_nsec) * 1e-9);
}

void update_effects(struct effects *effects, vgb_bridge *bridge) {
    for (unsigned i = 0; i < settings()->effect_count; i++)
        update_effect(i, bridge, &effects->passes[i], &effects->versions[i]);
}

static bool needs_depth(const vgb_pass *pass) {
    return pass && (vgb_pass_get_info(pass)->input_mask & 1U << EFFECT_DEPTH);
}

bool effects_need_depth(const struct effects *effects) {
    for (unsigned i = 0; i < settings()->effect_count; i++)
        if (needs_depth(effects->passes[i]))
            return true;
    return false;
}

void record_effects(struct effects *effects, VkCommandBuffer commands, vgb_image *color, vgb_image *depth) {
    const vgb_image_desc *const size = vgb_image_get_desc(color);
    const struct effect_constants constants = {(float)size->width, (float)size->height, seconds_since_first_frame()};
    const vgb_pass_args *const args =
        VGB_DESC(vgb_pass_args, .target = color, .inputs = {[EFFECT_COLOR] = color, [EFFECT_DEPTH] = depth},
                 .constants = &constants, .constants_size = sizeof constants);
    for (unsigned i = 0; i < settings()->effect_count; i++) {
        const bool has_failed = effects->passes[i] && vgb_pass_record(effects->passes[i], commands, args) != VGB_OK;
        if (has_failed && !effects->has_failed[i])
            report_shortfall(settings()->effects[i],
                             needs_depth(effects->passes[i]) && !depth
                                 ? "this effect is left out, since it reads depth and the window has no depth to share"
                                 : vgb_last_error());
        effects->has_failed[i] = has_failed;
    }
}

void close_effects(struct effects *effects) {
    for (unsigned i = 0; i < MAX_EFFECTS; i++)
        vgb_pass_destroy(effects->passes[i]);
    *effects = (struct effects){0};
}
