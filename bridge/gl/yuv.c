#include "gl/yuv.h"

#include "base/color.h"
#include "base/video_format.h"
#include "gl/draw_state.h"
#include "gl/state.h"
#include "gl/state_features.h"
#include "gl/yuv_shaders.h"

#include <string.h>

enum {
    UNIT_COUNT = 3
};

/* The last texture units, which an app is least likely to use, with our samplers on them. */
struct units {
    GLint numbers[UNIT_COUNT];
    GLuint apps_textures[UNIT_COUNT];
    GLuint apps_samplers[UNIT_COUNT];
    GLenum apps_active_unit;
};

/* A nearest and a linear sampler. They are kept, since ANGLE unbinds an app's deleted sampler when another of that name
 * is deleted. With a plainer wrap mode, llvmpipe rounds its filter to 8 bits, which the matrix turns into an error of
 * 3/255. Within half a texel of the edge, mirroring reads what clamping reads. */
static vgb_result make_samplers(struct gl *gl) {
    if (gl->yuv_samplers[0])
        return VGB_OK;
    glGenSamplers(COUNT_OF(gl->yuv_samplers), gl->yuv_samplers);
    TRY(vgb__gl_check("glGenSamplers"));
    for (size_t i = 0; i < COUNT_OF(gl->yuv_samplers); i++) {
        const GLuint sampler = gl->yuv_samplers[i];
        glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, i ? GL_LINEAR : GL_NEAREST);
        glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, i ? GL_LINEAR : GL_NEAREST);
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, i ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE);
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
        if (vgb__gl_has(gl, 0, 0, "GL_EXT_texture_sRGB_decode"))
            glSamplerParameteri(sampler, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    }
    return VGB_OK;
}

static struct units borrow_units(const struct gl *gl) {
    struct units units = {.apps_active_unit = (GLenum)gl_integer(GL_ACTIVE_TEXTURE)};
    GLint unit = gl_integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    for (GLint i = 0; i < UNIT_COUNT;) {
        glActiveTexture(GL_TEXTURE0 + (GLenum)--unit);
        const GLuint texture = (GLuint)gl_integer(GL_TEXTURE_BINDING_2D);
        const GLuint sampler = (GLuint)gl_integer(GL_SAMPLER_BINDING);
        /* What another context has deleted cannot be bound a second time. */
        const bool has_deleted = (texture && !glIsTexture(texture)) || (sampler && !glIsSampler(sampler));
        if (has_deleted && unit >= UNIT_COUNT - i)
            continue;
        units.numbers[i] = unit;
        units.apps_textures[i] = texture;
        units.apps_samplers[i] = sampler;
        glBindSampler((GLuint)unit, gl->yuv_samplers[i++ > 0]);
    }
    return units;
}

static void bind_texture(const struct units *units, size_t index, GLuint texture) {
    glActiveTexture(GL_TEXTURE0 + (GLenum)units->numbers[index]);
    glBindTexture(GL_TEXTURE_2D, texture);
}

static void return_units(const struct units *units) {
    for (size_t i = 0; i < UNIT_COUNT; i++) {
        bind_texture(units, i, glIsTexture(units->apps_textures[i]) ? units->apps_textures[i] : 0);
        glBindSampler((GLuint)units->numbers[i], glIsSampler(units->apps_samplers[i]) ? units->apps_samplers[i] : 0);
    }
    glActiveTexture(units->apps_active_unit);
}

static GLint attachment_parameter(GLenum name) {
    GLint value = 0;
    glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, &value);
    return value;
}

/* Video holds encoded values already, so GL must not encode or decode an sRGB texture. */
static vgb_result bypass_srgb(const struct gl *gl, const struct yuv_conversion *job) {
    const char *const extension = job->is_to_rgb ? "GL_EXT_sRGB_write_control" : "GL_EXT_texture_sRGB_decode";
    if (job->is_to_rgb ? !(gl->state_features & HAS_SRGB_CONTROL) : !vgb__gl_has(gl, 0, 0, extension))
        return REFUSE(GL, "texture %u is sRGB, which needs %s; use a plain format", job->rgb, extension);
    if (job->is_to_rgb)
        glDisable(GL_FRAMEBUFFER_SRGB);
    return VGB_OK;
}

