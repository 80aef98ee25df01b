/* The RGB texture that the video examples convert to, with a framebuffer. */
#ifndef VIDEO_CANVAS_H
#define VIDEO_CANVAS_H

#include "gl_kit.h"

struct canvas {
    uint32_t width;
    uint32_t height;
    GLuint texture;
    GLuint framebuffer;
};

/* Leaves the framebuffer bound. */
struct canvas create_canvas(uint32_t width, uint32_t height);

/* Saves the canvas as NAME-NUMBER.png in the current directory. Its last row is the top, as GL draws. */
void save_canvas(const struct canvas *canvas, const char *name, int number);

/* Says on stderr whether the frame is shared or copied. */
void print_sharing(const vgb_video *video);

#endif
