#include "gl_hooks.h"

#include "current.h"
#include "frames.h"

#include <GL/gl.h>

static const struct gl_functions *real(void) {
    return &current.program.vendor->gl;
}

/* NULL unless the call is the program's, and GL has a backing. */
static struct window *window_of(const struct attachment *attachment) {
    return current.depth || !attachment->backing ? NULL : attachment->window;
}

/* A driver takes a window's size when a frame starts, and nearly every frame starts with one of these two calls. */
static void clear(GLbitfield mask) {
    struct window *const window = window_of(&current.draw);
    if (window && !window->has_drawn) {
        follow_size(window);
        window->has_drawn = true;
    }
    real()->Clear(mask);
}

static void viewport(GLint x, GLint y, GLsizei width, GLsizei height) {
    struct window *const window = window_of(&current.draw);
    const VkExtent2D extent = {(uint32_t)x + (uint32_t)width, (uint32_t)y + (uint32_t)height};
    if (window && !is_same_extent(extent, current.draw.backing->extent)) {
        /* A program that names the new size starts its frame again. */
        if (window->has_drawn && is_same_extent(extent, window_extent(window)))
            window->has_drawn = false;
        follow_size(window);
    }
    real()->Viewport(x, y, width, height);
}

static void flush(void) {
    flush_front(window_of(&current.draw));
    real()->Flush();
}

static void finish(void) {
    flush_front(window_of(&current.draw));
    real()->Finish();
}

bool names_front(unsigned buffer) {
    return buffer == GL_FRONT || buffer == GL_FRONT_LEFT || buffer == GL_FRONT_AND_BACK || buffer == GL_LEFT;
}

static void note_draw_buffer(GLenum buffer) {
    struct window *const window = window_of(&current.draw);
    if (window && names_front(buffer)) {
        start_using_front(window);
        window->is_front_dirty = true;
    }
}

static void note_read_buffer(GLenum buffer) {
    if (names_front(buffer))
        start_using_front(window_of(&current.read));
}

static void draw_buffer(GLenum buffer) {
    note_draw_buffer(buffer);
    real()->DrawBuffer(buffer);
}

static void draw_buffers(GLsizei count, const GLenum *buffers) {
    for (GLsizei i = 0; buffers && i < count; i++)
        note_draw_buffer(buffers[i]);
    real()->DrawBuffers(count, buffers);
}

static void read_buffer(GLenum buffer) {
    note_read_buffer(buffer);
    real()->ReadBuffer(buffer);
}

static void named_draw_buffer(GLuint framebuffer, GLenum buffer) {
    note_draw_buffer(buffer);
    real()->NamedFramebufferDrawBuffer(framebuffer, buffer);
}

static void named_read_buffer(GLuint framebuffer, GLenum buffer) {
    note_read_buffer(buffer);
    real()->NamedFramebufferReadBuffer(framebuffer, buffer);
}

const struct hook gl_hooks[] = {
    {"glClear", (any_function)clear},
    {"glViewport", (any_function)viewport},
    {"glFlush", flush},
    {"glFinish", finish},
    {"glDrawBuffer", (any_function)draw_buffer},
    {"glDrawBuffers", (any_function)draw_buffers},
    {"glReadBuffer", (any_function)read_buffer},
    {"glNamedFramebufferDrawBuffer", (any_function)named_draw_buffer},
    {"glNamedFramebufferReadBuffer", (any_function)named_read_buffer},
    {NULL, NULL},
};
