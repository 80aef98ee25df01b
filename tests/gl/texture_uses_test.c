/* Whatever GL does to a shared texture, Vulkan sees the result, and the sides go on seeing each other's writes. Where a
 * driver ends the sharing and nothing can stop it, this shows the fault that docs/quirks.md lists. */
#include "base/texels.h"
#include "check/contents.h"
#include "gl/compare.h"
#include "pattern.h"
#include "still_shared.h"
#include "texture_uses.h"
#include "vulkan/commands.h"

#include <string.h>
#include <unistd.h>

/* Zink gives a texture new memory for these. That does no harm to a mirror, which an sRGB image has on the old one. */
static bool is_known_fault(const struct texture_use *use, const struct shape *shape) {
    static const struct {
        unsigned drivers;
        const char *use;
    } faults[] = {
        {ZINK, "imageStore"},
        {ZINK, "imageStore in another format"},
        {ZINK, "a view in another format"},
        {ZINK, "glCopyImageSubData with another format"},
        {OLD_ZINK, "a view with the other encoding"},
    };
    if (stack_has(OLD_ZINK) && (shape->format->info.flags & VGB_FORMAT_SRGB))
        return false;
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        if (stack_has(faults[i].drivers) && strcmp(faults[i].use, use->name) == 0)
            return true;
    return false;
}

struct bench {
    struct pair *pair;
    struct shape shape;
    struct staging staging;
    struct gl_object twin; /* a plain texture, which is used in the same way */
    struct gl_object other;
};

static void copy_in_vulkan(struct bench *bench, const vgb_image *image, enum step_actions action) {
    const struct step step = {.image = vgb_image_vk(image), .staging = &bench->staging, .actions = action};
    assert_ok(vgb__vk_run_step(&bench->pair->vk, &step));
}

static void upload_staged(const struct bench *bench, GLuint texture) {
    assert_ok(vgb__gl_upload(&bench->pair->gl, texture, &bench->shape, bench->staging.memory.mapping));
}

