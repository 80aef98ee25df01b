#include "gl/yuv_shaders.h"

#include "gl/draw_state.h"

#include <string.h>

static const char vertex_shader[] =
    "#if __VERSION__ < 130\n"
    "void main() { gl_Position = gl_Vertex; }\n"
    "#else\n"
    "void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1); }\n"
    "#endif\n";

#define COMMON                                                                                                         \
    "#if __VERSION__ < 130\n"                                                                                          \
    "#define texture texture2D\n"                                                                                      \
    "#define result gl_FragColor\n"                                                                                    \
    "#else\n"                                                                                                          \
    "out vec4 result;\n"                                                                                               \
    "#endif\n"                                                                                                         \
    "uniform sampler2D planes[3];\n"                                                                                   \
    "vec2 flipped(vec2 at) { return vec2(at.x, at.y * values[3].x + values[3].y); }\n"                                 \
    "vec2 chroma_place(vec2 at) { return at * values[4].xy + values[4].zw; }\n"                                        \
    "vec3 transformed(vec3 color) {\n"                                                                                 \
    "    vec4 v = vec4(color, 1.0);\n"                                                                                 \
    "    return vec3(dot(values[0], v), dot(values[1], v), dot(values[2], v));\n"                                      \
    "}\n"

#define TO_RGB(luma, chroma)                                                                                           \
    COMMON "void main() {\n"                                                                                           \
           "    vec2 at = flipped(gl_FragCoord.xy);\n"                                                                 \
           "    vec4 first = texture(planes[0], at * values[5].xy);\n"                                                 \
           "    vec2 place = min(chroma_place(at), values[6].xy) * values[5].zw;\n"                                    \
           "    result = vec4(clamp(transformed(vec3(" luma ", " chroma ")), 0.0, 1.0), 1.0);\n"                       \
           "}\n"

/* Two filtered taps on an axis weigh the pixels 1, 2, 1 around a sample that lies on a pixel. For a sample that lies
 * between two pixels they coincide, and weigh those 1, 1. */
#define FROM_RGB(output)                                                                                               \
    COMMON "vec3 stored(vec3 rgb) {\n"                                                                                 \
           "    return min(floor(transformed(clamp(rgb, 0.0, 1.0)) + 0.5), values[6].z) * values[6].w;\n"              \
           "}\n"                                                                                                       \
           "float luma(vec2 at) { return stored(texture(planes[0], flipped(at) * values[5].xy).rgb).x; }\n"            \
           "vec3 tap(float x, float y) {\n"                                                                            \
           "    vec2 at = chroma_place(gl_FragCoord.xy) + vec2(x, y) * values[3].zw;\n"                                \
           "    return texture(planes[1], flipped(at) * values[5].zw).rgb;\n"                                          \
           "}\n"                                                                                                       \
           "vec2 chroma() {\n"                                                                                         \
           "    return stored((tap(-1.0, -1.0) + tap(1.0, -1.0) + tap(-1.0, 1.0) + tap(1.0, 1.0)) * 0.25).yz;\n"       \
           "}\n"                                                                                                       \
           "void main() { vec2 at = gl_FragCoord.xy; " output "; }\n"

static const char *const fragment_shaders[YUV_SHADER_COUNT] = {
    [RGB_FROM_PACKED] = TO_RGB("fract(at.x * 0.5) < 0.5 ? first.r : first.b", "texture(planes[1], place).ga"),
    [RGB_FROM_TWO_PLANES] = TO_RGB("first.r", "texture(planes[1], place).rg"),
    [RGB_FROM_THREE_PLANES] = TO_RGB("first.r", "texture(planes[1], place).r, texture(planes[2], place).r"),
    [PACKED_FROM_RGB] = FROM_RGB("at.x *= 2.0; result = vec4(luma(at - vec2(0.5, 0.0)), luma(at + vec2(0.5, 0.0)), "
                                 "chroma()).xzyw"),
    [LUMA_FROM_RGB] = FROM_RGB("result = vec4(luma(at))"),
    [CHROMA_FROM_RGB] = FROM_RGB("result = chroma().xyxy"),
};

static const char *prelude(const struct gl *gl) {
    if (gl->is_es)
        return "#version 300 es\nprecision highp float;\nprecision highp sampler2D;\n";
    return gl->version >= 32   ? "#version 150\n"
           : gl->version == 31 ? "#version 140\n"
           : gl->version == 30 ? "#version 130\n"
                               : "#version 120\n";
}

/* Integers with an exponent, since printf's decimal point depends on the locale. */
static void append_values(struct text *source, const float values[YUV_VALUE_COUNT]) {
    vgb__append(source, "const vec4 values[7] = vec4[7](");
    for (size_t i = 0; i < YUV_VALUE_COUNT; i++)
        vgb__append(source, "%s%llde-12", i % 4 ? ", " : i ? "), vec4(" : "vec4(", (long long)(values[i] * 1e12));
    vgb__append(source, "));\n");
}

static bool is_for(const struct yuv_program *program, const struct yuv_program *wanted) {
    bool is_same = program->name && program->shader == wanted->shader;
    for (size_t i = 0; i < YUV_VALUE_COUNT; i++)
        is_same &= program->values[i] == wanted->values[i];
    return is_same;
}

vgb_result vgb__gl_yuv_program(struct gl *gl, enum yuv_shader shader, const struct yuv_constants *constants,
                               GLuint *out) {
    struct yuv_program wanted = {.shader = shader};
    _Static_assert(sizeof wanted.values == sizeof *constants, "the constants are the shaders' values");
    memcpy(wanted.values, constants, sizeof wanted.values);
    for (size_t i = 0; i < COUNT_OF(gl->yuv_programs); i++) {
        *out = gl->yuv_programs[i].name;
        if (is_for(&gl->yuv_programs[i], &wanted))
            return VGB_OK;
    }
    struct text source = {0};
    vgb__append(&source, "%s", prelude(gl));
    append_values(&source, wanted.values);
    const vgb_result result = vgb__gl_link(source.chars, vertex_shader, fragment_shaders[shader], &wanted.name);
    struct yuv_program *const oldest = &gl->yuv_programs[gl->yuv_links % COUNT_OF(gl->yuv_programs)];
    glDeleteProgram(result == VGB_OK ? oldest->name : wanted.name);
    TRY(result);
    gl->yuv_links++;
    *oldest = wanted;
    *out = wanted.name;
    return VGB_OK;
}
