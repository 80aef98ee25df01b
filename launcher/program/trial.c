#include "trial.h"

#include "effect_interface.h"

#include <vgb/vgb.h>

enum {
    SIDE = 8
};

static vgb_result create_image(vgb_bridge *bridge, VkFormat format, vgb_image **out) {
    return vgb_image_create(bridge, VGB_DESC(vgb_image_desc, .format = format, .width = SIDE, .height = SIDE), out);
}

const char *try_effect(const uint32_t *code, size_t size) {
    const struct effect_constants constants = {SIDE, SIDE, 0};
    vgb_pass_args args = {.struct_size = sizeof args, .constants = &constants, .constants_size = sizeof constants};
    vgb_bridge *bridge = NULL;
    vgb_pass *pass = NULL;
    const uint32_t flags = VGB_BRIDGE_VULKAN_ONLY | VGB_BRIDGE_ALLOW_COPY;
    /* To a shader, depth is one channel of floats. */
    if (vgb_bridge_create(VGB_DESC(vgb_bridge_desc, .flags = flags), &bridge) != VGB_OK ||
        create_image(bridge, VK_FORMAT_R8G8B8A8_UNORM, &args.target) != VGB_OK ||
        create_image(bridge, VK_FORMAT_R32_SFLOAT, &args.inputs[EFFECT_DEPTH]) != VGB_OK)
        return NULL;
    args.inputs[EFFECT_COLOR] = args.target;
    if (vgb_pass_create(bridge, VGB_DESC(vgb_pass_desc, .code = code, .code_size = size), &pass) != VGB_OK)
        return vgb_last_error();
    if (vgb_pass_get_info(pass)->input_mask >> (EFFECT_DEPTH + 1))
        return "an effect has only two samplers: the colour at binding 0, and the depth at binding 1";
    return vgb_pass_run(pass, &args) == VGB_OK && vgb_bridge_finish(bridge) == VGB_OK ? NULL : vgb_last_error();
}