static void apply(const struct bench *bench, const struct texture_use *use, GLuint texture) {
    const struct subject subject = {texture, bench->twin.target, &bench->shape, bench->other.name};
    GLuint framebuffers[2];
    vgb__fill_pattern(&bench->shape, bench->staging.memory.mapping, 2);
    upload_staged(bench, bench->other.name);
    glGenFramebuffers(2, framebuffers);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffers[0]);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[1]);
    glBindTexture(subject.target, texture);
    glTexParameteri(subject.target, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glTexParameteri(subject.target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    use->apply(&subject);
    glBindTexture(subject.target, 0);
    glDeleteFramebuffers(2, framebuffers);
    const GLenum error = glGetError();
    if (error != GL_NO_ERROR)
        fail_msg("%s raised 0x%04x", use->name, error);
}

/* What went wrong, or NULL. */
static const char *find_fault(struct bench *bench, struct rig *rig, vgb_item item, const struct texture_use *use) {
    const struct gl *const gl = &bench->pair->gl;
    bool are_equal = false;
    vgb__fill_pattern(&bench->shape, bench->staging.memory.mapping, 1);
    copy_in_vulkan(bench, item.image, STEP_UPLOAD);
    upload_staged(bench, bench->twin.name);
    assert_ok(vgb_to_gl(rig->bridge, &item, 1));
    apply(bench, use, bench->twin.name);
    apply(bench, use, vgb_image_gl(item.image));
    assert_ok(vgb_to_vulkan(rig->bridge, &item, 1));
    if (!stack_has(PIXELS))
        return kernel_sees_sharing(rig, item) ? NULL : "GL writes to other memory";
    copy_in_vulkan(bench, item.image, STEP_DOWNLOAD);
    upload_staged(bench, bench->other.name);
    assert_ok(vgb__gl_compare(gl, bench->other.name, bench->twin.name, &bench->shape, &are_equal));
    if (!are_equal)
        return "Vulkan does not see the result";
    return vgb__check_image(item.image, 3) == VGB_OK ? NULL : vgb_last_error();
}

static const char *try_use(struct rig *rig, const vgb_image_desc *desc, const struct texture_use *use) {
    vgb_item item = {0};
    assert_ok(vgb_image_create(rig->bridge, desc, &item.image));
    struct bench bench = {.pair = &rig->bridge->pair, .shape = item.image->resource.storage.shape};
    assert_ok(vgb__vk_staging_init(&bench.pair->vk, &bench.staging, &bench.shape, 0));
    assert_ok(vgb__gl_make_texture(&bench.pair->gl, &bench.twin, &bench.shape, NULL));
    assert_ok(vgb__gl_make_texture(&bench.pair->gl, &bench.other, &bench.shape, NULL));
    const char *const fault = find_fault(&bench, rig, item, use);
    destroy_item(item);
    vgb__gl_delete(&bench.pair->gl, &bench.twin);
    vgb__gl_delete(&bench.pair->gl, &bench.other);
    vgb__vk_staging_finish(&bench.pair->vk, &bench.staging);
    return fault;
}

static void try_every_use(struct rig *rig, VkFormat format, vgb_image_type type, uint32_t levels) {
    vgb_image_desc desc = rgba8_desc(20, 20);
    desc.format = format;
    desc.type = type;
    desc.mip_levels = levels;
    desc.depth = type == VGB_IMAGE_3D ? 4 : 1;
    desc.layers = type == VGB_IMAGE_2D_ARRAY ? 2 : 0;
    struct shape shape;
    assert_ok(vgb__shape_from_desc(&desc, &shape));
    uint32_t tried = 0;
    uint32_t surprises = 0;
    const struct texture_use *use = NULL;
    for (size_t i = 0; (use = texture_use_at(i)) != NULL; i++) {
        if (!can_apply(use, &shape))
            continue;
        const char *const fault = try_use(rig, &desc, use);
        if ((fault != NULL) != is_known_fault(use, &shape)) {
            print_error("%s: %s\n", use->name, fault ? fault : "the known fault is gone");
            surprises++;
        }
        tried++;
    }
    assert_in_range(tried, 5, 99);
    assert_int_equal(surprises, 0);
}

static void color(void **state) {
    try_every_use(*state, VK_FORMAT_R8G8B8A8_UNORM, VGB_IMAGE_2D, 3);
}

static void color_with_one_level(void **state) {
    try_every_use(*state, VK_FORMAT_R8G8B8A8_UNORM, VGB_IMAGE_2D, 1);
}

static void srgb(void **state) {
    try_every_use(*state, VK_FORMAT_R8G8B8A8_SRGB, VGB_IMAGE_2D, 3);
}

static void depth(void **state) {
    try_every_use(*state, VK_FORMAT_D32_SFLOAT, VGB_IMAGE_2D, 3);
}

static void cubes(void **state) {
    try_every_use(*state, VK_FORMAT_R8G8B8A8_SRGB, VGB_IMAGE_CUBE, 3);
}

static void arrays_and_3d(void **state) {
    require(SHARED_VOLUMES);
    try_every_use(*state, VK_FORMAT_R8G8B8A8_UNORM, VGB_IMAGE_2D_ARRAY, 3);
    /* RADV exports no 3D image. */
    if (!stack_has(AMD))
        try_every_use(*state, VK_FORMAT_R8G8B8A8_UNORM, VGB_IMAGE_3D, 3);
}

static const struct texture_use *use_named(const char *name) {
    size_t i = 0;
    while (strcmp(texture_use_at(i)->name, name) != 0)
        i++;
    return texture_use_at(i);
}

static vgb_image_desc srgb_desc(void) {
    vgb_image_desc desc = rgba8_desc(20, 20);
    desc.format = VK_FORMAT_R8G8B8A8_SRGB;
    return desc;
}

/* The fault is real, so it also shows the content check catching, by rendering, what its uploads miss. */
static void without_linear_view_unshares_srgb_is_refused(void **state) {
    require(OLD_ZINK);
    struct rig *const rig = *state;
    vgb_image_desc desc = srgb_desc();
    rig->bridge->pair.quirks.has[QUIRK_LINEAR_VIEW_UNSHARES] = false;
    assert_fails(vgb_image_query(rig->bridge, &desc, NULL), UNSUPPORTED, "other values than GL rendered");
    desc.flags = VGB_IMAGE_GL_SAMPLE_ONLY;
    assert_ok(vgb_image_verify(rig->bridge, &desc));
    assert_non_null(try_use(rig, &desc, use_named("GL_SKIP_DECODE_EXT")));
}

static void without_skip_decode_unshares_the_sharing_ends(void **state) {
    require(ANGLE);
    struct rig *const rig = *state;
    const vgb_image_desc desc = srgb_desc();
    rig->bridge->pair.quirks.has[QUIRK_SKIP_DECODE_UNSHARES] = false;
    assert_non_null(try_use(rig, &desc, use_named("GL_SKIP_DECODE_EXT")));
}

static void set_levels(vgb_item item, GLint base, GLint max) {
    glBindTexture(GL_TEXTURE_2D, vgb_image_gl(item.image));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, base);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, max);
}

