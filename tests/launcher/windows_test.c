/* What real programs do with their windows, in GLX and in EGL alike. It runs under vgb-run --strict. */
#include "fd_count.h"
#include "sights.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void each_kind_of_window_is_presented(void **state) {
    (void)state;
    const struct wishes kinds[] = {{0},
                                   {.is_es = true, .has_glx_window = true},
                                   {.has_no_alpha = true},
                                   {.is_multisampled = true, .has_glx_window = true},
                                   {.is_multisampled = true, .is_es = true, .has_no_alpha = true},
                                   {.is_srgb = true}};
    for (uint32_t i = 0; i < COUNT_OF(kinds); i++) {
        const struct scene scene = open_scene(kinds[i]);
        GLint viewport[4];
        glGetIntegerv(GL_VIEWPORT, viewport);
        assert_true(viewport[2] == (GLint)FIRST_EXTENT.width && viewport[3] == (GLint)FIRST_EXTENT.height);
        for (uint32_t frame = 2 * i; frame < 2 * i + 2; frame++)
            show_tiles(scene.window, frame, FIRST_EXTENT);
        assert_true(is_current(scene.window));
        close_scene(scene);
    }
}

static bool is_half_as_bright(const struct shot *shot, uint32_t unused) {
    (void)unused;
    float rgb[3];
    read_pixel(shot, 80, 60, rgb);
    return abs((int)(rgb[0] * 255 + 0.5F) - 188) <= 1;
}

static void an_srgb_window_encodes_once(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){.is_srgb = true});
    glEnable(GL_FRAMEBUFFER_SRGB);
    glClearColor(0.5F, 0.5F, 0.5F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    swap(scene.window);
    assert_comes_to_show(scene.window, is_half_as_bright, 0);
    assert_true(glIsEnabled(GL_FRAMEBUFFER_SRGB));
    close_scene(scene);
}

/* A program that draws only on demand draws one frame after a resize. */
static void the_first_frame_after_a_resize_has_the_new_size(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    const VkExtent2D sizes[] = {{61, 47}, {1, 1}, {33, 120}};
    for (uint32_t i = 0; i < COUNT_OF(sizes); i++) {
        resize(scene.window, sizes[i]);
        const VkExtent2D told = query_extent(scene.window);
        assert_true(told.width == sizes[i].width && told.height == sizes[i].height);
        draw_tiles(i, sizes[i]);
        assert_true(sizes[i].width == 1 || holds_tiles(i, sizes[i]));
        swap(scene.window);
        /* The next frame starts with a clear that comes too early, with a viewport, or with neither. */
        if (i == 0)
            glClear(GL_COLOR_BUFFER_BIT);
        resize(scene.window, FIRST_EXTENT);
        if (i < 2)
            glViewport(0, 0, (GLsizei)FIRST_EXTENT.width, (GLsizei)FIRST_EXTENT.height);
        show_tiles(scene.window, 10 + i, FIRST_EXTENT);
    }
    close_scene(scene);
}

static void the_buffer_keeps_its_frame_and_tells_its_age(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    assert_int_equal(query_buffer_age(scene.window), 0);
    show_tiles(scene.window, 1, FIRST_EXTENT);
    assert_int_equal(query_buffer_age(scene.window), 1);
    assert_true(holds_tiles(1, FIRST_EXTENT));
    swap(scene.window);
    resize(scene.window, (VkExtent2D){50, 50});
    assert_int_equal(query_buffer_age(scene.window), 0);
    close_scene(scene);
}

static void the_swap_interval_chooses_the_present_mode(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    set_swap_interval(scene.window, 0);
    show_tiles(scene.window, 1, FIRST_EXTENT);
    assert_int_not_equal(last_present_mode(), VK_PRESENT_MODE_FIFO_KHR);
    set_swap_interval(scene.window, 1);
    show_tiles(scene.window, 2, FIRST_EXTENT);
    /* On Wayland, the presenter paces MAILBOX itself. */
    assert_int_equal(last_present_mode(),
                     getenv("WAYLAND_DISPLAY") ? VK_PRESENT_MODE_MAILBOX_KHR : VK_PRESENT_MODE_FIFO_KHR);
    close_scene(scene);
}

static void one_context_serves_several_windows(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    show_tiles(scene.window, 1, FIRST_EXTENT);
    struct gl_window *const second = open_window((struct wishes){0});
    for (uint32_t frame = 2; frame < 4; frame++) {
        make_current(scene.window, scene.context);
        draw_tiles(10 + frame, FIRST_EXTENT);
        make_current(second, scene.context);
        show_tiles(second, frame, FIRST_EXTENT);
    }
    make_current(scene.window, scene.context);
    close_window(second);
    swap(scene.window);
    assert_shows(scene.window, 13);
    close_scene(scene);
}

static void several_contexts_take_turns_with_a_window(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    void *const contexts[] = {scene.context, create_context(scene.window)};
    for (uint32_t frame = 0; frame < 5; frame++) {
        make_current(scene.window, contexts[frame % 2]);
        show_tiles(scene.window, frame, FIRST_EXTENT);
        assert_true(is_current(scene.window) && glIsEnabled(GL_SCISSOR_TEST));
    }
    destroy_context(contexts[1]);
    close_scene(scene);
}

struct painter {
    struct scene scene;
    uint32_t first_frame;
};

static void *paint(void *user) {
    const struct painter *const painter = user;
    make_current(painter->scene.window, painter->scene.context);
    for (uint32_t i = 0; i < 8; i++) {
        draw_tiles(painter->first_frame + i, FIRST_EXTENT);
        swap(painter->scene.window);
    }
    make_current(NULL, NULL);
    return NULL;
}

