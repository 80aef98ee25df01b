#include "gl/draw_state.h"

#include "gl/state_features.h"

/* Each is there if the context has the features. GL_SAMPLE_MASK goes by the version instead. */
static const struct {
    GLenum name;
    uint32_t features;
} capabilities[] = {{GL_BLEND, 0},
                    {GL_DEPTH_TEST, 0},
                    {GL_STENCIL_TEST, 0},
                    {GL_CULL_FACE, 0},
                    {GL_SAMPLE_ALPHA_TO_COVERAGE, 0},
                    {GL_SAMPLE_COVERAGE, 0},
                    {GL_SAMPLE_MASK, 0},
                    {GL_COLOR_LOGIC_OP, HAS_DESKTOP},
                    {GL_POLYGON_SMOOTH, HAS_DESKTOP},
                    {GL_ALPHA_TEST, HAS_COMPATIBILITY},
                    {GL_POLYGON_STIPPLE, HAS_COMPATIBILITY}};

enum {
    MAX_CLIP_PLANES = 8
};

static bool has_capability(const struct gl *gl, uint32_t features, size_t index) {
    return (features & capabilities[index].features) == capabilities[index].features &&
           (capabilities[index].name != GL_SAMPLE_MASK || gl->version >= (gl->is_es ? 31 : 32));
}

/* The plain calls would set the app's other draw buffers too. */
static void set_enabled(const struct gl *gl, GLenum capability, bool is_enabled) {
    if (capability == GL_BLEND && (gl->state_features & HAS_INDEXED_MASKS))
        (is_enabled ? glEnablei : glDisablei)(GL_BLEND, 0);
    else
        (is_enabled ? glEnable : glDisable)(capability);
}

/* The clip planes follow the capabilities. */
static GLenum capability_at(size_t index) {
    return index < COUNT_OF(capabilities) ? capabilities[index].name
                                          : GL_CLIP_DISTANCE0 + (GLenum)(index - COUNT_OF(capabilities));
}

void vgb__gl_set_viewport(const struct gl *gl, const GLfloat box[4]) {
    if (gl->state_features & HAS_VIEWPORT_ARRAY)
        glViewportIndexedfv(0, box);
    else
        glViewport((GLint)box[0], (GLint)box[1], (GLsizei)box[2], (GLsizei)box[3]);
}

static bool is_capturing(const struct gl *gl) {
    return vgb__gl_has(gl, 40, 30, "GL_ARB_transform_feedback2") && gl_integer(GL_TRANSFORM_FEEDBACK_ACTIVE) &&
           !gl_integer(GL_TRANSFORM_FEEDBACK_PAUSED);
}

struct draw_state vgb__gl_save_draw_state(const struct gl *gl) {
    struct draw_state saved = {.features =
                                   gl->state_features | (vgb__gl_is_compatibility_profile() ? HAS_COMPATIBILITY : 0U),
                               .is_capturing = is_capturing(gl),
                               .program = (GLuint)gl_integer(GL_CURRENT_PROGRAM),
                               .vertex_array = gl->has_vertex_arrays ? (GLuint)gl_integer(GL_VERTEX_ARRAY_BINDING) : 0,
                               .depth_function = (GLenum)gl_integer(GL_DEPTH_FUNC),
                               .front_face = (GLenum)gl_integer(GL_FRONT_FACE)};
    glGetFloatv(GL_VIEWPORT, saved.viewport);
    const size_t planes = gl->is_es ? 0 : (size_t)gl_integer(GL_MAX_CLIP_DISTANCES);
    for (size_t i = 0; i < COUNT_OF(capabilities) + (planes < MAX_CLIP_PLANES ? planes : MAX_CLIP_PLANES); i++) {
        if ((i < COUNT_OF(capabilities) && !has_capability(gl, saved.features, i)) || !glIsEnabled(capability_at(i)))
            continue;
        saved.enabled |= 1U << i;
        set_enabled(gl, capability_at(i), false);
    }
    if (!gl->is_es) {
        glGetIntegerv(GL_POLYGON_MODE, saved.polygon_modes);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    if (saved.is_capturing)
        glPauseTransformFeedback();
    return saved;
}

void vgb__gl_restore_draw_state(const struct gl *gl, const struct draw_state *saved) {
    glUseProgram(saved->program);
    if (gl->has_vertex_arrays)
        glBindVertexArray(saved->vertex_array);
    glDepthFunc(saved->depth_function);
    glFrontFace(saved->front_face);
    vgb__gl_set_viewport(gl, saved->viewport);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_STENCIL_TEST);
    for (size_t i = 0; saved->enabled >> i; i++)
        if (saved->enabled >> i & 1)
            set_enabled(gl, capability_at(i), true);
    if (!gl->is_es)
        glPolygonMode(GL_FRONT_AND_BACK, (GLenum)saved->polygon_modes[0]);
    if (saved->features & HAS_COMPATIBILITY)
        glPolygonMode(GL_BACK, (GLenum)saved->polygon_modes[1]);
    if (saved->is_capturing)
        glResumeTransformFeedback();
}

vgb_result vgb__gl_link(const char *prelude, const char *vertex_shader, const char *fragment_shader, GLuint *out) {
    const char *const sources[][2] = {{prelude, vertex_shader}, {prelude, fragment_shader}};
    GLint is_linked = GL_FALSE;
    *out = glCreateProgram();
    for (size_t i = 0; *out && i < COUNT_OF(sources); i++) {
        const GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        TRY(vgb__gl_check("glCreateShader"));
        glShaderSource(shader, 2, sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(*out, shader);
        glDeleteShader(shader);
    }
    TRY(vgb__gl_check("compiling a shader"));
    glLinkProgram(*out);
    glGetProgramiv(*out, GL_LINK_STATUS, &is_linked);
    return is_linked ? VGB_OK : REFUSE(GL, "GL could not compile a shader of vgb's own");
}
