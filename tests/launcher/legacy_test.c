/* What only GLX has: front buffers, accumulation, and swaps of a window that is not current. It runs under vgb-run
 * --strict. */
#include "sights.h"
#include "x11_window.h"

#include <dlfcn.h>
#include <epoxy/glx.h>
#include <execinfo.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xcb/xcb.h>
#include <xcb/xcbext.h>

static void a_single_buffer_is_shown_when_it_is_flushed(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){.is_single_buffered = true});
    const PFNGLFLUSHPROC flushes[] = {glFlush, glFinish, glXWaitGL};
    for (uint32_t frame = 0; frame < COUNT_OF(flushes); frame++) {
        const VkExtent2D extent = {60 + 50 * frame, 90};
        resize(scene.window, extent);
        draw_tiles(frame, extent);
        flushes[frame]();
        assert_shows(scene.window, frame);
    }
    draw_tiles(5, (VkExtent2D){160, 90});
    make_current(NULL, NULL);
    assert_shows(scene.window, 5);
    make_current(scene.window, scene.context);
    close_scene(scene);
}

static void a_window_that_is_blank_or_gone_is_not_presented(void **state) {
    (void)state;
    const unsigned presents = count_presents();
    close_scene(open_scene((struct wishes){.is_single_buffered = true}));
    const struct scene scene = open_scene((struct wishes){.is_single_buffered = true});
    draw_tiles(1, FIRST_EXTENT);
    close_window(scene.window);
    make_current(NULL, NULL);
    destroy_context(scene.context);
    assert_int_equal(count_presents(), presents);
}

static void a_flush_in_an_odd_place_does_no_harm(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){.is_single_buffered = true});
    for (uint32_t frame = 0; frame < 2; frame++) {
        glBegin(GL_POINTS);
        glFlush();
        glEnd();
        assert_int_equal(glGetError(), GL_INVALID_OPERATION);
        glNewList(1, GL_COMPILE);
        draw_tiles(frame, FIRST_EXTENT);
        glFlush();
        glEndList();
        glCallList(1);
        glFlush();
        assert_shows(scene.window, frame);
    }
    close_scene(scene);
}

static void the_front_buffer_can_be_drawn_to_between_swaps(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    show_tiles(scene.window, 1, FIRST_EXTENT);
    for (uint32_t frame = 2; frame < 6; frame += 2) {
        draw_tiles(frame + 1, FIRST_EXTENT);
        glDrawBuffer(GL_FRONT);
        draw_tiles(frame, FIRST_EXTENT);
        glDrawBuffer(GL_BACK);
        glFlush();
        assert_shows(scene.window, frame);
        swap(scene.window);
        assert_shows(scene.window, frame + 1);
        const unsigned presents = count_presents();
        glFlush();
        assert_int_equal(count_presents(), presents);
    }
    close_scene(scene);
}

static void the_front_buffer_holds_the_last_frame(void **state) {
    (void)state;
    for (uint32_t has_drawn_since = 0; has_drawn_since < 2; has_drawn_since++) {
        const struct scene scene = open_scene((struct wishes){0});
        for (uint32_t frame = 1; frame < 3; frame++) {
            show_tiles(scene.window, frame, FIRST_EXTENT);
            if (has_drawn_since)
                draw_tiles(9, FIRST_EXTENT);
            glReadBuffer(GL_FRONT);
            assert_true(holds_tiles(frame, FIRST_EXTENT));
        }
        close_scene(scene);
    }
}

static void the_accumulation_buffer_lasts_through_swaps(void **state) {
    (void)state;
    require(ACCUMULATION_VISUALS);
    const struct scene scene = open_scene((struct wishes){.has_accumulation = true});
    draw_tiles(1, FIRST_EXTENT);
    glDisable(GL_SCISSOR_TEST);
    glAccum(GL_LOAD, 1);
    show_tiles(scene.window, 2, FIRST_EXTENT);
    glDisable(GL_SCISSOR_TEST);
    glAccum(GL_RETURN, 1);
    swap(scene.window);
    assert_shows(scene.window, 1);
    close_scene(scene);
}

static void a_window_can_be_swapped_when_it_is_not_current(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    struct gl_window *const second = open_window((struct wishes){0});
    draw_tiles(1, FIRST_EXTENT);
    make_current(second, scene.context);
    draw_tiles(2, FIRST_EXTENT);
    swap(scene.window);
    assert_true(is_current(second));
    make_current(NULL, NULL);
    swap(second);
    assert_null(glXGetCurrentContext());
    assert_shows(scene.window, 1);
    assert_shows(second, 2);
    close_window(second);
    make_current(scene.window, scene.context);
    close_scene(scene);
}

