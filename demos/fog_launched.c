/* fog.c again, but the program keeps its own GL window and its own swap. It adds its pass only under vgb-run:
 *
 *     vgb-run vgb-demo-fog-launched */
#include "demo_shaders.h"
#include "fatal.h"
#include "temple_scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <GLFW/glfw3.h>
#include <vgb/vgb.h>

struct fog {
    GLuint cloud_texture;
    vgb_image *clouds;
    vgb_pass *pass;
};

static void create_fog(struct fog *fog, vgb_bridge *bridge) {
    check(vgb_image_adopt(bridge, VGB_DESC(vgb_adopt_desc, .name = fog->cloud_texture), &fog->clouds));
    const vgb_pass_desc *const shader =
        VGB_DESC(vgb_pass_desc, .flags = VGB_PASS_BLEND, .code = fog_frag.spirv, .code_size = fog_frag.spirv_size);
    check(vgb_pass_create(bridge, shader, &fog->pass));
}

static void draw_fog(struct fog *fog, const struct temple_view *view) {
    vgb_presenter *presenter = NULL;
    vgb_presenter_frame frame = VGB_PRESENTER_FRAME_INIT;
    if (vgb_presenter_from_launcher(&presenter, &frame) != VGB_OK)
        return; /* The program runs on plain GL. */
    if (!fog->pass)
        create_fog(fog, vgb_presenter_get_info(presenter)->bridge);
    check(vgb_pass_run(fog->pass,
                       VGB_DESC(vgb_pass_args, .target = frame.color, .inputs = {frame.depth_stencil, fog->clouds},
                                .constants = view, .constants_size = sizeof *view)));
}

int main(int argc, char **argv) {
    const int is_still = argc == 2 && strcmp(argv[1], "--still") == 0;
    if (argc > 1 && !is_still) {
        printf("usage: vgb-run %s [--still]\nEsc quits.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    GLFWwindow *const window = glfwInit() ? glfwCreateWindow(800, 450, "vgb temple", NULL, NULL) : NULL;
    if (!window) {
        (void)fprintf(stderr, "%s: cannot open a window\n", argv[0]);
        return EXIT_FAILURE;
    }
    glfwSetInputMode(window, GLFW_STICKY_KEYS, GLFW_TRUE);
    glfwMakeContextCurrent(window);
    struct fog fog = {.cloud_texture = temple_init()};
    while (!glfwWindowShouldClose(window) && glfwGetKey(window, GLFW_KEY_ESCAPE) != GLFW_PRESS) {
        int width = 0, height = 0;
        glfwGetFramebufferSize(window, &width, &height);
        const struct temple_view view = temple_view_at(width, height, is_still ? 0 : glfwGetTime());
        temple_draw_world(width, height, &view);
        draw_fog(&fog, &view);
        temple_draw_hud(width, height);
        glfwSwapBuffers(window);
        (is_still ? glfwWaitEvents : glfwPollEvents)();
    }
    glfwTerminate();
    return EXIT_SUCCESS;
}
