/* Step 1 of docs/tutorial.md: a plain GL window, with a triangle that turns as the pointer moves. */
#define GL_GLEXT_PROTOTYPES
#include <GLFW/glfw3.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    WIDTH = 480,
    HEIGHT = 360
};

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

static void run(GLFWwindow *window) {
    while (!glfwWindowShouldClose(window)) {
        const float pointer = pointer_position(window);
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window, &width, &height);

        glViewport(0, 0, width, height);
        glClear(GL_COLOR_BUFFER_BIT);
        draw_triangle(pointer);

        glfwSwapBuffers(window);
        glfwWaitEventsTimeout(0.1); /* A driver's thread can read an event, which then wakes nobody. */
    }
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
