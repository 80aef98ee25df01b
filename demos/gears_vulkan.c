/* gears.c is a plain fixed-function GLFW program, and gears_vulkan.c is the same one presented by Vulkan. */
#include "gears_scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <vgb/glfw.h>

static void fail(const char *why) {
    (void)fprintf(stderr, "gears: %s\n", why);
    exit(EXIT_FAILURE);
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    (void)scancode;
    (void)modifiers;
    if (key == GLFW_KEY_ESCAPE && action == GLFW_PRESS)
        glfwSetWindowShouldClose(window, GLFW_TRUE);
}

int main(int argc, char **argv) {
    const int is_still = argc == 2 && strcmp(argv[1], "--still") == 0;
    if (argc > 1 && !is_still) {
        puts("usage: vgb-demo-gears [--still], or vgb-demo-gears-vulkan [--still]\nEsc quits.");
        return strcmp(argv[1], "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    if (!glfwInit())
        fail("there is no display to open a window on");
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    GLFWwindow *const window = glfwCreateWindow(480, 360, "vgb gears", NULL, NULL);
    if (!window)
        fail("cannot open a window");
    glfwSetKeyCallback(window, on_key);
    vgb_presenter *presenter = NULL;
    if (vgb_glfw_presenter_create(NULL, window, NULL, &presenter) != VGB_OK)
        fail(vgb_last_error());
    gears_init();

    while (!glfwWindowShouldClose(window)) {
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window, &width, &height);
        if (vgb_presenter_begin(presenter, width, height, NULL) != VGB_OK)
            fail(vgb_last_error());
        gears_draw(width, height, is_still ? 0 : glfwGetTime());
        if (vgb_presenter_present(presenter, NULL) != VGB_OK)
            fail(vgb_last_error());
        (is_still ? glfwWaitEvents : glfwPollEvents)();
    }

    vgb_presenter_destroy(presenter);
    glfwTerminate();
    return EXIT_SUCCESS;
}
