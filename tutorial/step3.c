/* Step 3 of docs/tutorial.md: Vulkan paints the background, and GL draws over it. */
#define GL_GLEXT_PROTOTYPES
#include <GLFW/glfw3.h>
#include <vgb/vgb.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    WIDTH = 480,
    HEIGHT = 360
};

static void check(vgb_result result) {
    if (result != VGB_OK) {
        (void)fprintf(stderr, "%s: %s\n", vgb_result_name(result), vgb_last_error());
        exit(EXIT_FAILURE);
    }
}

/* Gives 0 at the left edge of the window, and 1 at the right edge. */
static float pointer_position(GLFWwindow *window) {
    double x = 0;
    int width = 0;
    glfwGetCursorPos(window, &x, NULL);
    glfwGetWindowSize(window, &width, NULL);
    return width > 0 ? (float)(x / width) : 0;
}

static void draw_triangle(float turns) {
    glLoadIdentity();
    glScalef((float)HEIGHT / WIDTH, 1, 1);
    glRotatef(360 * turns, 0, 0, 1);
    glBegin(GL_TRIANGLES);
    glColor3f(1, 0, 0);
    glVertex2f(0, 0.9F);
    glColor3f(0, 1, 0);
    glVertex2f(-0.78F, -0.45F);
    glColor3f(0, 0, 1);
    glVertex2f(0.78F, -0.45F);
    glEnd();
}

static void paint_background(vgb_bridge *bridge, VkImage image) {
    const VkClearColorValue blue = {.float32 = {0, 0.2F, 0.4F, 1}};
    const VkImageSubresourceRange all = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .levelCount = 1, .layerCount = 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vgb_commands_begin(bridge, &commands));
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &blue, 1, &all);
    check(vgb_commands_submit(bridge, commands, NULL, 0));
}

static void run(GLFWwindow *window) {
    vgb_bridge *bridge = NULL;
    check(vgb_bridge_create(NULL, &bridge));
    const vgb_bridge_info *const info = vgb_bridge_get_info(bridge);
    printf("GL runs on %s\nVulkan runs on %s\n", info->gl->name, info->vulkan->name);

    const vgb_image_desc *const desc =
        VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = WIDTH, .height = HEIGHT);
    vgb_image *image = NULL;
    check(vgb_image_create(bridge, desc, &image));
    GLuint framebuffer = 0;
    check(vgb_gl_framebuffer_create(bridge, &image, 1, &framebuffer));
    const vgb_item item = {.image = image};

    while (!glfwWindowShouldClose(window)) {
        const float pointer = pointer_position(window);
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window, &width, &height);

        check(vgb_to_vulkan(bridge, &item, 1));
        paint_background(bridge, vgb_image_vk(image));

        check(vgb_to_gl(bridge, &item, 1));
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glViewport(0, 0, WIDTH, HEIGHT);
        draw_triangle(pointer);

        check(vgb_image_copy_to_gl(image,
                                   VGB_DESC(vgb_gl_copy_desc, .width = (uint32_t)width, .height = (uint32_t)height)));
        glfwSwapBuffers(window);
        glfwWaitEventsTimeout(0.1); /* A driver's thread can read an event, which then wakes nobody. */
    }

    glDeleteFramebuffers(1, &framebuffer);
    vgb_bridge_destroy(bridge);
}

int main(void) {
    GLFWwindow *const window = glfwInit() ? glfwCreateWindow(WIDTH, HEIGHT, "vgb tutorial", NULL, NULL) : NULL;
    if (!window) {
        (void)fprintf(stderr, "cannot open a window\n");
        return EXIT_FAILURE;
    }
    glfwMakeContextCurrent(window);
    run(window);
    glfwTerminate();
    return EXIT_SUCCESS;
}
