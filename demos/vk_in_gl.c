/* A Vulkan compute shader animates a fractal, and GL puts it on a lit object. */
#include "demo_shaders.h"
#include "gl_pass.h"
#include "gl_present.h"

#include <stdio.h>

enum {
    FRACTAL_SIZE = 384
};

static const struct demo demo = {.name = "vk-in-gl",
                                 .summary = "A Vulkan compute shader animates a fractal on a lit GL object.",
                                 .keys = "Drag: orbit   Scroll: zoom"};

int main(int argc, char **argv) {
    static struct app app;
    app_init(&app, &demo, argc, argv);
    (void)snprintf(app.status, sizeof app.status, "Vulkan computes the fractal, and GL draws with it");

    /* Interop: a bridge for the window's context, and one texture for both APIs. */
    vgb_bridge *bridge = NULL;
    vgb_image *fractal = NULL;
    const vgb_image_desc *const desc =
        VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = FRACTAL_SIZE, .height = FRACTAL_SIZE,
                 .usage = VK_IMAGE_USAGE_STORAGE_BIT);
    check(vgb_bridge_create(NULL, &bridge));
    check(vgb_image_create(bridge, desc, &fractal));
    check(vgb_to_gl(bridge, &(vgb_item){.image = fractal}, 1));
    vgb_pass *compute = NULL;
    check(vgb_pass_create(
        bridge, VGB_DESC(vgb_pass_desc, .code = fractal_comp.spirv, .code_size = fractal_comp.spirv_size), &compute));

    struct mesh cube_triangles = {0};
    struct mesh world_triangles = {0};
    add_rounded_cube(&cube_triangles, 1.35F);
    add_world(&world_triangles);
    const struct gl_mesh cube = gl_mesh_create(cube_triangles);
    const struct gl_mesh world = gl_mesh_create(world_triangles);
    const struct gl_pass cube_pass = gl_pass_create(
        &(const struct gl_pass_desc){.vertex = &cube_vert, .fragment = &cube_frag, .clears = true, .is_smooth = true});
    const struct gl_pass world_pass =
        gl_pass_create(&(const struct gl_pass_desc){.vertex = &scene_vert, .fragment = &unshadowed_frag});

    while (app_next_frame(&app, bridge)) {
        const struct scene scene = scene_of(&app);
        /* Interop: the pass takes the texture from GL, and gives it back. */
        check(vgb_pass_run(compute, VGB_DESC(vgb_pass_args, .target = fractal, .constants = &scene.time,
                                             .constants_size = sizeof scene.time)));

        glViewport(0, 0, (GLsizei)app.width, (GLsizei)app.height);
        gl_pass_draw(&cube_pass, &scene, fractal, &cube);
        gl_pass_draw(&world_pass, &scene, NULL, &world);
        gl_present(&app, NULL, VGB_ORIGIN_BOTTOM_LEFT);
    }

    vgb_bridge_destroy(bridge);
    app_finish(&app);
    return 0;
}
