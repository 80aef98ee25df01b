/* Vulkan draws, GL draws over it, and Vulkan reads the result back. It needs no display. */
#include "demo_shaders.h"
#include "gl_kit.h"
#include "png.h"
#include "vk_pass.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = 640,
    HEIGHT = 360,
    CELL = 24,
    LOGO_LEFT = 116,
    LOGO_TOP = 72
};

/* Row 0 is the top of the picture. GL's y counts the same rows, so nothing is flipped. */
static const char *const logo[] = {
    "............#....", "............#....", "#...#..####.####.", "#...#.#...#.#...#", "#...#.#...#.#...#",
    ".#.#..#...#.#...#", "..#....####.####.", "..........#......", ".......###.......",
};

static bool is_in_logo(int x, int y) {
    const size_t column = (size_t)(x - LOGO_LEFT) / CELL;
    const size_t row = (size_t)(y - LOGO_TOP) / CELL;
    return row < COUNT_OF(logo) && column < strlen(logo[0]) && logo[row][column] == '#';
}

static void draw_with_vulkan(vgb_bridge *bridge, VkImage image) {
    struct vk_kit kit;
    struct vk_pass pass;
    const struct vk_pass_desc desc = {
        .vertex = &fullscreen_vert, .fragment = &hello_frag, .color_format = VK_FORMAT_R8G8B8A8_UNORM};
    vk_kit_init(&kit, bridge);
    vk_pass_init(&pass, &kit, &desc);
    vk_pass_set_target(&pass, image, VK_NULL_HANDLE, WIDTH, HEIGHT);
    vk_pass_draw(&pass, vk_begin(&kit), NULL, VK_NULL_HANDLE, 3);
    vk_submit(&kit);
    vk_pass_finish(&pass);
    vk_kit_finish(&kit);
}

static void draw_with_gl(GLuint texture) {
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glEnable(GL_SCISSOR_TEST);
    glClearColor(1, 1, 1, 1);
    for (int y = LOGO_TOP; y < HEIGHT; y += CELL) {
        for (int x = LOGO_LEFT; x < WIDTH; x += CELL) {
            glScissor(x, y, CELL, CELL);
            if (is_in_logo(x, y))
                glClear(GL_COLOR_BUFFER_BIT);
        }
    }
    glDeleteFramebuffers(1, &framebuffer);
}

static void read_with_vulkan(vgb_bridge *bridge, VkImage image, uint8_t *pixels) {
    struct vk_kit kit;
    vk_kit_init(&kit, bridge);
    struct host_buffer buffer = host_buffer_create(&kit, (VkDeviceSize)WIDTH * HEIGHT * 4);
    vk_download(vk_begin(&kit), image, &buffer, WIDTH, HEIGHT);
    vk_submit(&kit);
    vk_wait(&kit);
    memcpy(pixels, buffer.data, (size_t)WIDTH * HEIGHT * 4);
    host_buffer_destroy(&kit, &buffer);
    vk_kit_finish(&kit);
}

static void print_drivers(const vgb_bridge_info *info) {
    printf("Vulkan  %s, %s\nGL      %s, %s\n", info->vulkan->name, info->vulkan->version, info->gl->name,
           info->gl->version);
    printf("memory  %s\nsync    %s\n", vgb_memory_path_name(info->memory_path), vgb_sync_path_name(info->sync_path));
}

static void draw_and_read(uint8_t *pixels) {
    vgb_bridge *bridge = NULL;
    check(vgb_bridge_create(NULL, &bridge)); /* for the current GL context */
    const vgb_image_desc *const desc =
        VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = WIDTH, .height = HEIGHT);
    vgb_image *image = NULL;
    check(vgb_image_create(bridge, desc, &image));
    const vgb_item item = {.image = image};

    draw_with_vulkan(bridge, vgb_image_vk(image));
    check(vgb_to_gl(bridge, &item, 1));
    draw_with_gl(vgb_image_gl(image));
    check(vgb_to_vulkan(bridge, &item, 1));
    read_with_vulkan(bridge, vgb_image_vk(image), pixels);

    print_drivers(vgb_bridge_get_info(bridge));
    vgb_bridge_destroy(bridge);
}

static int count_wrong_pixels(const uint8_t *pixels) {
    int wrong = 0;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            const uint8_t *const pixel = &pixels[(size_t)(y * WIDTH + x) * 4];
            /* As in shaders/hello.frag. */
            const int stripe = (x + y) / 20 % 2 * 10;
            const int background[] = {20 + x / 3 + stripe, 25 + y / 4 + stripe, 170 - x / 8 + stripe, 255};
            bool is_right = true;
            for (int i = 0; i < 4; i++)
                is_right &= pixel[i] == (is_in_logo(x, y) ? 255 : background[i]);
            wrong += !is_right;
        }
    }
    return wrong;
}

int main(int argc, char **argv) {
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        printf("usage: %s [FILE.png]\nDraws with Vulkan and GL, checks the result, and writes it (hello.png).\n",
               argv[0]);
        return strcmp(argv[1], "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    const char *const path = argc == 2 ? argv[1] : "hello.png";
    static uint8_t pixels[WIDTH * HEIGHT * 4];
    vgb_headless *headless = NULL;
    check(vgb_headless_create(NULL, &headless));
    draw_and_read(pixels);
    vgb_headless_destroy(headless);

    write_png(path, pixels, WIDTH, HEIGHT, VGB_ORIGIN_TOP_LEFT);
    const int wrong = count_wrong_pixels(pixels);
    printf("wrote   %s: %d of %d pixels are right\n", path, WIDTH * HEIGHT - wrong, WIDTH * HEIGHT);
    return wrong ? EXIT_FAILURE : EXIT_SUCCESS;
}
