/* Passes, views and lent command buffers. */
#include "census.h"
#include "one_rig.h"
#include "pattern.h"
#include "saboteur.h"
#include "spy.h"
#include "test_shaders.h"
#include "whole_image.h"

#include "base/error.h"

#include <stdlib.h>

static const uint32_t mask[4] = {0x0f, 0xf0, 0x55, 0};

static vgb_result create_pass(const struct rig *rig, const struct shader *shader, uint32_t flags, vgb_pass **out) {
    return vgb_pass_create(rig->bridge,
                           VGB_DESC(vgb_pass_desc, .flags = flags, .code = shader ? shader->spirv : NULL,
                                    .code_size = shader ? shader->spirv_size : 0, .label = "test"),
                           out);
}

static vgb_pass *new_pass(const struct rig *rig, const struct shader *shader, uint32_t flags) {
    vgb_pass *pass = NULL;
    assert_ok(create_pass(rig, shader, flags, &pass));
    return pass;
}

static vgb_pass_args mirror_args(vgb_image *from, vgb_image *to) {
    return *VGB_DESC(vgb_pass_args, .target = to, .inputs = {from}, .constants = mask, .constants_size = sizeof mask);
}

static bool is_mirrored_frame(struct rig *rig, vgb_image *image, uint32_t frame) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    uint8_t *const pixels = read_whole_image(rig, image);
    bool is_right = true;
    for (size_t i = 0; i < (size_t)desc->width * desc->height * 4; i++) {
        const size_t x = desc->width - 1 - i / 4 % desc->width;
        is_right &= pixels[i] == (frame_row(frame, (uint32_t)(i / 4 / desc->width))[4 * x + i % 4] ^ mask[i % 4]);
    }
    free(pixels);
    return is_right || !stack_has(PIXELS);
}

/* A pass that mirrors twice leaves GL with its own frame again, so no read through Vulkan hides a missing hand-off. */
static void a_pass_takes_gls_images_and_gives_them_back_at_any_size(void **state) {
    struct rig *const rig = *state;
    const struct shader *const shaders[] = {&mirror_frag, &mirror_comp};
    for (size_t s = 0; s < COUNT_OF(shaders); s++) {
        vgb_pass *const pass = new_pass(rig, shaders[s], 0);
        for (uint32_t frame = 0; frame < 4; frame++) {
            const vgb_item items[] = {new_image(rig, 9 + 30 * frame, 45 - 7 * frame),
                                      new_image(rig, 9 + 30 * frame, 45 - 7 * frame)};
            const vgb_pass_args across = mirror_args(items[0].image, items[1].image);
            const vgb_pass_args in_place = mirror_args(items[1].image, items[1].image);
            assert_ok(vgb_to_gl(rig->bridge, items, 2));
            write_frame(rig, VGB_SIDE_GL, items[0], frame, SLOW);
            assert_ok(vgb_pass_run(pass, &across));
            assert_ok(vgb_pass_run(pass, &in_place));
            assert_true(sees_frame(rig, VGB_SIDE_GL, items[0], frame));
            assert_true(sees_frame(rig, VGB_SIDE_GL, items[1], frame));
            assert_ok(vgb_pass_run(pass, &across));
            assert_true(is_mirrored_frame(rig, items[1].image, frame));
            vgb_image_destroy_later(items[0].image);
            vgb_image_destroy_later(items[1].image);
        }
        vgb_pass_destroy(pass);
    }
}

static void an_image_that_vulkan_had_stays_with_vulkan(void **state) {
    struct rig *const rig = *state;
    vgb_pass *const pass = new_pass(rig, &mirror_frag, 0);
    const vgb_item source = new_image(rig, 20, 10);
    vgb_image_desc desc = rgba8_desc(20, 10);
    vgb_image *private = NULL;
    desc.flags = VGB_IMAGE_VULKAN_ONLY;
    assert_ok(vgb_image_create(rig->bridge, &desc, &private));
    write_frame(rig, VGB_SIDE_VULKAN, source, 3, 0);
    assert_ok(
        vgb_to_vulkan(rig->bridge, &(const vgb_item){source.image, .layout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL}, 1));
    const vgb_pass_args args = mirror_args(source.image, private);
    assert_ok(vgb_pass_run(pass, &args));
    assert_fails(vgb_gl_acquire(rig->bridge, &source, 1), WRONG_STATE, "still Vulkan's");
    assert_true(is_mirrored_frame(rig, private, 3));
    vgb_pass_destroy(pass);
    vgb_image_destroy(private);
    destroy_item(source);
}

