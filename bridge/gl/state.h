/* Setting the app's GL state aside for work of ours, and putting it back.
 *
 * GL cannot put everything back: a deleted object is gone once it is unbound, and conditional rendering can be neither
 * queried nor paused. Where such state is in the way, the work runs in a private context of the share group, at the
 * cost of two glFinish. So in between, use only objects that contexts share, or that you make and delete there, and
 * hand nothing off. Queries cannot be paused either, so our work draws no primitives, which they would count; only
 * gl/copy_draw.h does, and refuses to while a query runs, and gl/yuv.h, whose draws the app asks for. */
#ifndef VGB_GL_STATE_H
#define VGB_GL_STATE_H

#include "gl/framebuffer_state.h"
#include "gl/pixel_state.h"
#include "gl/private_context.h"

enum state_group {
    /* Pixels are packed tightly in host memory, unchanged. You may call glPixelStorei. */
    STATE_PIXEL_TRANSFER = 1 << 0,
    /* Nothing clips or masks a clear or a blit, and you may bind framebuffers. GL_FRAMEBUFFER_SRGB has its default, off
     * on the desktop and on in GLES, and you may change it. */
    STATE_BLITS = 1 << 1,
    /* No conditional rendering discards clears, blits and dispatches. Finding that out waits for GL. */
    STATE_CONDITIONAL_RENDER = 1 << 2,
    /* For GLES 3.1: you may use a program, and bind shader storage buffer 0. */
    STATE_COMPUTE = 1 << 3,
    /* The app's callback and log hear nothing. On its own, this group never leaves the app's context. */
    STATE_DEBUG_OUTPUT = 1 << 4,
    /* The part of STATE_PIXEL_TRANSFER that glCopyTexSubImage heeds. It never leaves the app's context either. */
    STATE_PIXEL_OPERATIONS = 1 << 5,
    /* As STATE_BLITS, with two new framebuffers bound, for reading and drawing. */
    STATE_FRAMEBUFFERS = 1 << 6,
    /* The program in use can be used again after another. You put it back, as gl/draw_state.h does. */
    STATE_PROGRAM = 1 << 7,
};

struct compute_state {
    GLuint program;
    bool is_capturing; /* transform feedback is active and not paused */
    GLuint buffer;
    GLint indexed_buffer;
    GLint64 start;
    GLint64 size;
};

struct gl_state {
    uint32_t groups;
    struct private_context private_context;
    struct pixel_state pixels;
    struct framebuffer_state framebuffers;
    struct compute_state compute;
    bool has_debug_output;
};

/* groups is a mask of enum state_group. Calls may nest. A failure leaves nothing to restore. Only
 * STATE_CONDITIONAL_RENDER and a failure call glGetError, so a hand-off can use the rest. */
vgb_result vgb__gl_save_state(const struct gl *gl, uint32_t groups, struct gl_state *saved);
void vgb__gl_restore_state(struct gl_state *saved);

/* Fails between glNewList and glEndList, where even glBindTexture would go into the app's list. */
vgb_result vgb__gl_check_executing(void);

#endif
