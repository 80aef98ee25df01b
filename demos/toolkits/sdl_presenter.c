/* A fixed-function program for SDL 2 or SDL 3, presented by Vulkan. Its GL context and its texture outlive a video
 * restart. */
#include "gl_kit.h"
#include "painter.h"

#include <stdbool.h>
#include <stdio.h>
#include <vgb/sdl.h>

enum {
    WIDTH = 320,
    HEIGHT = 180
};

struct game {
    SDL_Window *window;
    vgb_presenter *presenter;
    vgb_bridge *bridge; /* NULL until the first presenter has made it */
    int window_count;
    GLuint texture;
    vgb_pass *painter;
    int32_t painting_count;
};

static void start_video(struct game *game) {
    char title[32];
    (void)snprintf(title, sizeof title, "vgb sdl-presenter %d", ++game->window_count);
    const Uint32 flags = SDL_WINDOW_VULKAN | SDL_WINDOW_RESIZABLE;
#if SDL_MAJOR_VERSION >= 3
    game->window = SDL_InitSubSystem(SDL_INIT_VIDEO) ? SDL_CreateWindow(title, WIDTH, HEIGHT, flags) : NULL;
#else
    const int anywhere = SDL_WINDOWPOS_UNDEFINED;
    game->window = SDL_InitSubSystem(SDL_INIT_VIDEO) == 0
                       ? SDL_CreateWindow(title, anywhere, anywhere, WIDTH, HEIGHT, flags)
                       : NULL;
#endif
    if (!game->window)
        die("SDL: %s", SDL_GetError());
    const vgb_presenter_desc *const desc = VGB_DESC(vgb_presenter_desc, .flags = VGB_PRESENTER_KEEP_BRIDGE);
    check(vgb_sdl_presenter_create(game->bridge, game->window, desc, &game->presenter));
    game->bridge = vgb_presenter_get_info(game->presenter)->bridge;
}

static void stop_video(const struct game *game) {
    vgb_presenter_destroy(game->presenter);
    SDL_DestroyWindow(game->window);
    SDL_QuitSubSystem(SDL_INIT_VIDEO);
}

/* As an engine does, the game knows its texture by the GL name alone, and deletes that name itself. */
static GLuint load_texture(vgb_bridge *bridge) {
    GLuint name = 0;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    vgb_image *image = NULL;
    const vgb_adopt_desc *const desc = VGB_DESC(vgb_adopt_desc, .flags = VGB_ADOPT_KEEP_NAME, .target = GL_TEXTURE_2D,
                                                .name = name, .label = "the wall");
    check(vgb_image_adopt(bridge, desc, &image));
    return name;
}

static void unload_texture(vgb_bridge *bridge, GLuint name) {
    vgb_image_destroy(vgb_image_find_gl(bridge, name));
    glDeleteTextures(1, &name);
}

static void repaint_texture(struct game *game) {
    paint_with_vulkan(game->painter, vgb_image_find_gl(game->bridge, game->texture), game->painting_count++);
}

static void draw(const struct game *game) {
    vgb_presenter_frame frame = VGB_PRESENTER_FRAME_INIT;
    check(vgb_sdl_presenter_begin(game->presenter, game->window, &frame));
    glViewport(0, 0, (GLsizei)frame.width, (GLsizei)frame.height);
    glEnable(GL_TEXTURE_2D);
    glBegin(GL_QUADS);
    glTexCoord2i(0, 0);
    glVertex2i(-1, 1);
    glTexCoord2i(1, 0);
    glVertex2i(1, 1);
    glTexCoord2i(1, 1);
    glVertex2i(1, -1);
    glTexCoord2i(0, 1);
    glVertex2i(-1, -1);
    glEnd();
    check(vgb_presenter_present(game->presenter, NULL));
}

/* Waits for an event, and returns the key that was pressed, if any. Closing the window counts as Esc. */
static SDL_Keycode wait_for_key(void) {
    SDL_Event event = {0};
    SDL_WaitEvent(&event);
#if SDL_MAJOR_VERSION >= 3
    return event.type == SDL_EVENT_QUIT ? SDLK_ESCAPE : event.type == SDL_EVENT_KEY_DOWN ? event.key.key : 0;
#else
    return event.type == SDL_QUIT ? SDLK_ESCAPE : event.type == SDL_KEYDOWN ? event.key.keysym.sym : 0;
#endif
}

int main(int argc, char **argv) {
    if (argc > 1) {
        printf("usage: %s\nP paints the texture anew, R restarts the video, and Esc quits.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? 0 : 2;
    }
    struct game game = {0};
    start_video(&game);
    game.texture = load_texture(game.bridge);
    game.painter = create_painter(game.bridge);
    repaint_texture(&game);

    for (SDL_Keycode key = 0; key != SDLK_ESCAPE; key = wait_for_key()) {
        if (key == 'p')
            repaint_texture(&game);
        if (key == 'r') {
            stop_video(&game);
            start_video(&game);
        }
        draw(&game);
    }

    unload_texture(game.bridge, game.texture);
    stop_video(&game);
    vgb_bridge_destroy(game.bridge);
    SDL_Quit();
    return 0;
}