static void a_pass_records_into_the_apps_commands_with_other_images_each_time(void **state) {
    struct rig *const rig = *state;
    vgb_pass *const pass = new_pass(rig, &mirror_frag, 0);
    vgb_item items[4];
    VkCommandBuffer commands = VK_NULL_HANDLE;
    for (uint32_t i = 0; i < COUNT_OF(items); i++)
        items[i] = new_image(rig, 33, 17);
    for (uint32_t frame = 0; frame < 2; frame++)
        write_frame(rig, VGB_SIDE_VULKAN, items[frame], frame, 0);
    commands = vk_begin(&rig->kit);
    for (size_t i = 0; i < 2; i++) {
        const vgb_pass_args args = mirror_args(items[i].image, items[2 + i].image);
        assert_ok(vgb_pass_record(pass, commands, &args));
    }
    vk_submit(&rig->kit);
    const vgb_pass_info *const info = vgb_pass_get_info(pass);
    assert_true(info->shader && info->set_layout && info->pipeline_layout && info->render_pass && info->pipeline);
    assert_int_equal(info->input_mask, 1);
    assert_true(is_mirrored_frame(rig, items[2].image, 0) && is_mirrored_frame(rig, items[3].image, 1));
    for (uint32_t i = 0; i < COUNT_OF(items); i++)
        destroy_item(items[i]);
    vgb_pass_destroy(pass);
}

static void the_pass_without_a_shader_lays_an_image_over_another_upside_down(void **state) {
    enum {
        WIDTH = 19,
        HEIGHT = 11
    };
    struct rig *const rig = *state;
    vgb_pass *const pass = new_pass(rig, NULL, VGB_PASS_BLEND | VGB_PASS_FLIP);
    const vgb_item scene = new_image(rig, WIDTH, HEIGHT);
    const vgb_item overlay = new_image(rig, WIDTH, HEIGHT);
    write_frame(rig, VGB_SIDE_VULKAN, scene, 1, 0);
    assert_ok(vgb_to_gl(rig->bridge, &overlay, 1));
    write_frame(rig, VGB_SIDE_GL, overlay, 2, 0);
    assert_ok(vgb_pass_run(pass, VGB_DESC(vgb_pass_args, .target = scene.image, .inputs = {overlay.image})));
    uint8_t *const pixels = read_whole_image(rig, scene.image);
    for (uint32_t i = 0; i < WIDTH * HEIGHT * 4 && stack_has(PIXELS); i++) {
        const uint32_t y = i / 4 / WIDTH;
        const uint8_t *const over = frame_row(2, HEIGHT - 1 - y) + (size_t)i / 4 % WIDTH * 4;
        const float sum = (float)over[i % 4] + (float)(frame_row(1, y)[i % (WIDTH * 4)] * (255 - over[3])) / 255;
        assert_float_equal(pixels[i], sum > 255 ? 255 : sum, 1.5F);
    }
    free(pixels);
    vgb_pass_destroy(pass);
    destroy_item(scene);
    destroy_item(overlay);
}

static void a_lent_command_buffer_carries_the_apps_own_commands(void **state) {
    struct rig *const rig = *state;
    vgb_item items[20];
    VkCommandBuffer commands = VK_NULL_HANDLE;
    for (uint32_t i = 0; i < COUNT_OF(items); i++)
        items[i] = new_image(rig, 16, 16);
    assert_ok(vgb_to_gl(rig->bridge, items, COUNT_OF(items)));
    for (uint32_t frame = 0; frame < 3; frame++) {
        assert_ok(vgb_commands_begin(rig->bridge, &commands));
        record_frame(rig, commands, items[19], frame, SLOW);
        items[19].flags = VGB_ITEM_DISCARD;
        assert_ok(vgb_commands_submit(rig->bridge, commands, items, COUNT_OF(items)));
        assert_true(sees_frame(rig, VGB_SIDE_GL, items[19], frame));
    }
    assert_fails(vgb_commands_submit(rig->bridge, commands, NULL, 0), INVALID_ARGUMENT, "was submitted already");
    assert_ok(vgb_commands_begin(rig->bridge, &commands));
    assert_fails(vgb_commands_submit(rig->bridge, commands, &(const vgb_item){0}, 1), INVALID_ARGUMENT, "neither");
    /* This one is left for the bridge to free. */
    assert_ok(vgb_commands_begin(rig->bridge, &commands));
    for (uint32_t i = 0; i < COUNT_OF(items); i++)
        destroy_item(items[i]);
}

static uint32_t creations;

