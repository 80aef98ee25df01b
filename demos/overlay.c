/* Vulkan draws the scene, and old GL code draws a gauge over it, with motion blur from an accumulation buffer. */
#include "demo_shaders.h"
#include "fatal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <vgb/glfw.h>

enum {
    WIDTH = 480,
    HEIGHT = 270,
    BLUR_STEPS = 4,
};

/* The colours have premultiplied alpha, and all that the gauge leaves alone is transparent. */
static void draw_gauge(double seconds) {
    glClearColor(0, 0, 0, 0);
    for (int step = 0; step < BLUR_STEPS; step++) {
        const double needle = -0.5 + 0.35 * sin(3 * (seconds - 0.02 * step));
        glClear(GL_COLOR_BUFFER_BIT);
        glColor4d(0, 0, 0, 0.5);
        glRectd(-0.95, 0.6, -0.05, 0.9);
        glColor4d(1, 1, 1, 1);
        glRectd(needle - 0.05, 0.65, needle + 0.05, 0.85);
        glAccum(step ? GL_ACCUM : GL_LOAD, 1.0F / BLUR_STEPS);
    }
    glAccum(GL_RETURN, 1);
}

static vgb_image *draw_scene(vgb_bridge *bridge) {
    vgb_image *scene = NULL;
    vgb_pass *pass = NULL;
    check(vgb_image_create(
        bridge, VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = WIDTH, .height = HEIGHT),
        &scene));
    check(vgb_pass_create(bridge, VGB_DESC(vgb_pass_desc, .code = hello_frag.spirv, .code_size = hello_frag.spirv_size),
                          &pass));
    check(vgb_pass_run(pass, VGB_DESC(vgb_pass_args, .target = scene)));
    vgb_pass_destroy(pass);
    return scene;
}

int main(int argc, char **argv) {
    const int is_still = argc == 2 && strcmp(argv[1], "--still") == 0;
    if (argc > 1 && !is_still) {
        printf("usage: %s [--still]\nEsc quits.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    if (!glfwInit())
        die("there is no display to open a window on");
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    GLFWwindow *const window = glfwCreateWindow(WIDTH, HEIGHT, "vgb overlay", NULL, NULL);
    if (!window)
        die("cannot open a window");
    glfwSetInputMode(window, GLFW_STICKY_KEYS, GLFW_TRUE);
    vgb_presenter *presenter = NULL;
    check(vgb_glfw_presenter_create(NULL, window, VGB_DESC(vgb_presenter_desc, .flags = VGB_PRESENTER_ACCUMULATION),
                                    &presenter));
    vgb_image *const scene = draw_scene(vgb_presenter_get_info(presenter)->bridge);

    while (!glfwWindowShouldClose(window) && glfwGetKey(window, GLFW_KEY_ESCAPE) != GLFW_PRESS) {
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window, &width, &height);
        check(vgb_presenter_begin(presenter, width, height, NULL));
        glViewport(0, 0, width, height);
        draw_gauge(is_still ? 0 : glfwGetTime());
        check(
            vgb_presenter_present(presenter, VGB_DESC(vgb_present_desc, .flags = VGB_PRESENT_OVERLAY, .image = scene)));
        (is_still ? glfwWaitEvents : glfwPollEvents)();
    }
    vgb_presenter_destroy(presenter);
    glfwTerminate();
    return EXIT_SUCCESS;
}
