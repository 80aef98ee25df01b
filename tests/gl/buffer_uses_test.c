/* Whatever GL does to a shared buffer, Vulkan sees the result, and the sides go on seeing each other's writes. Where a
 * driver ends the sharing and nothing can stop it, this shows the fault that docs/quirks.md lists. */
#include "draw.h"
#include "pattern.h"
#include "still_shared.h"

#include <string.h>

enum {
    SIDE = 8,
    SIZE = SIDE * SIDE * 4
};

static void copy(GLuint from, GLuint to) {
    glBindBuffer(GL_COPY_READ_BUFFER, from);
    glBindBuffer(GL_COPY_WRITE_BUFFER, to);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, SIZE);
}

static GLuint new_plain_buffer(const void *contents) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, SIZE, contents, GL_STATIC_DRAW);
    return buffer;
}

static void overwrite(GLuint buffer) {
    const GLuint source = new_plain_buffer(frame_row(50, 0));
    copy(source, buffer);
    glDeleteBuffers(1, &source);
}

static void clear(GLuint buffer) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glClearBufferData(GL_COPY_WRITE_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, (const GLuint[]){77});
}

static void clear_a_part(GLuint buffer) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glClearBufferSubData(GL_COPY_WRITE_BUFFER, GL_R32UI, 0, SIZE - 4, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
}

static void invalidate(GLuint buffer) {
    glInvalidateBufferData(buffer);
    overwrite(buffer);
}

static void invalidate_the_whole_range(GLuint buffer) {
    glInvalidateBufferSubData(buffer, 0, SIZE);
    overwrite(buffer);
}

static void invalidate_a_part(GLuint buffer) {
    glInvalidateBufferSubData(buffer, 0, SIZE - 4);
    overwrite(buffer);
}

/* GL must refuse both, which would give a plain buffer new storage. */
static void try_to_orphan(GLuint buffer) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, SIZE, NULL, GL_STREAM_DRAW);
    assert_int_equal(glGetError(), GL_INVALID_OPERATION);
    assert_null(glMapBufferRange(GL_COPY_WRITE_BUFFER, 0, SIZE, GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT));
    assert_int_equal(glGetError(), GL_INVALID_OPERATION);
    overwrite(buffer);
}

/* vgb/buffer.h rules it out, but Mesa allows it. */
static void upload(GLuint buffer, GLsizeiptr size) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferSubData(GL_COPY_WRITE_BUFFER, 0, size, frame_row(60, 0));
}

static void upload_it_all(GLuint buffer) {
    upload(buffer, SIZE);
}

static void upload_a_part(GLuint buffer) {
    upload(buffer, SIZE - 4);
}

static void unpack_and_pack(GLuint buffer) {
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    draw_with("uniform sampler2D s;", "color = vec4(p.x & 1, p.y & 1, 0, 1);");
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glDeleteTextures(1, &texture);
}

static GLuint use_points_program(bool captures) {
    const char *const varying = "gl_Position";
    const GLuint program = link_bodies("in vec4 position; void main() { gl_Position = position + float(gl_VertexID); }",
                                       "out vec4 color; void main() { color = vec4(1); }");
    if (captures) {
        glTransformFeedbackVaryings(program, 1, &varying, GL_INTERLEAVED_ATTRIBS);
        glLinkProgram(program);
    }
    glUseProgram(program);
    glDeleteProgram(program);
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    return vertex_array;
}

static void draw_from(GLuint buffer) {
    /* One indirect draw of one point, whose zeros serve as indices too. */
    static const GLuint words[SIZE / 4] = {1, 1};
    const GLuint source = new_plain_buffer(words);
    const GLuint vertex_array = use_points_program(false);
    copy(source, buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    glDrawElements(GL_POINTS, 4, GL_UNSIGNED_BYTE, NULL);
    if (epoxy_has_gl_extension("GL_ARB_draw_indirect")) {
        glBindBuffer(GL_DRAW_INDIRECT_BUFFER, buffer);
        glDrawElementsIndirect(GL_POINTS, GL_UNSIGNED_INT, NULL);
    }
    glDeleteVertexArrays(1, &vertex_array);
    glDeleteBuffers(1, &source);
}

static void capture_into(GLuint buffer) {
    const GLuint vertex_array = use_points_program(true);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, SIZE / 16);
    glEndTransformFeedback();
    glDeleteVertexArrays(1, &vertex_array);
}

static void read_as_uniforms(GLuint buffer) {
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    draw_with("layout(std140) uniform Block { uvec4 u; };", "color = vec4(u);");
    overwrite(buffer);
}

static void store(GLuint buffer) {
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    draw_with("#extension GL_ARB_shader_storage_buffer_object : require\nlayout(std430) buffer Block { int w[]; };",
              "color = vec4(0); w[p.y * %d + p.x] = p.x * p.y;", SIDE);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

static void count_atomically(GLuint buffer) {
    glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, buffer);
    draw_with("#extension GL_ARB_shader_atomic_counters : require\nlayout(binding = 0) uniform atomic_uint n;",
              "color = vec4(atomicCounterIncrement(n));");
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

static void use_as_a_texture(GLuint buffer) {
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_BUFFER, texture);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, buffer);
    draw_with("uniform samplerBuffer s;", "color = texelFetch(s, p.x);");
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_R32UI);
    draw_with("#extension GL_ARB_shader_image_load_store : require\nlayout(r32ui) writeonly uniform uimageBuffer i;",
              "color = vec4(0); imageStore(i, p.y * %d + p.x, uvec4(p.x * p.y));", SIDE);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    glDeleteTextures(1, &texture);
}

