/* A fixed-function GL scene, post-processed and presented by Vulkan. */
#include "demo_shaders.h"
#include "legacy_scene.h"
#include "vk_present.h"

#include <stdio.h>

static const struct demo demo = {.name = "gl-in-vk",
                                 .summary = "A fixed-function GL scene, post-processed and presented by Vulkan.",
                                 .keys = "P: effect   Drag: orbit   Scroll: zoom",
                                 .presents_with_vulkan = true};

struct effect {
    vgb_pass *pass;
    vgb_image *picture;
    float strength;
};

static void record_effect(void *user, VkCommandBuffer commands) {
    const struct effect *const effect = user;
    check(vgb_pass_record(effect->pass, commands,
                          VGB_DESC(vgb_pass_args, .target = effect->picture, .inputs = {effect->picture},
                                   .constants = &effect->strength, .constants_size = sizeof effect->strength)));
}

int main(int argc, char **argv) {
    static struct app app;
    app_init(&app, &demo, argc, argv);
    (void)snprintf(app.status, sizeof app.status, "GL 1.1 draws; Vulkan post-processes and presents");

    /* Interop: the window is Vulkan's, so the presenter makes a GL context without one, and a bridge for it. */
    vgb_presenter *presenter = NULL;
    const vgb_presenter_desc *const presenting =
        VGB_DESC(vgb_presenter_desc, .source = VGB_SOURCE_SHARED_FRAMEBUFFER, .screen_usage = DEMO_SCREEN_USAGE);
    check(vgb_glfw_presenter_create(NULL, app.window, presenting, &presenter));
    vgb_bridge *const bridge = vgb_presenter_get_info(presenter)->bridge;

    struct vk_kit kit;
    struct overlay overlay;
    struct effect effect = {0};
    vk_kit_init(&kit, bridge);
    overlay_init(&overlay, &app, &kit);
    check(vgb_pass_create(
        bridge, VGB_DESC(vgb_pass_desc, .code = television_frag.spirv, .code_size = television_frag.spirv_size),
        &effect.pass));
    legacy_scene_init();

    for (bool has_effect = true; app_next_frame(&app, bridge);) {
        const struct scene scene = scene_of(&app);
        has_effect ^= app.was_pressed[GLFW_KEY_P];

        /* Interop */
        vgb_presenter_frame frame = VGB_PRESENTER_FRAME_INIT;
        check(vgb_presenter_begin(presenter, (int32_t)app.width, (int32_t)app.height, &frame));
        glViewport(0, 0, (GLsizei)frame.width, (GLsizei)frame.height);
        legacy_scene_draw(&scene);

        effect.picture = frame.color;
        effect.strength = has_effect;
        vgb_present_desc picture = VGB_PRESENT_DESC_INIT;
        picture.record_passes = record_effect;
        picture.user = &effect;
        vk_present(presenter, &overlay, picture);
    }

    check(vgb_bridge_finish(bridge));
    overlay_finish(&overlay);
    vk_kit_finish(&kit);
    vgb_presenter_destroy(presenter);
    app_finish(&app);
    return 0;
}
