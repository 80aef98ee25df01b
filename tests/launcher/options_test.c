/* Effects and streams. It runs under vgb-run --effect $VGB_TEST_EFFECT --stream frames. */
#include "sights.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

static void write_effect(const char *declarations, const char *result) {
    FILE *const file = fopen(getenv("VGB_TEST_EFFECT"), "we");
    assert_non_null(file);
    assert_true(fprintf(file,
                        "#version 450\nlayout(binding = 0) uniform sampler2D frame;\nlayout(location = 0) in vec2 uv;\n"
                        "layout(location = 0) out vec4 color;\n%s\nvoid main() { color = vec4(%s, 1); }\n",
                        declarations, result) > 0);
    assert_int_equal(fclose(file), 0);
}

static bool shows_negative(const struct shot *shot, uint32_t frame) {
    const size_t count = (size_t)shot->extent.width * shot->extent.height;
    uint32_t *const pixels = allocate(count, sizeof *pixels);
    for (size_t i = 0; i < count; i++)
        pixels[i] = ~((const uint32_t *)shot->pixels)[i];
    const bool is_right = shows_tiles(&(const struct shot){pixels, shot->extent, shot->format}, frame);
    free(pixels);
    return is_right;
}

static volatile sig_atomic_t child_signals;

static void count_child_signal(int number) {
    child_signals += number == SIGCHLD;
}

/* The swap is where the effect is compiled. */
static void show_negative(const struct gl_window *window, uint32_t frame) {
    draw_tiles(frame, FIRST_EXTENT);
    assert_true(signal(SIGCHLD, count_child_signal) != SIG_ERR);
    swap(window);
    assert_true(signal(SIGCHLD, SIG_DFL) != SIG_ERR);
    assert_int_equal(child_signals, 0);
    assert_true(wait(NULL) < 0 && errno == ECHILD);
    assert_comes_to_show(window, shows_negative, frame);
    assert_true(holds_tiles(frame, FIRST_EXTENT));
}

static void an_effect_follows_its_file_and_survives_a_bad_version(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    show_tiles(scene.window, 1, FIRST_EXTENT);
    write_effect("", "1 - texture(frame, uv).rgb");
    show_negative(scene.window, 2);
    write_effect("", "no such thing");
    show_negative(scene.window, 3);
    write_effect("layout(binding = 5) uniform sampler2D more;", "texture(more, uv).rgb");
    show_negative(scene.window, 4);
    assert_int_equal(remove(getenv("VGB_TEST_EFFECT")), 0);
    show_negative(scene.window, 5);
    write_effect("", "texture(frame, uv).rgb");
    show_tiles(scene.window, 6, FIRST_EXTENT);
    close_scene(scene);
}

static float seconds_shown;

/* Depth is in red, uv.y in green, and the time in blue. */
static bool shows_inputs(const struct shot *shot, uint32_t depth_in_tenths) {
    float top[3];
    float bottom[3];
    read_pixel(shot, 5, 0, top);
    read_pixel(shot, 5, FIRST_EXTENT.height - 1, bottom);
    seconds_shown = top[2];
    return top[0] > 0.99F && fabsf(bottom[0] - (float)depth_in_tenths / 10) < 0.01F && top[1] > 0.98F &&
           bottom[1] < 0.02F;
}

static void an_effect_gets_the_depth_the_size_and_the_time(void **state) {
    (void)state;
    write_effect("layout(binding = 1) uniform sampler2D depth;\n"
                 "layout(push_constant) uniform Frame { vec2 size; float seconds; };",
                 "texture(depth, uv).r, size == vec2(160, 120) ? uv.y : 0.5, seconds > 0 && seconds < 600");
    for (int is_multisampled = 0; is_multisampled < 2; is_multisampled++) {
        const struct scene scene = open_scene((struct wishes){.is_multisampled = is_multisampled});
        for (uint32_t tenths = 3; tenths < 5; tenths++) {
            glDisable(GL_SCISSOR_TEST);
            glClearDepthf(1);
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
            glEnable(GL_SCISSOR_TEST);
            glScissor(0, 0, 20, 20);
            glClearDepthf((float)tenths / 10);
            glClear(GL_DEPTH_BUFFER_BIT);
            swap(scene.window);
            assert_comes_to_show(scene.window, shows_inputs, tenths);
        }
        assert_true(seconds_shown > 0.99F || !stack_has(PIXELS));
        close_scene(scene);
    }
}

/* A stream's frame has row 0 at the top. */
static void assert_receives_negative(vgb_bridge *bridge, vgb_consumer *consumer, uint32_t number, VkExtent2D extent) {
    vgb_frame frame = VGB_FRAME_INIT;
    GLuint framebuffer = 0;
    assert_ok(vgb_consumer_acquire(consumer, 20000, &frame));
    const vgb_image_desc *const size = vgb_image_get_desc(frame.image);
    assert_true(size->width == extent.width && size->height == extent.height && frame.origin == VGB_ORIGIN_TOP_LEFT);
    void *const pixels = allocate((size_t)extent.width * extent.height, 4);
    assert_ok(vgb_gl_framebuffer_create(bridge, &frame.image, 1, &framebuffer));
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glReadPixels(0, 0, (GLsizei)extent.width, (GLsizei)extent.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glDeleteFramebuffers(1, &framebuffer);
    assert_ok(vgb_consumer_release(consumer, &frame));
    assert_true(shows_negative(&(const struct shot){pixels, extent, VK_FORMAT_R8G8B8A8_UNORM}, number));
    free(pixels);
}

static void the_stream_has_each_frame_after_its_effects(void **state) {
    (void)state;
    write_effect("", "1 - texture(frame, uv).rgb");
    const struct scene scene = open_scene((struct wishes){0});
    vgb_bridge *bridge = NULL;
    vgb_consumer *consumer = NULL;
    assert_ok(vgb_bridge_create(NULL, &bridge));
    for (uint32_t frame = 0; frame < 8; frame++) {
        const VkExtent2D extent = frame < 5 ? FIRST_EXTENT : (VkExtent2D){71, 39};
        resize(scene.window, extent);
        draw_tiles(frame, extent);
        swap(scene.window);
        if (!consumer)
            assert_ok(vgb_consumer_create(bridge, VGB_DESC(vgb_consumer_desc, .side = VGB_SIDE_GL, .name = "frames"),
                                          &consumer));
        assert_receives_negative(bridge, consumer, frame, extent);
    }
    vgb_bridge_destroy(bridge);
    close_scene(scene);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        WINDOW_TEST(an_effect_follows_its_file_and_survives_a_bad_version),
        WINDOW_TEST(an_effect_gets_the_depth_the_size_and_the_time),
        WINDOW_TEST(the_stream_has_each_frame_after_its_effects),
    };
    return RUN_TESTS(tests, argc, argv);
}
