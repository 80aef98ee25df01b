/* temple.c is a plain fixed-function GLFW program. fog.c is the same program, with fog from Vulkan under its HUD. */
#include "demo_shaders.h"
#include "fatal.h"
#include "temple_scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <vgb/glfw.h>

static void play(GLFWwindow *window, int is_still) {
    vgb_presenter *presenter = NULL;
    const vgb_presenter_desc *const presenting = VGB_DESC(vgb_presenter_desc, .flags = VGB_PRESENTER_SHARE_DEPTH);
    check(vgb_glfw_presenter_create(NULL, window, presenting, &presenter));
    const GLuint cloud_texture = temple_init();
    vgb_bridge *const bridge = vgb_presenter_get_info(presenter)->bridge;
    vgb_image *clouds = NULL;
    check(vgb_image_adopt(bridge, VGB_DESC(vgb_adopt_desc, .name = cloud_texture), &clouds));
    vgb_pass *fog = NULL;
    const vgb_pass_desc *const shader =
        VGB_DESC(vgb_pass_desc, .flags = VGB_PASS_BLEND, .code = fog_frag.spirv, .code_size = fog_frag.spirv_size);
    check(vgb_pass_create(bridge, shader, &fog));

    while (!glfwWindowShouldClose(window) && glfwGetKey(window, GLFW_KEY_ESCAPE) != GLFW_PRESS) {
        int width = 0, height = 0;
        glfwGetFramebufferSize(window, &width, &height);
        const struct temple_view view = temple_view_at(width, height, is_still ? 0 : glfwGetTime());
        vgb_presenter_frame frame = VGB_PRESENTER_FRAME_INIT;
        check(vgb_presenter_begin(presenter, width, height, &frame));
        temple_draw_world(width, height, &view);
        check(vgb_pass_run(fog, VGB_DESC(vgb_pass_args, .target = frame.color, .inputs = {frame.depth_stencil, clouds},
                                         .constants = &view, .constants_size = sizeof view)));
        temple_draw_hud(width, height);
        check(vgb_presenter_present(presenter, NULL));
        (is_still ? glfwWaitEvents : glfwPollEvents)();
    }
    vgb_presenter_destroy(presenter);
}

int main(int argc, char **argv) {
    if (argc > 2 || (argc == 2 && strcmp(argv[1], "--still") != 0)) {
        printf("usage: %s [--still]\nEsc quits.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    const int has_display = glfwInit();
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    GLFWwindow *const window = glfwCreateWindow(800, 450, "vgb temple", NULL, NULL);
    if (!window) {
        (void)fprintf(stderr, "%s: %s\n", argv[0], has_display ? "cannot open a window" : "there is no display");
        return EXIT_FAILURE;
    }
    glfwSetInputMode(window, GLFW_STICKY_KEYS, GLFW_TRUE);
    play(window, argc == 2);
    glfwTerminate();
    return EXIT_SUCCESS;
}
