#include "app.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    (void)scancode;
    (void)modifiers;
    struct app *const app = glfwGetWindowUserPointer(window);
    if (action != GLFW_PRESS || key < 0)
        return;
    app->is_pending[key] = !app->is_pending[key]; /* every key toggles, so two presses cancel */
    if (key == GLFW_KEY_ESCAPE)
        glfwSetWindowShouldClose(window, GLFW_TRUE);
}

static void on_cursor(GLFWwindow *window, double x, double y) {
    struct app *const app = glfwGetWindowUserPointer(window);
    if (glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS) {
        app->orbit.yaw -= (float)(x - app->cursor[0]) * 0.006F;
        app->orbit.pitch = fminf(fmaxf(app->orbit.pitch + (float)(y - app->cursor[1]) * 0.006F, 0.02F), 1.45F);
    }
    app->cursor[0] = x;
    app->cursor[1] = y;
}

static void on_scroll(GLFWwindow *window, double x, double y) {
    (void)x;
    struct app *const app = glfwGetWindowUserPointer(window);
    app->orbit.distance = fminf(fmaxf(app->orbit.distance * powf(0.9F, (float)y), 3), 16);
}

static const char *glfw_error(void) {
    const char *description = NULL;
    glfwGetError(&description);
    return description ? description : "no reason given";
}

void app_init(struct app *app, const struct demo *demo, int argc, char **argv) {
    *app = (struct app){.demo = demo, .options = parse_options(demo, argc, argv), .orbit = {0.6F, 0.33F, 7.5F}};
    if (!glfwInit())
        die("there is no display to open a window on (%s)", glfw_error());
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_CLIENT_API, demo->presents_with_vulkan ? GLFW_NO_API : GLFW_OPENGL_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    char title[64];
    (void)snprintf(title, sizeof title, "vgb %s", demo->name);
    app->window = glfwCreateWindow((int)app->options.width, (int)app->options.height, title, NULL, NULL);
    if (!app->window)
        die("cannot open a window%s (%s)", demo->presents_with_vulkan ? "" : " with OpenGL 3.3", glfw_error());
    if (!demo->presents_with_vulkan) {
        glfwMakeContextCurrent(app->window);
        glfwSwapInterval(1);
    }
    glfwSetWindowUserPointer(app->window, app);
    glfwSetKeyCallback(app->window, on_key);
    glfwSetCursorPosCallback(app->window, on_cursor);
    glfwSetScrollCallback(app->window, on_scroll);
    glfwGetCursorPos(app->window, &app->cursor[0], &app->cursor[1]);
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
}

void app_finish(struct app *app) {
    /* The first frame compiles shaders, and is left out. */
    if (app->frames > 1)
        printf("%u frames at %.1f a second\n", app->frames, (app->frames - 1) / (app->last_frame - app->started));
    glfwDestroyWindow(app->window);
    glfwTerminate();
}

static void wait_until_visible(struct app *app) {
    int width = 0;
    int height = 0;
    for (glfwPollEvents();; glfwWaitEvents()) {
        glfwGetFramebufferSize(app->window, &width, &height);
        const bool is_visible = width && height && !glfwGetWindowAttrib(app->window, GLFW_ICONIFIED);
        if (is_visible || glfwWindowShouldClose(app->window))
            break;
    }
    const uint32_t size[] = {width ? (uint32_t)width : 1, height ? (uint32_t)height : 1};
    app->is_resized = size[0] != app->width || size[1] != app->height;
    app->width = size[0];
    app->height = size[1];
}

static void advance_clock(struct app *app) {
    const double now = seconds_now();
    const double elapsed = app->frames ? now - app->last_frame : 0;
    app->last_frame = now;
    app->started = app->frames == 1 ? now : app->started;
    app->frame_seconds = app->frames <= 2 ? elapsed : 0.9 * app->frame_seconds + 0.1 * elapsed;
    const bool is_frozen = app->options.frozen_time >= 0;
    app->time_step = is_frozen || app->is_paused ? 0 : app->options.frames ? 1.0F / 60 : fminf((float)elapsed, 0.1F);
    app->time = is_frozen ? (float)app->options.frozen_time : app->time + app->time_step;
}

static void update_hud(struct app *app, const vgb_bridge_info *info) {
    char title[128];
    char keys[128];
    (void)snprintf(title, sizeof title, "vgb %s    memory: %s    sync: %s    %5.1f ms", app->demo->name,
                   vgb_memory_path_name(info->memory_path), vgb_sync_path_name(info->sync_path),
                   app->frame_seconds * 1e3);
    (void)snprintf(keys, sizeof keys, "%s%sSpace: pause   H: text   Esc: quit", app->demo->keys ? app->demo->keys : "",
                   app->demo->keys ? "   " : "");
    hud_write(&app->hud, title, app->status, keys);
}

bool app_next_frame(struct app *app, const vgb_bridge *bridge) {
    const vgb_bridge_info *const info = vgb_bridge_get_info(bridge);
    if (app->is_last) {
        app->last_frame = seconds_now();
        return false;
    }
    if (app->frames == 1)
        printf("running on %s, with %s and %s\n", info->vulkan->name[0] ? info->vulkan->name : info->gl->name,
               vgb_memory_path_name(info->memory_path), vgb_sync_path_name(info->sync_path));
    wait_until_visible(app);
    memcpy(app->was_pressed, app->is_pending, sizeof app->was_pressed);
    memset(app->is_pending, 0, sizeof app->is_pending);
    app->is_paused ^= app->was_pressed[GLFW_KEY_SPACE];
    app->options.hides_hud ^= app->was_pressed[GLFW_KEY_H];
    advance_clock(app);
    update_hud(app, info);
    app->is_last = ++app->frames == app->options.frames || glfwWindowShouldClose(app->window);
    return true;
}

struct hud_placement app_place_hud(const struct app *app) {
    float display_scale = 1;
    glfwGetWindowContentScale(app->window, &display_scale, NULL);
    const int32_t widest = (int32_t)app->width / HUD_MAX_WIDTH;
    int32_t scale = (int32_t)lroundf(2 * display_scale);
    scale = scale <= widest ? scale : widest ? widest : 1;
    const int32_t width = (int32_t)fminf((float)app->hud.width, (float)app->width / (float)scale);
    const int32_t height = (int32_t)fminf(HUD_HEIGHT, (float)app->height / (float)scale);
    if (app->options.hides_hud || !width || !height)
        return (struct hud_placement){0};
    return (struct hud_placement){width, height, width * scale, height * scale};
}

void remake_image(vgb_bridge *bridge, vgb_image **image, VkFormat format, uint32_t width, uint32_t height) {
    const vgb_image_desc *const desc = VGB_DESC(vgb_image_desc, .format = format, .width = width, .height = height);
    vgb_image_destroy(*image);
    check(vgb_image_create(bridge, desc, image));
}

VkFormat pick_depth_format(vgb_bridge *bridge) {
    const VkFormat candidates[] = {VK_FORMAT_D32_SFLOAT, VK_FORMAT_X8_D24_UNORM_PACK32, VK_FORMAT_D16_UNORM};
    const VkImageUsageFlags usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    const vgb_image_desc *const desc = VGB_DESC(vgb_image_desc, .width = 1, .height = 1, .usage = usage);
    VkFormat format = VK_FORMAT_UNDEFINED;
    check(vgb_image_pick_format(bridge, desc, candidates, COUNT_OF(candidates), &format));
    return format;
}
