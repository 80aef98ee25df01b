#include "gl/copy_draw.h"

#include "gl/draw_state.h"
#include "gl/state_features.h"

#define FRAGMENT_SHADER(sampler, rest)                                                                                 \
    "#version 300 es\n"                                                                                                \
    "precision highp float;\n"                                                                                         \
    "uniform highp " sampler " source;\n"                                                                              \
    "#define TEXEL texelFetch(source, ivec2(gl_FragCoord.xy), 0)\n" rest

static const char vertex_shader[] =
    "#version 300 es\n"
    "void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1); }\n";
static const char color_shader[] = FRAGMENT_SHADER("sampler2D", "out vec4 color; void main() { color = TEXEL; }\n");
static const char depth_shader[] = FRAGMENT_SHADER("sampler2D", "void main() { gl_FragDepth = TEXEL.r; }\n");
static const char stencil_shader[] =
    FRAGMENT_SHADER("usampler2D", "uniform uint bit; void main() { if ((TEXEL.r & bit) != bit) discard; }\n");

static vgb_result link_program(const char *fragment_shader, GLuint *out) {
    return vgb__gl_link("", vertex_shader, fragment_shader, out);
}

vgb_result vgb__gl_copy_draw_init(struct copy_draw *draw, VkImageAspectFlags aspects) {
    *draw = (struct copy_draw){0};
    glGenVertexArrays(1, &draw->vertex_array);
    TRY(vgb__gl_check("glGenVertexArrays"));
    if (aspects != VK_IMAGE_ASPECT_STENCIL_BIT)
        TRY(link_program(aspects == VK_IMAGE_ASPECT_COLOR_BIT ? color_shader : depth_shader, &draw->value_program));
    return aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? link_program(stencil_shader, &draw->stencil_program) : VGB_OK;
}

void vgb__gl_copy_draw_finish(const struct copy_draw *draw) {
    if (!draw->vertex_array)
        return;
    glDeleteVertexArrays(1, &draw->vertex_array);
    glDeleteProgram(draw->value_program);
    glDeleteProgram(draw->stencil_program);
}

vgb_result vgb__gl_check_can_draw(const struct gl *gl) {
    static const GLenum targets[] = {GL_ANY_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED_CONSERVATIVE,
                                     GL_PRIMITIVES_GENERATED};
    for (size_t i = 0; i < COUNT_OF(targets) - !(gl->state_features & HAS_PRIMITIVE_QUERIES); i++) {
        GLint query = 0;
        glGetQueryiv(targets[i], GL_CURRENT_QUERY, &query);
        if (query)
            return FAIL(VGB_ERROR_WRONG_STATE,
                        "GLES needs a draw for this copy, and query %d would count that draw; call glEndQuery first",
                        query);
    }
    const GLuint program = (GLuint)gl_integer(GL_CURRENT_PROGRAM);
    GLint is_deleted = GL_FALSE;
    GLint is_linked = GL_TRUE;
    if (program) {
        glGetProgramiv(program, GL_DELETE_STATUS, &is_deleted);
        glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    }
    if (is_deleted || !is_linked)
        return FAIL(VGB_ERROR_WRONG_STATE,
                    "GLES needs a draw for this copy, and program %u could not be used again after that draw, since it "
                    "is deleted or has failed to link; call glUseProgram(0) first",
                    program);
    return VGB_OK;
}

static void use_program(GLuint program, GLuint unit) {
    glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "source"), (GLint)unit);
}

/* A shader cannot write stencil. So one draw clears it, and one draw for each bit sets that bit where it belongs. */
static void draw_stencil(GLuint program, GLuint unit) {
    const GLenum function = (GLenum)gl_integer(GL_STENCIL_FUNC);
    const GLint reference = gl_integer(GL_STENCIL_REF);
    const GLuint value_mask = (GLuint)gl_integer(GL_STENCIL_VALUE_MASK);
    const GLuint write_mask = (GLuint)gl_integer(GL_STENCIL_WRITEMASK);
    const GLenum on_fail = (GLenum)gl_integer(GL_STENCIL_FAIL);
    const GLenum on_depth_fail = (GLenum)gl_integer(GL_STENCIL_PASS_DEPTH_FAIL);
    const GLenum on_pass = (GLenum)gl_integer(GL_STENCIL_PASS_DEPTH_PASS);
    use_program(program, unit);
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_STENCIL_INDEX);
    glDisable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilOpSeparate(GL_FRONT, GL_REPLACE, GL_REPLACE, GL_REPLACE);
    for (GLuint bit = 0; bit <= 0x80; bit = bit ? bit << 1 : 1) {
        glStencilFuncSeparate(GL_FRONT, GL_ALWAYS, (GLint)bit, value_mask);
        glStencilMaskSeparate(GL_FRONT, bit ? bit : 0xff);
        glUniform1ui(glGetUniformLocation(program, "bit"), bit);
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_DEPTH_COMPONENT);
    glStencilFuncSeparate(GL_FRONT, function, reference, value_mask);
    glStencilMaskSeparate(GL_FRONT, write_mask);
    glStencilOpSeparate(GL_FRONT, on_fail, on_depth_fail, on_pass);
}

void vgb__gl_copy_draw(const struct gl *gl, const struct copy_draw *draw, GLuint texture, const struct gl_surface *to,
                       VkExtent2D extent) {
    const struct surface_binding target = vgb__gl_bind_surface(gl, GL_DRAW_FRAMEBUFFER, to);
    /* Mesa would tell the app's debug callback of an empty read framebuffer. */
    const GLuint read_framebuffer = (GLuint)gl_integer(GL_READ_FRAMEBUFFER_BINDING);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)gl_integer(GL_DRAW_FRAMEBUFFER_BINDING));
    const struct texture_binding source = vgb__gl_borrow_texture_unit(GL_TEXTURE_2D, texture);
    const struct draw_state saved = vgb__gl_save_draw_state(gl);
    glBindVertexArray(draw->vertex_array);
    glFrontFace(GL_CCW);
    glDepthFunc(GL_ALWAYS);
    vgb__gl_set_viewport(gl, (const GLfloat[]){0, 0, (GLfloat)extent.width, (GLfloat)extent.height});
    if (draw->value_program) {
        if (to->aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
            glEnable(GL_DEPTH_TEST);
        use_program(draw->value_program, source.unit);
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    if (draw->stencil_program)
        draw_stencil(draw->stencil_program, source.unit);
    vgb__gl_restore_draw_state(gl, &saved);
    vgb__gl_return_texture_unit(&source);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, read_framebuffer);
    vgb__gl_unbind_surface(gl, &target);
}
