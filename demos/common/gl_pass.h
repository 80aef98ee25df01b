/* One GL program with its state: the twin of vk_pass.h. Its objects go with the context. */
#ifndef DEMO_GL_PASS_H
#define DEMO_GL_PASS_H

#include "scene.h"
#include "shader.h"

struct gl_pass_desc {
    const struct shader *vertex;
    const struct shader *fragment; /* NULL if only depth is written */
    bool clears;
    bool is_smooth;
    bool glows; /* adds light, and leaves depth as it is */
};

struct gl_pass {
    struct gl_pass_desc desc;
    GLuint program;
    GLuint uniforms;
    GLuint sampler;
    GLuint no_mesh;
};

struct gl_pass gl_pass_create(const struct gl_pass_desc *desc);

/* Draws to the bound framebuffer: mesh, or one triangle over it all if that is NULL. input may be NULL. */
void gl_pass_draw(const struct gl_pass *pass, const struct scene *scene, const vgb_image *input,
                  const struct gl_mesh *mesh);

#endif
