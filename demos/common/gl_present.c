#include "gl_present.h"

#include "png.h"

#include <math.h>
#include <stdlib.h>

static void blit_picture(const struct app *app, const vgb_image *image, vgb_origin origin) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    const float scale = fminf((float)app->width / (float)desc->width, (float)app->height / (float)desc->height);
    const GLint width = (GLint)lroundf((float)desc->width * scale);
    const GLint height = (GLint)lroundf((float)desc->height * scale);
    const GLint x = ((GLint)app->width - width) / 2;
    const GLint y = ((GLint)app->height - height) / 2;
    const GLint bottom_row = origin == VGB_ORIGIN_BOTTOM_LEFT ? 0 : (GLint)desc->height;
    const GLuint framebuffer = gl_framebuffer(image, NULL);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glClearColor(0, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glBlitFramebuffer(0, bottom_row, (GLint)desc->width, (GLint)desc->height - bottom_row, x, y, x + width, y + height,
                      GL_COLOR_BUFFER_BIT, width == (GLint)desc->width ? GL_NEAREST : GL_LINEAR);
    glDeleteFramebuffers(1, &framebuffer);
}

static void blit_hud(const struct app *app) {
    static GLuint texture;
    static GLuint framebuffer;
    const struct hud_placement place = app_place_hud(app);
    if (!place.width)
        return;
    if (!texture) {
        glGenTextures(1, &texture);
        glGenFramebuffers(1, &framebuffer);
    }
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, HUD_MAX_WIDTH, HUD_HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, app->hud.pixels);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glBlitFramebuffer(0, 0, place.source_width, place.source_height, 0, (GLint)app->height, place.width,
                      (GLint)app->height - place.height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

void gl_present(const struct app *app, const vgb_image *image, vgb_origin origin) {
    if (image)
        blit_picture(app, image, origin);
    blit_hud(app);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    if (app->is_last && app->options.screenshot) {
        uint8_t *const pixels = allocate((size_t)app->width * app->height, 4);
        glReadPixels(0, 0, (GLsizei)app->width, (GLsizei)app->height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        write_png(app->options.screenshot, pixels, app->width, app->height, VGB_ORIGIN_BOTTOM_LEFT);
        free(pixels);
    }
    glfwSwapBuffers(app->window);
}
