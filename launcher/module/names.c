#include "names.h"

#include <epoxy/gl.h>
#include <stdlib.h>

enum {
    LOW_NAMES = 8192,
    BATCH = 512,
    KIND_COUNT = 4,
};

struct held_names {
    GLsizei counts[KIND_COUNT];
    GLuint names[KIND_COUNT][LOW_NAMES];
};

/* Some drivers never give a name twice, so the first name is asked for alone. */
static GLsizei hold(void (*generate)(GLsizei count, GLuint *names), GLuint *names) {
    GLsizei count = 1;
    generate(1, names);
    for (; names[count - 1] && names[count - 1] < LOW_NAMES - BATCH && count + BATCH <= LOW_NAMES; count += BATCH)
        generate(BATCH, names + count);
    return count;
}

/* The core profile takes no name that GL has not generated. */
static bool takes_any_name(void) {
    GLint profile = 0;
    if (epoxy_is_desktop_gl() && epoxy_gl_version() >= 32)
        glGetIntegerv(GL_CONTEXT_PROFILE_MASK, &profile);
    return !(profile & GL_CONTEXT_CORE_PROFILE_BIT);
}

struct held_names *hold_low_names(void) {
    const bool has_framebuffers = epoxy_gl_version() >= 30 || epoxy_has_gl_extension("GL_ARB_framebuffer_object");
    struct held_names *const held = has_framebuffers && takes_any_name() ? calloc(1, sizeof *held) : NULL;
    if (!held)
        return NULL;
    held->counts[0] = hold(glGenTextures, held->names[0]);
    held->counts[1] = hold(glGenBuffers, held->names[1]);
    held->counts[2] = hold(glGenFramebuffers, held->names[2]);
    held->counts[3] = hold(glGenRenderbuffers, held->names[3]);
    return held;
}

void free_low_names(struct held_names *held) {
    if (!held)
        return;
    glDeleteTextures(held->counts[0], held->names[0]);
    glDeleteBuffers(held->counts[1], held->names[1]);
    glDeleteFramebuffers(held->counts[2], held->names[2]);
    glDeleteRenderbuffers(held->counts[3], held->names[3]);
    free(held);
}