static void count_creations(struct call *call) {
    creations += call_starts(call, "vkCreate") || call_starts(call, "vkAllocate") || is_call(call, "calloc");
}

static void run_and_wait(const struct rig *rig, vgb_pass *pass, vgb_image *image) {
    const vgb_pass_args args = mirror_args(image, image);
    assert_ok(vgb_pass_run(pass, &args));
    assert_ok(vgb_bridge_finish(rig->bridge));
}

static void a_steady_run_creates_nothing_and_resizes_leave_nothing(void **state) {
    struct rig *const rig = *state;
    vgb_pass *const pass = new_pass(rig, &mirror_frag, 0);
    const vgb_item item = new_image(rig, 16, 16);
    assert_ok(vgb_to_gl(rig->bridge, &item, 1));
    for (int i = 0; i < 80; i++) {
        if (i == 60)
            spy_start(count_creations, NULL);
        run_and_wait(rig, pass, item.image);
    }
    spy_stop();
    assert_int_equal(creations, 0);
    census_start();
    struct census before = {0};
    for (int i = 0; i < 60; i++) {
        before = i == 40 ? census_now() : before;
        const vgb_item next = new_image(rig, 16, 16);
        run_and_wait(rig, pass, next.image);
        destroy_item(next);
    }
    assert_int_equal(census_now().images, 0);
    assert_true(census_now().heap_bytes <= before.heap_bytes);
    vgb_pass_destroy(pass);
    destroy_item(item);
}

static void each_use_has_one_view(void **state) {
    struct rig *const rig = *state;
    vgb_image_desc desc = rgba8_desc(8, 8);
    vgb_image *depth = NULL;
    const vgb_item color = new_image(rig, 8, 8);
    VkImageView views[3];
    desc.format = VK_FORMAT_D32_SFLOAT_S8_UINT;
    assert_ok(vgb_image_create(rig->bridge, &desc, &depth));
    for (vgb_view_use use = 0; use <= VGB_VIEW_TARGET; use++) {
        assert_ok(vgb_image_view(depth, use, &views[use]));
        assert_ok(vgb_image_view(depth, use, &views[2]));
        assert_true(views[use] && views[2] == views[use] && (!use || views[use] != views[use - 1]));
    }
    assert_fails(vgb_image_view(color.image, 2, views), INVALID_ARGUMENT, "use is 2");
    vgb_image_destroy(depth);
    destroy_item(color);
}

static vgb_result live_a_life(struct rig *rig, const struct shader *shader, vgb_image *image) {
    vgb_pass *pass = NULL;
    const vgb_pass_args args = mirror_args(image, image);
    TRY(create_pass(rig, shader, 0, &pass));
    const vgb_result result = vgb_pass_run(pass, &args);
    vgb_pass_destroy(pass);
    return result;
}

/* The validation layer reports what is left on the device. */
static void each_failed_call_is_reported_and_leaks_nothing(void **state) {
    struct rig *const rig = *state;
    const struct shader *const shaders[] = {&mirror_frag, &mirror_comp};
    for (size_t s = 0; s < COUNT_OF(shaders); s++) {
        struct sabotage sabotage = {.failed = ""};
        uint32_t n = 0;
        open_ledger();
        while (sabotage.failed) {
            const vgb_item item = new_image(rig, 8, 8);
            write_frame(rig, VGB_SIDE_VULKAN, item, n, 0);
            arm(++n, VK_NULL_HANDLE);
            const vgb_result result = live_a_life(rig, shaders[s], item.image);
            sabotage = disarm();
            assert_true(result == VGB_OK ? is_mirrored_frame(rig, item.image, n - 1) : sabotage.failed != NULL);
            destroy_item(item);
        }
        assert_true(n > 10);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        ONE_RIG_TEST(a_pass_takes_gls_images_and_gives_them_back_at_any_size),
        ONE_RIG_TEST(an_image_that_vulkan_had_stays_with_vulkan),
        ONE_RIG_TEST(a_pass_records_into_the_apps_commands_with_other_images_each_time),
        ONE_RIG_TEST(the_pass_without_a_shader_lays_an_image_over_another_upside_down),
        ONE_RIG_TEST(a_lent_command_buffer_carries_the_apps_own_commands),
        ONE_RIG_TEST(a_steady_run_creates_nothing_and_resizes_leave_nothing),
        ONE_RIG_TEST(each_use_has_one_view),
        ONE_RIG_TEST(each_failed_call_is_reported_and_leaks_nothing),
    };
    return run_on_one_rig(tests, COUNT_OF(tests), 0, argc, argv);
}