static void srgb_levels_cross_while_gl_leaves_them_out(void **state) {
    struct rig *const rig = *state;
    vgb_image_desc desc = srgb_desc();
    vgb_item item = {0};
    desc.mip_levels = 3;
    assert_ok(vgb_image_create(rig->bridge, &desc, &item.image));
    write_frame(rig, VGB_SIDE_VULKAN, item, 1, 0);
    set_levels(item, 1, 1);
    assert_ok(vgb_to_gl(rig->bridge, &item, 1));
    set_levels(item, 0, 2);
    assert_true(sees_frame(rig, VGB_SIDE_GL, item, 1));
    glDisable(GL_FRAMEBUFFER_SRGB);
    write_frame(rig, VGB_SIDE_GL, item, 2, 0);
    set_levels(item, 1, 1);
    assert_ok(vgb_to_vulkan(rig->bridge, &item, 1));
    assert_true(sees_frame(rig, VGB_SIDE_VULKAN, item, 2));
}

/* Zink 22.3 moves a texture at its first linear view, while its own thread may still be copying into it. */
static void new_srgb_images_can_be_attached_straight_after_a_hand_off(void **state) {
    struct rig *const rig = *state;
    const vgb_image_desc desc = srgb_desc();
    for (uint32_t frame = 1; frame <= quick_or_full(100, 400); frame++) {
        vgb_item item = {0};
        assert_ok(vgb_image_create(rig->bridge, &desc, &item.image));
        write_frame(rig, VGB_SIDE_VULKAN, item, frame, 0);
        assert_ok(vgb_to_gl(rig->bridge, &item, 1));
        assert_true(sees_frame(rig, VGB_SIDE_GL, item, frame));
        vgb_image_destroy(item.image);
    }
}

/* An import keeps what its exporter wrote, and a semaphore carries what GL then renders. */
static void srgb_crosses_to_the_outside(void **state) {
    require(SEMAPHORE_FDS);
    struct rig *const rig = *state;
    const vgb_image_desc desc = srgb_desc();
    vgb_payload payload = VGB_PAYLOAD_INIT;
    vgb_semaphore *semaphore = NULL;
    vgb_item exported = {0};
    vgb_item imported = {0};
    assert_ok(vgb_semaphore_create(rig->bridge, &semaphore));
    assert_ok(vgb_image_create(rig->bridge, &desc, &exported.image));
    write_frame(rig, VGB_SIDE_VULKAN, exported, 1, 0);
    assert_ok(vgb_semaphore_signal(semaphore, VGB_SIDE_VULKAN, &exported, 1));
    assert_ok(vgb_image_export(exported.image, &payload));
    assert_ok(vgb_image_import(rig->bridge, &payload, 0, &imported.image));
    close(payload.handle.fd);
    assert_ok(vgb_semaphore_wait(semaphore, VGB_SIDE_GL, &imported, 1));
    assert_true(sees_frame(rig, VGB_SIDE_GL, imported, 1));
    glDisable(GL_FRAMEBUFFER_SRGB);
    write_frame(rig, VGB_SIDE_GL, imported, 2, 0);
    assert_ok(vgb_semaphore_signal(semaphore, VGB_SIDE_GL, &imported, 1));
    assert_ok(vgb_semaphore_wait(semaphore, VGB_SIDE_VULKAN, &exported, 1));
    assert_true(sees_frame(rig, VGB_SIDE_VULKAN, exported, 2));
}

/* The uses draw performance warnings, which are not what this looks for. */
static int open_unvalidated(void **state) {
    *state = rig_open(&(const struct rig_options){.is_unvalidated = true});
    return 0;
}

#define USE_TEST(test) cmocka_unit_test_setup_teardown(test, open_unvalidated, rig_teardown)

int main(int argc, char **argv) {
    allow_modern_gl();
    const struct CMUnitTest tests[] = {
        USE_TEST(color),
        USE_TEST(color_with_one_level),
        USE_TEST(srgb),
        USE_TEST(depth),
        USE_TEST(cubes),
        USE_TEST(arrays_and_3d),
        USE_TEST(srgb_levels_cross_while_gl_leaves_them_out),
        USE_TEST(new_srgb_images_can_be_attached_straight_after_a_hand_off),
        USE_TEST(srgb_crosses_to_the_outside),
        USE_TEST(without_linear_view_unshares_srgb_is_refused),
        USE_TEST(without_skip_decode_unshares_the_sharing_ends),
    };
    return RUN_TESTS(tests, argc, argv);
}