static void threads_draw_windows_of_their_own(void **state) {
    (void)state;
    struct painter painters[2];
    pthread_t threads[2];
    for (uint32_t i = 0; i < 2; i++) {
        painters[i] = (struct painter){open_scene((struct wishes){0}), 20 * i};
        /* libepoxy looks up its functions without a lock. */
        show_tiles(painters[i].scene.window, 50, FIRST_EXTENT);
    }
    make_current(NULL, NULL);
    const unsigned presents = count_presents();
    for (uint32_t i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, paint, &painters[i]), 0);
    for (uint32_t i = 0; i < 2; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    assert_int_equal(count_presents(), presents + 16);
    /* On Wayland, the windows cover each other. */
    make_current(painters[1].scene.window, painters[1].scene.context);
    assert_true(holds_tiles(27, FIRST_EXTENT));
    close_scene(painters[1].scene);
    make_current(painters[0].scene.window, painters[0].scene.context);
    assert_shows(painters[0].scene.window, 7);
    close_scene(painters[0].scene);
}

static void restart_video(struct scene *scene, uint32_t frame) {
    destroy_context(scene->context);
    scene->context = create_context(scene->window);
    make_current(scene->window, scene->context);
    show_tiles(scene->window, frame, FIRST_EXTENT);
    close_window(scene->window);
    scene->window = open_window((struct wishes){.has_glx_window = frame % 2});
    make_current(scene->window, scene->context);
    show_tiles(scene->window, frame + 10, FIRST_EXTENT);
}

static void video_restarts_leave_nothing_behind(void **state) {
    (void)state;
    struct scene scene = open_scene((struct wishes){0});
    restart_video(&scene, 0);
    const int fds = count_settled_fds();
    for (uint32_t frame = 1; frame <= 2; frame++)
        restart_video(&scene, frame);
    assert_in_range(count_settled_fds(), 0, fds);
    close_scene(scene);
}

static void a_display_may_close_with_everything_open(void **state) {
    (void)state;
    for (uint32_t frame = 0; frame < 2; frame++) {
        /* Still reachable, since close_window would destroy what the display has taken with it. */
        static struct scene left[2];
        left[frame] = open_scene((struct wishes){.has_glx_window = frame});
        show_tiles(left[frame].window, frame, FIRST_EXTENT);
        close_display();
    }
}

static void a_pbuffer_passes_through(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    const VkExtent2D extent = {31, 17};
    draw_tiles(1, FIRST_EXTENT);
    if (make_pbuffer_current(scene.window, scene.context, extent)) {
        draw_tiles(2, extent);
        assert_true(holds_tiles(2, extent));
    }
    make_current(scene.window, scene.context);
    swap(scene.window);
    assert_shows(scene.window, 1);
    close_scene(scene);
}

static void a_program_may_number_its_textures_itself(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){.is_multisampled = true});
    for (uint32_t frame = 0; frame < 2; frame++) {
        resize(scene.window, frame ? FIRST_EXTENT : (VkExtent2D){40, 40});
        draw_tiles(frame, FIRST_EXTENT);
        swap(scene.window);
        for (GLuint name = 1; name < 4096; name++)
            assert_false(glIsTexture(name) || glIsBuffer(name) || glIsFramebuffer(name) || glIsRenderbuffer(name));
    }
    close_scene(scene);
}

static void a_forked_child_may_exit(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    int status = -1;
    show_tiles(scene.window, 1, FIRST_EXTENT);
    const pid_t child = fork();
    if (child == 0)
        _exit(system("exit 7") == 7 << 8 ? 0 : 1); /* NOLINT(cert-env33-c): the command is fixed */
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    show_tiles(scene.window, 2, FIRST_EXTENT);
    close_scene(scene);
}

static void a_static_copy_of_vgb_is_refused_the_presenter(void **state) {
    (void)state;
    const struct scene scene = open_scene((struct wishes){0});
    vgb_presenter *presenter = NULL;
    assert_fails(vgb_presenter_from_launcher(&presenter, NULL), UNSUPPORTED, "link libvgb.so");
    close_scene(scene);
}

/* The last test. The process's exit status is its result. */
static void the_program_may_exit_in_mid_frame(void **state) {
    (void)state;
    static struct scene left;
    left = open_scene((struct wishes){0});
    show_tiles(left.window, 1, FIRST_EXTENT);
    swap(left.window);
    draw_tiles(2, FIRST_EXTENT);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        WINDOW_TEST(each_kind_of_window_is_presented),
        WINDOW_TEST(an_srgb_window_encodes_once),
        WINDOW_TEST(the_first_frame_after_a_resize_has_the_new_size),
        WINDOW_TEST(the_buffer_keeps_its_frame_and_tells_its_age),
        WINDOW_TEST(the_swap_interval_chooses_the_present_mode),
        WINDOW_TEST(one_context_serves_several_windows),
        WINDOW_TEST(several_contexts_take_turns_with_a_window),
        WINDOW_TEST(threads_draw_windows_of_their_own),
        WINDOW_TEST(video_restarts_leave_nothing_behind),
        WINDOW_TEST(a_display_may_close_with_everything_open),
        WINDOW_TEST(a_pbuffer_passes_through),
        WINDOW_TEST(a_program_may_number_its_textures_itself),
        WINDOW_TEST(a_forked_child_may_exit),
        WINDOW_TEST(a_static_copy_of_vgb_is_refused_the_presenter),
        cmocka_unit_test(the_program_may_exit_in_mid_frame),
    };
    return RUN_TESTS(tests, argc, argv);
}