/* GL would sample such a texture as black. */
static vgb_result check_filterable(const struct gl *gl, GLuint texture) {
    if (!gl->is_es || attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE) < 32 ||
        vgb__gl_has(gl, 0, 0, "GL_OES_texture_float_linear"))
        return VGB_OK;
    return REFUSE(GL, "texture %u holds 32-bit floats, which this GLES cannot filter; use GL_RGBA16F", texture);
}

static vgb_result prepare_rgb(const struct gl *gl, const struct yuv_conversion *job, const struct units *units) {
    const bool is_texture = glIsTexture(job->rgb);
    if (is_texture)
        bind_texture(units, 0, job->rgb);
    if (!is_texture || glGetError() != GL_NO_ERROR)
        return REFUSE(DESC, "texture is %u, which is not the name of a GL_TEXTURE_2D", job->rgb);
    GLint size[] = {(GLint)job->extent.width, (GLint)job->extent.height};
    for (size_t i = 0; i < COUNT_OF(size) && (!gl->is_es || gl->version >= 31); i++)
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, i ? GL_TEXTURE_HEIGHT : GL_TEXTURE_WIDTH, &size[i]);
    if ((uint32_t)size[0] != job->extent.width || (uint32_t)size[1] != job->extent.height)
        return REFUSE(DESC, "texture %u is %dx%d, but must have the frame's size, %ux%u", job->rgb, size[0], size[1],
                      job->extent.width, job->extent.height);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, job->rgb, 0);
    const GLint type = attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE);
    if (type == GL_INT || type == GL_UNSIGNED_INT || !attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE))
        return REFUSE(DESC, "texture %u does not hold normalised or floating-point colours", job->rgb);
    if (attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB)
        return bypass_srgb(gl, job);
    return job->is_to_rgb ? VGB_OK : check_filterable(gl, job->rgb);
}

