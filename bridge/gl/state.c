#include "gl/state.h"

#include "gl/binding.h"
#include "gl/state_features.h"

vgb_result vgb__gl_check_executing(void) {
    const GLint list = vgb__gl_is_compatibility_profile() ? gl_integer(GL_LIST_INDEX) : 0;
    if (!list)
        return VGB_OK;
    return FAIL(VGB_ERROR_WRONG_STATE,
                "display list %d is being compiled, and would take in vgb's GL calls; call glEndList first", list);
}

static void save_compute_state(struct compute_state *saved) {
    saved->program = (GLuint)gl_integer(GL_CURRENT_PROGRAM);
    saved->buffer = (GLuint)gl_integer(GL_SHADER_STORAGE_BUFFER_BINDING);
    glGetIntegeri_v(GL_SHADER_STORAGE_BUFFER_BINDING, 0, &saved->indexed_buffer);
    glGetInteger64i_v(GL_SHADER_STORAGE_BUFFER_START, 0, &saved->start);
    glGetInteger64i_v(GL_SHADER_STORAGE_BUFFER_SIZE, 0, &saved->size);
    /* The program cannot change while it captures. */
    saved->is_capturing = gl_integer(GL_TRANSFORM_FEEDBACK_ACTIVE) && !gl_integer(GL_TRANSFORM_FEEDBACK_PAUSED);
    if (saved->is_capturing)
        glPauseTransformFeedback();
}

static void restore_compute_state(const struct compute_state *saved) {
    if (saved->size > 0)
        glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, (GLuint)saved->indexed_buffer, saved->start, saved->size);
    else
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, (GLuint)saved->indexed_buffer);
    glBindBuffer(GL_SHADER_STORAGE_BUFFER, saved->buffer);
    glUseProgram(saved->program);
    if (saved->is_capturing)
        glResumeTransformFeedback();
}

static vgb_result save_groups(const struct gl *gl, uint32_t groups, struct gl_state *saved) {
    const uint32_t features = gl->state_features | (vgb__gl_is_compatibility_profile() ? HAS_COMPATIBILITY : 0U);
    if (groups & (STATE_BLITS | STATE_FRAMEBUFFERS))
        TRY(vgb__gl_save_framebuffer_state(features, groups & STATE_FRAMEBUFFERS, &saved->framebuffers));
    if (groups & (STATE_PIXEL_OPERATIONS | STATE_PIXEL_TRANSFER))
        vgb__gl_save_pixel_state(features, groups & STATE_PIXEL_TRANSFER, &saved->pixels);
    if (groups & STATE_COMPUTE)
        save_compute_state(&saved->compute);
    saved->has_debug_output =
        (groups & STATE_DEBUG_OUTPUT) && (features & HAS_DEBUG_OUTPUT) && glIsEnabled(GL_DEBUG_OUTPUT);
    if (saved->has_debug_output)
        glDisable(GL_DEBUG_OUTPUT);
    saved->groups = groups;
    return VGB_OK;
}

void vgb__gl_restore_state(struct gl_state *saved) {
    if (saved->has_debug_output)
        glEnable(GL_DEBUG_OUTPUT);
    if (saved->groups & STATE_COMPUTE)
        restore_compute_state(&saved->compute);
    if (saved->groups & (STATE_PIXEL_OPERATIONS | STATE_PIXEL_TRANSFER))
        vgb__gl_restore_pixel_state(&saved->pixels);
    if (saved->groups & (STATE_BLITS | STATE_FRAMEBUFFERS))
        vgb__gl_restore_framebuffer_state(&saved->framebuffers);
    vgb__gl_leave_private_context(&saved->private_context);
}

static bool is_deleted_buffer(GLint name) {
    return name && !glIsBuffer((GLuint)name);
}

static const char *find_program_obstacle(void) {
    const GLuint program = (GLuint)gl_integer(GL_CURRENT_PROGRAM);
    GLint is_deleted = GL_FALSE;
    GLint is_linked = GL_TRUE;
    if (program) {
        glGetProgramiv(program, GL_DELETE_STATUS, &is_deleted);
        glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    }
    if (is_deleted || !is_linked)
        return is_deleted ? "the program in use is deleted" : "the program in use has failed to link again";
    return NULL;
}

static const char *find_compute_obstacle(void) {
    GLint indexed_buffer = 0;
    glGetIntegeri_v(GL_SHADER_STORAGE_BUFFER_BINDING, 0, &indexed_buffer);
    if (is_deleted_buffer(indexed_buffer) || is_deleted_buffer(gl_integer(GL_SHADER_STORAGE_BUFFER_BINDING)))
        return "a bound shader storage buffer is deleted";
    return NULL;
}

/* Whether a clear, in any colour, leaves two unequal texels unequal. */
static vgb_result probe_conditional_render(const struct gl *gl, bool *is_discarding) {
    uint32_t texels[2] = {UINT32_MAX, 0};
    GLuint texture = 0;
    struct gl_state saved = {0};
    TRY(save_groups(gl, STATE_PIXEL_TRANSFER | STATE_FRAMEBUFFERS, &saved));
    glGenTextures(1, &texture);
    if (texture) {
        const struct texture_binding binding = vgb__gl_borrow_texture_unit(GL_TEXTURE_2D, texture);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        vgb__gl_return_texture_unit(&binding);
        glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        /* With GL_QUERY_NO_WAIT, commands run until the query's result is in, and only then start to be discarded. */
        glFinish();
        glClear(GL_COLOR_BUFFER_BIT);
        glReadPixels(0, 0, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    }
    vgb__gl_restore_state(&saved);
    glDeleteTextures(1, &texture);
    *is_discarding = texels[0] != texels[1];
    return vgb__gl_check("clearing a texture");
}

/* Names the state that could not be put back or switched off, if there is any. */
static vgb_result find_obstacle(const struct gl *gl, uint32_t groups, const char **obstacle) {
    *obstacle = groups & (STATE_COMPUTE | STATE_PROGRAM) ? find_program_obstacle() : NULL;
    if (!*obstacle && (groups & STATE_COMPUTE))
        *obstacle = find_compute_obstacle();
    if ((groups & (STATE_PIXEL_TRANSFER | STATE_CONDITIONAL_RENDER)) &&
        (is_deleted_buffer(gl_integer(GL_PIXEL_PACK_BUFFER_BINDING)) ||
         is_deleted_buffer(gl_integer(GL_PIXEL_UNPACK_BUFFER_BINDING))))
        *obstacle = "a bound pixel buffer is deleted";
    if (*obstacle || !(groups & STATE_CONDITIONAL_RENDER) || !(gl->state_features & HAS_CONDITIONAL_RENDER))
        return VGB_OK;
    bool is_discarding = false;
    TRY(probe_conditional_render(gl, &is_discarding));
    *obstacle = is_discarding ? "conditional rendering is discarding commands" : NULL;
    return VGB_OK;
}

vgb_result vgb__gl_save_state(const struct gl *gl, uint32_t groups, struct gl_state *saved) {
    *saved = (struct gl_state){0};
    const char *obstacle = NULL;
    TRY(vgb__gl_check_executing());
    TRY(find_obstacle(gl, groups, &obstacle));
    if (obstacle && !vgb__gl_enter_private_context(gl, &saved->private_context))
        return FAIL(VGB_ERROR_WRONG_STATE,
                    "%s, and %s gave no second context to work in; make this call before or after that", obstacle,
                    gl->display ? "EGL" : "GLX");
    const vgb_result result = save_groups(gl, groups, saved);
    if (result != VGB_OK)
        vgb__gl_leave_private_context(&saved->private_context);
    return result;
}
