/* Vulkan's picture in an SDL2 window, through a video restart that replaces the window and its GL context. */
#include "painter.h"
#include "pictures.h"
#include "vk_kit.h"

#include <SDL.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    WIDTH = 320,
    HEIGHT = 180
};

struct game {
    SDL_Window *window;
    SDL_GLContext context;
    vgb_bridge *bridge;
    vgb_item picture;
    vgb_pass *painter;
    struct vk_kit engine; /* its own command buffers and fences */
};

static void start_video(struct game *game) {
    if (SDL_InitSubSystem(SDL_INIT_VIDEO) != 0)
        die("SDL: %s", SDL_GetError());
    game->window =
        SDL_CreateWindow("vgb sdl", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, WIDTH, HEIGHT, SDL_WINDOW_OPENGL);
    game->context = game->window ? SDL_GL_CreateContext(game->window) : NULL;
    if (!game->context)
        die("SDL: %s", SDL_GetError());
}

static void stop_video(const struct game *game) {
    SDL_GL_DeleteContext(game->context);
    SDL_DestroyWindow(game->window);
    SDL_QuitSubSystem(SDL_INIT_VIDEO);
}

static void restart_video(struct game *game) {
    check(vgb_to_vulkan(game->bridge, &game->picture, 1));
    stop_video(game);
    start_video(game);
    check(vgb_bridge_move_to_current_context(game->bridge));
}

static void paint(struct game *game, int32_t frame) {
    VkCommandBuffer commands = vk_begin(&game->engine);
    VkFence fence = game->engine.fences[game->engine.current];
    check(vgb_pass_record(
        game->painter, commands,
        VGB_DESC(vgb_pass_args, .target = game->picture.image, .constants = &frame, .constants_size = sizeof frame)));
    VK(vkEndCommandBuffer(commands));
    VK(vkResetFences(game->engine.device, 1, &fence));

    const vgb_queue_submit_desc *const submit =
        VGB_DESC(vgb_queue_submit_desc, .acquires = &game->picture, .acquire_count = 1, .command_buffers = &commands,
                 .command_buffer_count = 1, .releases = &game->picture, .release_count = 1, .fence = fence);
    check(vgb_queue_submit(game->bridge, submit));
}

static void copy_to_window(const struct game *game) {
    vgb_gl_copy_desc window = VGB_GL_COPY_DESC_INIT;
    window.flags = VGB_GL_COPY_FLIP;
    check(vgb_image_copy_to_gl(game->picture.image, &window));
}

static void run(struct game *game) {
    for (int frame = 0;; frame = (frame + 1) % 64) {
        for (SDL_Event event; SDL_PollEvent(&event);) {
            const SDL_Keycode key = event.type == SDL_KEYDOWN ? event.key.keysym.sym : SDLK_UNKNOWN;
            if (event.type == SDL_QUIT || key == SDLK_ESCAPE)
                return;
            if (key == SDLK_r)
                restart_video(game);
        }
        paint(game, frame);
        copy_to_window(game);
        SDL_GL_SwapWindow(game->window);
        SDL_Delay(30);
    }
}

static void show_and_save(const struct game *game, const char *name, int frame) {
    copy_to_window(game);
    save_framebuffer(WIDTH, HEIGHT, VGB_ORIGIN_BOTTOM_LEFT, name, frame);
    SDL_GL_SwapWindow(game->window);
}

static void tour(struct game *game) {
    for (int frame = 0; frame < 3; frame++) {
        paint(game, frame);
        show_and_save(game, "sdl-painted", frame);
        restart_video(game);
        show_and_save(game, "sdl-restarted", frame);
    }
}

int main(int argc, char **argv) {
    const bool is_tour = argc == 2 && strcmp(argv[1], "--tour") == 0;
    if (argc > 1 && !is_tour) {
        printf("usage: %s [--tour]\nR restarts the video, and Esc quits. A tour does both, and writes sdl-*.png.\n",
               argv[0]);
        return strcmp(argv[1], "--help") == 0 ? 0 : 2;
    }
    struct game game = {0};
    start_video(&game);
    check(vgb_bridge_create(NULL, &game.bridge));
    game.picture.image = create_picture(game.bridge, WIDTH, HEIGHT);
    game.painter = create_painter(game.bridge);
    vk_kit_init(&game.engine, game.bridge);

    if (is_tour)
        tour(&game);
    else
        run(&game);

    vk_kit_finish(&game.engine);
    vgb_bridge_destroy(game.bridge);
    stop_video(&game);
    SDL_Quit();
    return 0;
}
