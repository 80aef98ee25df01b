/* Vulkan draws into a stream, and shows each frame in its own window too. It has no GL context. */
#include "demo_shaders.h"
#include "scene.h"
#include "vk_pass.h"
#include "vk_present.h"

#include <stdio.h>

static const struct demo demo = {.name = "send",
                                 .summary = "Publishes a Vulkan scene as a stream, for vgb-demo-receive.",
                                 .keys = "Drag: orbit   Scroll: zoom",
                                 .own_option = "--name",
                                 .own_help = "--name NAME            the stream's name (demo)",
                                 .own_default = "demo",
                                 .presents_with_vulkan = true};

struct painter {
    struct vk_kit kit;
    struct vk_pass pass;
    struct vk_mesh mesh;
    vgb_image *depth;
};

static void init_painter(struct painter *painter, vgb_bridge *bridge) {
    struct mesh mesh = {0};
    add_sculpture(&mesh);
    add_world(&mesh);
    vk_kit_init(&painter->kit, bridge);
    painter->mesh = vk_mesh_create(&painter->kit, mesh);
    vk_pass_init(&painter->pass, &painter->kit,
                 &(const struct vk_pass_desc){.vertex = &scene_vert,
                                              .fragment = &unshadowed_frag,
                                              .color_format = VK_FORMAT_R8G8B8A8_UNORM,
                                              .depth_format = pick_depth_format(bridge),
                                              .clears = true,
                                              .has_mesh = true,
                                              .keeps_y_up = true,
                                              .uniform_size = sizeof(struct scene)});
}

static void paint(struct painter *painter, const struct app *app, VkImage target) {
    const struct scene scene = scene_of(app);
    vk_wait(&painter->kit);
    if (app->is_resized)
        remake_image(painter->kit.bridge, &painter->depth, painter->pass.desc.depth_format, app->width, app->height);
    vk_pass_set_target(&painter->pass, target, vgb_image_vk(painter->depth), app->width, app->height);
    vk_pass_draw(&painter->pass, vk_begin(&painter->kit), &scene, painter->mesh.buffer.handle, painter->mesh.count);
    vk_submit(&painter->kit);
}

static void show(vgb_presenter *presenter, struct overlay *overlay, vgb_image *image) {
    const vgb_present_desc picture = {.struct_size = sizeof picture, .image = image};
    check(vgb_presenter_begin(presenter, (int32_t)overlay->app->width, (int32_t)overlay->app->height, NULL));
    vk_present(presenter, overlay, picture);
}

int main(int argc, char **argv) {
    static struct app app;
    app_init(&app, &demo, argc, argv);
    vgb_bridge *bridge = NULL;
    vgb_presenter *presenter = NULL;
    const vgb_bridge_desc vulkan = {.struct_size = sizeof vulkan, .flags = VGB_BRIDGE_VULKAN_ONLY | VGB_BRIDGE_PRESENT};
    const vgb_presenter_desc presenting = {.struct_size = sizeof presenting, .screen_usage = DEMO_SCREEN_USAGE};
    check(vgb_bridge_create(&vulkan, &bridge));
    check(vgb_glfw_presenter_create(bridge, app.window, &presenting, &presenter));

    /* Interop */
    vgb_image_desc image = VGB_IMAGE_DESC_INIT;
    image.format = VK_FORMAT_R8G8B8A8_UNORM;
    image.width = app.options.width;
    image.height = app.options.height;
    vgb_producer_desc stream = VGB_PRODUCER_DESC_INIT;
    stream.name = app.options.own_value;
    stream.side = VGB_SIDE_VULKAN;
    stream.mode = VGB_STREAM_LATEST;
    stream.image = &image;
    vgb_producer *producer = NULL;
    check(vgb_producer_create(bridge, &stream, &producer));

    struct painter painter = {0};
    struct overlay overlay;
    init_painter(&painter, bridge);
    overlay_init(&overlay, &app, &painter.kit);

    while (app_next_frame(&app, bridge)) {
        /* Interop */
        image.width = app.width;
        image.height = app.height;
        if (app.is_resized)
            check(vgb_producer_resize(producer, &image));
        vgb_frame frame = VGB_FRAME_INIT;
        check(vgb_producer_acquire(producer, 10000, &frame));
        paint(&painter, &app, vgb_image_vk(frame.image));
        show(presenter, &overlay, frame.image);
        check(vgb_producer_publish(producer, &frame));

        (void)snprintf(app.status, sizeof app.status, "Vulkan publishes '%s'    receivers: %u", stream.name,
                       vgb_producer_consumer_count(producer));
    }

    vgb_presenter_destroy(presenter);
    overlay_finish(&overlay);
    vk_pass_finish(&painter.pass);
    vgb_producer_destroy(producer);
    host_buffer_destroy(&painter.kit, &painter.mesh.buffer);
    vk_kit_finish(&painter.kit);
    vgb_bridge_destroy(bridge);
    app_finish(&app);
    return 0;
}
