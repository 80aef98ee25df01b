#include "canvas.h"

#include "png.h"

#include <stdio.h>
#include <stdlib.h>

struct canvas create_canvas(uint32_t width, uint32_t height) {
    struct canvas canvas = {.width = width, .height = height};
    glGenTextures(1, &canvas.texture);
    glBindTexture(GL_TEXTURE_2D, canvas.texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, (GLsizei)width, (GLsizei)height, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGenFramebuffers(1, &canvas.framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, canvas.framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, canvas.texture, 0);
    return canvas;
}

void save_canvas(const struct canvas *canvas, const char *name, int number) {
    char path[64];
    uint8_t *const pixels = allocate((size_t)canvas->width * canvas->height, 4);
    (void)snprintf(path, sizeof path, "%s-%03d.png", name, number);
    glReadPixels(0, 0, (GLsizei)canvas->width, (GLsizei)canvas->height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    write_png(path, pixels, canvas->width, canvas->height, VGB_ORIGIN_BOTTOM_LEFT);
    free(pixels);
}

void print_sharing(const vgb_video *video) {
    const char *const reason = vgb_video_get_info(video)->copy_reason;
    (void)fprintf(stderr, "the frames are %s%s\n", reason ? "copied, because " : "shared", reason ? reason : "");
}
