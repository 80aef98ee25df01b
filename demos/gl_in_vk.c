/* A fixed-function GL scene, post-processed and presented by Vulkan. */
#include "demo_shaders.h"
#include "legacy_scene.h"
#include "swapchain.h"
#include "vk_pass.h"

#include <stdio.h>

static const struct demo demo = {.name = "gl-in-vk",
                                 .summary = "A fixed-function GL scene, post-processed and presented by Vulkan.",
                                 .keys = "P: effect   Drag: orbit   Scroll: zoom",
                                 .presents_with_vulkan = true};

struct targets {
    vgb_image *shared; /* GL draws into it, and Vulkan samples it */
    GLuint framebuffer;
    GLuint depth;
    struct plain_image finished;
};

static void resize(struct targets *targets, const struct app *app, struct vk_kit *kit, struct vk_pass *post) {
    vk_wait(kit);
    glDeleteFramebuffers(1, &targets->framebuffer);
    remake_image(kit->bridge, &targets->shared, VK_FORMAT_R8G8B8A8_UNORM, app->width, app->height);
    targets->framebuffer = gl_framebuffer(targets->shared, NULL);
    glBindRenderbuffer(GL_RENDERBUFFER, targets->depth);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, (GLsizei)app->width, (GLsizei)app->height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, targets->depth);

    plain_image_destroy(kit, &targets->finished);
    targets->finished = plain_image_create(kit, app->width, app->height);
    vk_pass_set_image(post, 1, targets->shared);
    vk_pass_set_target(post, targets->finished.handle, VK_NULL_HANDLE, app->width, app->height);
}

int main(int argc, char **argv) {
    static struct app app;
    app_init(&app, &demo, argc, argv);
    (void)snprintf(app.status, sizeof app.status, "GL 1.1 draws; Vulkan post-processes and presents");

    /* Interop: the window is Vulkan's, so GL gets a context without one. */
    const vgb_headless_desc old_style = {.struct_size = sizeof old_style, .profile = VGB_GL_COMPATIBILITY};
    const vgb_bridge_desc presenting = bridge_desc_for_presenting();
    vgb_headless *context = NULL;
    vgb_bridge *bridge = NULL;
    check(vgb_headless_create(&old_style, &context));
    check(vgb_bridge_create(&presenting, &bridge));

    struct vk_kit kit;
    struct swapchain swapchain;
    struct vk_pass post;
    struct targets targets = {0};
    vk_kit_init(&kit, bridge);
    swapchain_init(&swapchain, &app, &kit);
    vk_pass_init(&post, &kit,
                 &(const struct vk_pass_desc){.vertex = &fullscreen_vert,
                                              .fragment = &television_frag,
                                              .color_format = VK_FORMAT_R8G8B8A8_UNORM,
                                              .uniform_size = sizeof(struct scene),
                                              .bindings = "t"});
    glGenRenderbuffers(1, &targets.depth);
    legacy_scene_init();

    for (bool has_effect = true; app_next_frame(&app, bridge);) {
        if (app.is_resized)
            resize(&targets, &app, &kit, &post);
        struct scene scene = scene_of(&app);
        has_effect ^= app.was_pressed[GLFW_KEY_P];
        scene.effect = has_effect;

        /* Interop */
        check(vgb_to_gl(bridge, &(const vgb_item){.image = targets.shared, .flags = VGB_ITEM_DISCARD}, 1));
        legacy_scene_draw(&scene);
        check(vgb_to_vulkan(bridge, &(const vgb_item){.image = targets.shared}, 1));

        vk_pass_draw(&post, vk_begin(&kit), &scene, VK_NULL_HANDLE, 3);
        vk_submit(&kit);
        swapchain_present(&swapchain, targets.finished.handle);
    }

    swapchain_finish(&swapchain);
    vk_pass_finish(&post);
    plain_image_destroy(&kit, &targets.finished);
    vk_kit_finish(&kit);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(context);
    app_finish(&app);
    return 0;
}