static vgb_result draw_into(GLuint texture) {
    glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    if (glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
        return VGB_OK;
    return REFUSE(GL, "GL cannot render to texture %u, by its format or its usage", texture);
}

static vgb_result draw(struct gl *gl, enum yuv_shader shader, const struct units *units,
                       const struct yuv_constants *constants, GLuint target, VkExtent2D extent) {
    GLuint program = 0;
    TRY(vgb__gl_yuv_program(gl, shader, constants, &program));
    TRY(draw_into(target));
    glUseProgram(program);
    glUniform1iv(glGetUniformLocation(program, "planes"), UNIT_COUNT, units->numbers);
    vgb__gl_set_viewport(gl, (const GLfloat[]){0, 0, (GLfloat)extent.width, (GLfloat)extent.height});
    if (gl->version >= 30)
        glDrawArrays(GL_TRIANGLES, 0, 3);
    else
        glRectf(-1, -1, 1, 1);
    return VGB_OK;
}

/* How many of the frame's pixels a chroma sample covers on one axis, and how far before their middle it lies. */
struct axis {
    float step;
    float shift;
};

static struct axis axis_of(const struct yuv_conversion *job, size_t index) {
    const vgb_video_plane *const plane = &job->format->planes[job->format->plane_count - 1];
    const float step = (float)(index ? plane->y_step : plane->x_step);
    const bool is_on_pixel = index ? is_sited_top(job->color.siting) : is_sited_left(job->color.siting);
    return (struct axis){step, is_on_pixel ? (step - 1) / 2 : 0};
}

static float along(VkExtent2D extent, size_t index) {
    return (float)(index ? extent.height : extent.width);
}

static struct yuv_constants start_constants(const struct yuv_conversion *job, const struct color_matrix *matrix) {
    struct yuv_constants constants = {.flip = {job->is_flipped ? -1 : 1, job->is_flipped ? along(job->extent, 1) : 0},
                                      .largest = (float)((1U << video_bits(job->format)) - 1),
                                      .unit = video_unit(job->format)};
    memcpy(constants.rows, matrix->rows, sizeof constants.rows);
    return constants;
}

static vgb_result draw_rgb(struct gl *gl, const struct yuv_conversion *job, const struct units *units) {
    const vgb_video_format_info *const format = job->format;
    const uint32_t last = format->plane_count - 1;
    const struct color_matrix matrix = vgb__rgb_from_yuv(&job->color, video_bits(format));
    struct yuv_constants constants = start_constants(job, &matrix);
    for (size_t i = 0; i < 9; i++)
        constants.rows[i / 3][i % 3] /= constants.unit;
    for (size_t i = 0; i < 2; i++) {
        const struct axis axis = axis_of(job, i);
        constants.chroma_scale[i] = 1 / axis.step;
        constants.chroma_offset[i] = axis.shift / axis.step;
        constants.luma_texel[i] = 1 / (along(job->plane_extents[0], i) * (last ? 1 : axis.step));
        constants.chroma_texel[i] = 1 / along(job->plane_extents[last], i);
        constants.last_chroma[i] =
            along(plane_extent(&format->planes[last], job->extent.width, job->extent.height), i) - 0.5F;
    }
    for (uint32_t i = 0; i < UNIT_COUNT; i++)
        bind_texture(units, i, job->planes[i < last ? i : last]);
    return draw(gl, (enum yuv_shader)(RGB_FROM_PACKED + last), units, &constants, job->rgb, job->extent);
}

static vgb_result draw_planes(struct gl *gl, const struct yuv_conversion *job, const struct units *units) {
    const vgb_video_format_info *const format = job->format;
    const struct color_matrix matrix = vgb__yuv_from_rgb(&job->color, video_bits(format));
    struct yuv_constants constants = start_constants(job, &matrix);
    for (size_t i = 0; i < 2; i++) {
        const struct axis axis = axis_of(job, i);
        constants.chroma_scale[i] = axis.step;
        constants.chroma_offset[i] = -axis.shift;
        constants.spread[i] = axis.shift;
        constants.luma_texel[i] = constants.chroma_texel[i] = 1 / along(job->extent, i);
    }
    for (uint32_t i = 0; i < UNIT_COUNT; i++)
        bind_texture(units, i, job->rgb);
    for (uint32_t i = 0; i < format->plane_count; i++) {
        /* A third plane takes Cr as its first channel. */
        if (i == 2)
            memcpy(constants.rows[1], matrix.rows[2], sizeof matrix.rows[2]);
        const enum yuv_shader shader = format->plane_count == 1 ? PACKED_FROM_RGB : i ? CHROMA_FROM_RGB : LUMA_FROM_RGB;
        TRY(draw(gl, shader, units, &constants, job->planes[i],
                 plane_extent(&format->planes[i], job->extent.width, job->extent.height)));
    }
    return VGB_OK;
}

vgb_result vgb__gl_convert_yuv(struct gl *gl, const struct yuv_conversion *conversion) {
    if (!vgb__gl_has(gl, 33, 30, "GL_ARB_sampler_objects"))
        return REFUSE(GL, "converting video needs GL 3.3, GLES 3.0 or GL_ARB_sampler_objects");
    struct gl_state saved;
    TRY(make_samplers(gl));
    TRY(vgb__gl_save_state(gl, STATE_FRAMEBUFFERS | STATE_PROGRAM | STATE_DEBUG_OUTPUT, &saved));
    const struct draw_state draw_state = vgb__gl_save_draw_state(gl);
    const struct units units = borrow_units(gl);
    GLuint vertex_array = 0;
    if (gl->has_vertex_arrays) {
        glGenVertexArrays(1, &vertex_array);
        glBindVertexArray(vertex_array);
    }
    vgb_result result = prepare_rgb(gl, conversion, &units);
    if (result == VGB_OK)
        result = (conversion->is_to_rgb ? draw_rgb : draw_planes)(gl, conversion, &units);
    if (vertex_array)
        glDeleteVertexArrays(1, &vertex_array);
    return_units(&units);
    vgb__gl_restore_draw_state(gl, &draw_state);
    if (result == VGB_OK)
        result = vgb__gl_check("converting a video frame");
    else
        (void)glGetError();
    vgb__gl_restore_state(&saved);
    return result;
}

vgb_result vgb__gl_check_renderable(const struct gl *gl, GLuint plane) {
    struct gl_state saved;
    TRY(vgb__gl_save_state(gl, STATE_FRAMEBUFFERS, &saved));
    const vgb_result result = draw_into(plane);
    vgb__gl_restore_state(&saved);
    return result;
}