static void a_destroyed_context_swaps_until_it_is_released(void **state) {
    (void)state;
    struct scene scene = open_scene((struct wishes){0});
    show_tiles(scene.window, 1, FIRST_EXTENT);
    destroy_context(scene.context);
    show_tiles(scene.window, 2, FIRST_EXTENT);
    make_current(NULL, NULL);
    scene.context = create_context(scene.window);
    make_current(scene.window, scene.context);
    show_tiles(scene.window, 3, FIRST_EXTENT);
    close_scene(scene);
}

static void an_interval_of_two_shows_each_frame_twice(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    const unsigned presents = count_presents();
    set_swap_interval(scene.window, 2);
    draw_tiles(1, FIRST_EXTENT);
    swap(scene.window);
    assert_int_equal(count_presents(), presents + 2);
    close_scene(scene);
}

static _Thread_local unsigned round_trips;

/* A round trip is ours if vgb asked for it, and not a driver. */
static void count_round_trip(void) {
    void *callers[32];
    const int count = backtrace(callers, COUNT_OF(callers));
    for (int i = 0; i < count; i++) {
        Dl_info caller;
        const char *const name = dladdr(callers[i], &caller) ? strrchr(caller.dli_fname, '/') : NULL;
        if (name && !strncmp(name, "/lib", 4) && strncmp(name, "/libxcb", 7) != 0 && strncmp(name, "/libX11", 7) != 0) {
            round_trips += strncmp(name, "/libvgb", 7) == 0;
            return;
        }
    }
}

void *xcb_wait_for_reply(xcb_connection_t *c, unsigned int request, xcb_generic_error_t **e) {
    count_round_trip();
    return ((__typeof__(&xcb_wait_for_reply))dlsym(RTLD_NEXT, __func__))(c, request, e);
}

void *xcb_wait_for_reply64(xcb_connection_t *c, uint64_t request, xcb_generic_error_t **e) {
    count_round_trip();
    return ((__typeof__(&xcb_wait_for_reply64))dlsym(RTLD_NEXT, __func__))(c, request, e);
}

xcb_generic_error_t *xcb_request_check(xcb_connection_t *c, xcb_void_cookie_t cookie) {
    count_round_trip();
    return ((__typeof__(&xcb_request_check))dlsym(RTLD_NEXT, __func__))(c, cookie);
}

static void a_steady_frame_makes_no_round_trip(void **state) {
    (void)state;
    round_trips = 0;
    const struct scene scene = open_scene((struct wishes){0});
    assert_true(round_trips > 0);
    for (uint32_t frame = 0; frame < 4; frame++) {
        round_trips = 0;
        make_current(NULL, NULL);
        make_current(scene.window, scene.context);
        glViewport(0, 0, 16, 16);
        draw_tiles(frame, FIRST_EXTENT);
        glViewport(0, 0, 32, 32);
        swap(scene.window);
        assert_true(frame == 0 || round_trips == 0);
    }
    close_scene(scene);
}

static void release_context(void) {
    const unsigned presents = count_presents();
    make_current(NULL, NULL);
    if (count_presents() != presents)
        _exit(EXIT_FAILURE);
}

/* The last test. The process's exit status is its result. */
static void an_exit_handler_does_not_reach_vulkan(void **state) {
    (void)state;
    static struct scene left;
    left = open_scene((struct wishes){.is_single_buffered = true});
    draw_tiles(1, query_extent(left.window));
    assert_int_equal(atexit(release_context), 0);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        WINDOW_TEST(a_single_buffer_is_shown_when_it_is_flushed),
        WINDOW_TEST(a_window_that_is_blank_or_gone_is_not_presented),
        WINDOW_TEST(a_flush_in_an_odd_place_does_no_harm),
        WINDOW_TEST(the_front_buffer_can_be_drawn_to_between_swaps),
        WINDOW_TEST(the_front_buffer_holds_the_last_frame),
        WINDOW_TEST(the_accumulation_buffer_lasts_through_swaps),
        WINDOW_TEST(a_window_can_be_swapped_when_it_is_not_current),
        WINDOW_TEST(a_destroyed_context_swaps_until_it_is_released),
        WINDOW_TEST(an_interval_of_two_shows_each_frame_twice),
        WINDOW_TEST(a_steady_frame_makes_no_round_trip),
        cmocka_unit_test(an_exit_handler_does_not_reach_vulkan),
    };
    return RUN_TESTS(tests, argc, argv);
}