static void take_a_query_result(GLuint buffer) {
    GLuint query = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    draw_with("", "color = vec4(1);");
    glEndQuery(GL_SAMPLES_PASSED);
    glBindBuffer(GL_QUERY_BUFFER, buffer);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, NULL);
    glBindBuffer(GL_QUERY_BUFFER, 0);
    glDeleteQueries(1, &query);
}

static const struct use {
    const char *name;
    void (*apply)(GLuint buffer); /* each changes the contents */
    const char *extension;
    unsigned faulty_drivers[2];
} uses[] = {
    {"glCopyBufferSubData", overwrite, NULL, {0}},
    {"glClearBufferData", clear, "GL_ARB_clear_buffer_object", {INTEL | OLD_MESA}},
    {"glClearBufferSubData of a part", clear_a_part, "GL_ARB_clear_buffer_object", {0}},
    {"glInvalidateBufferData", invalidate, "GL_ARB_invalidate_subdata", {ZINK, INTEL}},
    {"glInvalidateBufferSubData of it all", invalidate_the_whole_range, "GL_ARB_invalidate_subdata", {ZINK, INTEL}},
    {"glInvalidateBufferSubData of a part", invalidate_a_part, "GL_ARB_invalidate_subdata", {0}},
    {"orphaning", try_to_orphan, NULL, {0}},
    {"glBufferSubData of it all", upload_it_all, NULL, {ZINK, INTEL}},
    {"glBufferSubData of a part", upload_a_part, NULL, {0}},
    {"pixel transfers", unpack_and_pack, NULL, {0}},
    {"vertices, indices and draws", draw_from, NULL, {0}},
    {"transform feedback", capture_into, "GL_EXT_transform_feedback", {0}},
    {"uniforms", read_as_uniforms, NULL, {0}},
    {"shader storage", store, "GL_ARB_shader_storage_buffer_object", {0}},
    {"atomic counters", count_atomically, "GL_ARB_shader_atomic_counters", {0}},
    {"a buffer texture", use_as_a_texture, "GL_ARB_shader_image_load_store", {0}},
    {"a query result", take_a_query_result, "GL_ARB_query_buffer_object", {0}},
};

static bool is_known_fault(const struct use *use) {
    for (size_t i = 0; i < COUNT_OF(use->faulty_drivers); i++)
        if (use->faulty_drivers[i] && stack_has(use->faulty_drivers[i]))
            return true;
    return false;
}

/* What went wrong, or NULL. */
static const char *find_fault(struct rig *rig, vgb_item item, const uint8_t *mapping, const struct use *use) {
    const GLuint witness = new_plain_buffer(NULL);
    uint8_t seen_by_gl[SIZE];
    assert_ok(vgb_to_gl(rig->bridge, &item, 1));
    /* A driver replaces only storage that is written, and still in use. */
    write_frame(rig, VGB_SIDE_GL, item, 1, 0);
    copy(vgb_buffer_gl(item.buffer), witness);
    use->apply(vgb_buffer_gl(item.buffer));
    copy(vgb_buffer_gl(item.buffer), witness);
    assert_ok(vgb_to_vulkan(rig->bridge, &item, 1));
    glGetBufferSubData(GL_COPY_WRITE_BUFFER, 0, SIZE, seen_by_gl);
    glDeleteBuffers(1, &witness);
    assert_int_equal(glGetError(), GL_NO_ERROR);
    if (!stack_has(PIXELS))
        return kernel_sees_sharing(rig, item) ? NULL : "GL writes to other memory";
    assert_memory_not_equal(seen_by_gl, frame_row(1, 0), SIZE);
    (void)sees_frame(rig, VGB_SIDE_VULKAN, item, 1);
    if (memcmp(mapping, seen_by_gl, SIZE) != 0)
        return "Vulkan does not see the result";
    for (vgb_side side = VGB_SIDE_VULKAN; side <= VGB_SIDE_GL; side++) {
        write_frame(rig, side, item, 2 + side, 0);
        assert_ok(hand_to(rig, other_side(side), &item, 1));
        if (!sees_frame(rig, other_side(side), item, 2 + side))
            return "the sides no longer see each other's writes";
    }
    return NULL;
}

static void every_use_keeps_the_sharing(void **state) {
    require(SHARED_BUFFERS | DESKTOP_GL);
    struct rig *const rig = *state = rig_open(&(const struct rig_options){.is_unvalidated = true});
    const vgb_buffer_desc desc = {.struct_size = sizeof desc, .flags = VGB_BUFFER_MAPPED, .size = SIZE};
    uint32_t surprises = 0;
    bind_plain_target(SIDE, SIDE);
    for (const struct use *use = uses; use < uses + COUNT_OF(uses); use++) {
        if (use->extension && !epoxy_has_gl_extension(use->extension))
            continue;
        vgb_item item = {0};
        assert_ok(vgb_buffer_create(rig->bridge, &desc, &item.buffer));
        const char *const fault = find_fault(rig, item, vgb_buffer_mapping(item.buffer), use);
        if ((fault != NULL) != is_known_fault(use)) {
            print_error("%s: %s\n", use->name, fault ? fault : "the known fault is gone");
            surprises++;
        }
        destroy_item(item);
    }
    assert_int_equal(surprises, 0);
}

int main(int argc, char **argv) {
    allow_modern_gl();
    const struct CMUnitTest tests[] = {OWN_RIG_TEST(every_use_keeps_the_sharing)};
    return RUN_TESTS(tests, argc, argv);
}
