#include "gl_pass.h"

struct gl_pass gl_pass_create(const struct gl_pass_desc *desc) {
    struct gl_pass pass = {.desc = *desc,
                           .program = gl_link(desc->vertex->glsl, desc->fragment ? desc->fragment->glsl : NULL)};
    const GLint filter = desc->is_smooth ? GL_LINEAR : GL_NEAREST;
    glGenBuffers(1, &pass.uniforms);
    glGenVertexArrays(1, &pass.no_mesh);
    glGenSamplers(1, &pass.sampler);
    glSamplerParameteri(pass.sampler, GL_TEXTURE_MIN_FILTER, filter);
    glSamplerParameteri(pass.sampler, GL_TEXTURE_MAG_FILTER, filter);
    glSamplerParameteri(pass.sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glSamplerParameteri(pass.sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return pass;
}

static void set_enabled(GLenum capability, bool is_enabled) {
    (is_enabled ? glEnable : glDisable)(capability);
}

void gl_pass_draw(const struct gl_pass *pass, const struct scene *scene, const vgb_image *input,
                  const struct gl_mesh *mesh) {
    set_enabled(GL_DEPTH_TEST, mesh);
    set_enabled(GL_CULL_FACE, mesh);
    set_enabled(GL_BLEND, pass->desc.glows);
    glBlendFunc(GL_ONE, GL_ONE);
    glDepthMask(!pass->desc.glows);
    if (pass->desc.clears) {
        glClearColor(0, 0, 0, 0);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }
    glUseProgram(pass->program);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, pass->uniforms);
    glBufferData(GL_UNIFORM_BUFFER, sizeof *scene, scene, GL_STREAM_DRAW);
    glBindTexture(GL_TEXTURE_2D, vgb_image_gl(input));
    glBindSampler(0, pass->sampler);
    glBindVertexArray(mesh ? mesh->vertex_array : pass->no_mesh);
    glDrawArrays(mesh ? mesh->primitive : GL_TRIANGLES, 0, mesh ? (GLsizei)mesh->count : 3);
    glBindTexture(GL_TEXTURE_2D, 0);
    glDepthMask(GL_TRUE);
}
