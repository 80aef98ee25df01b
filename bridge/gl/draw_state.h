/* The state that a draw of ours depends on, beyond STATE_BLITS of gl/state.h. */
#ifndef VGB_GL_DRAW_STATE_H
#define VGB_GL_DRAW_STATE_H

#include "gl/context.h"

struct draw_state {
    uint32_t features;
    uint32_t enabled;  /* a bit for each capability */
    bool is_capturing; /* transform feedback is active and not paused */
    GLuint program;
    GLuint vertex_array;
    GLfloat viewport[4];
    GLint polygon_modes[2];
    GLenum depth_function;
    GLenum front_face;
};

/* Switches off all that would change what is drawn. You may then use a program, bind a vertex array, set the viewport,
 * the depth function and the front face, and switch on the depth and stencil tests. */
struct draw_state vgb__gl_save_draw_state(const struct gl *gl);
void vgb__gl_restore_draw_state(const struct gl *gl, const struct draw_state *saved);

/* Sets only the first viewport. */
void vgb__gl_set_viewport(const struct gl *gl, const GLfloat box[4]);

/* Each shader's source is prelude and then its own text. Delete *out after a failure too. */
vgb_result vgb__gl_link(const char *prelude, const char *vertex_shader, const char *fragment_shader, GLuint *out);

#endif
