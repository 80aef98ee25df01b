/* A demo's window, input and clock. */
#ifndef DEMO_APP_H
#define DEMO_APP_H

#include "gl_kit.h"
#include "hud.h"
#include "options.h"

#define GLFW_INCLUDE_VULKAN
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

struct orbit {
    float yaw;
    float pitch;
    float distance;
};

struct app {
    const struct demo *demo;
    struct options options;
    GLFWwindow *window;

    /* For the frame at hand. */
    uint32_t width; /* in pixels */
    uint32_t height;
    bool is_resized; /* also on the first frame */
    bool is_last;
    float time;
    float time_step;
    struct orbit orbit;
    bool was_pressed[GLFW_KEY_LAST + 1];

    char status[128]; /* the demo's line in the HUD */
    struct hud hud;

    uint32_t frames;
    bool is_pending[GLFW_KEY_LAST + 1];
    bool is_paused;
    double cursor[2];
    double started;
    double last_frame;
    double frame_seconds;
};

/* Opens the window, with a current GL 3.3 core context unless the demo presents with Vulkan. */
void app_init(struct app *app, const struct demo *demo, int argc, char **argv);
void app_finish(struct app *app);

/* Sleeps while the window is minimised. */
bool app_next_frame(struct app *app, const vgb_bridge *bridge);

/* The size in pixels of the HUD and of the part of it that fits, all zero if it is hidden. */
struct hud_placement {
    int32_t source_width, source_height;
    int32_t width, height;
};
struct hud_placement app_place_hud(const struct app *app);

/* Replaces *image with one that has this format and size. */
void remake_image(vgb_bridge *bridge, vgb_image **image, VkFormat format, uint32_t width, uint32_t height);

/* The first of D32, D24 and D16 that the drivers share. */
VkFormat pick_depth_format(vgb_bridge *bridge);

#endif
