/* Windows that Vulkan cannot serve. It runs under vgb-run, with no Vulkan driver or with too old a GL. */
#include "sights.h"

static void no_frame_is_lost_and_the_window_works_on(void **state) {
    (void)state;
    const struct wishes kinds[] = {{0}, {.is_es = true, .has_glx_window = true}, {.is_multisampled = true}};
    for (uint32_t i = 0; i < COUNT_OF(kinds); i++) {
        const struct scene scene = open_scene(kinds[i]);
        set_swap_interval(scene.window, 0);
        for (uint32_t frame = 2 * i; frame < 2 * i + 2; frame++) {
            draw_tiles(frame, FIRST_EXTENT);
            swap(scene.window);
            assert_shows(scene.window, frame);
            assert_true(is_current(scene.window) && query_extent(scene.window).width == FIRST_EXTENT.width);
            make_current(NULL, NULL);
            make_current(scene.window, scene.context);
        }
        close_scene(scene);
    }
    assert_int_equal(count_presents(), 0);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {WINDOW_TEST(no_frame_is_lost_and_the_window_works_on)};
    return RUN_TESTS(tests, argc, argv);
}
