/* What GL draws into under a presenter, and how that reaches the screen. */
#include "bare_context.h"
#include "draw.h"
#include "stage.h"

#include <epoxy/egl.h>
#include <math.h>

#define FOR_EACH_GL_SOURCE(source)                                                                                     \
    for (vgb_presenter_source source = VGB_SOURCE_FRAMEBUFFER_0; (source) < VGB_SOURCE_NONE; (source)++)

static vgb_presenter_frame begin(const struct stage *stage) {
    vgb_presenter_frame frame = VGB_PRESENTER_FRAME_INIT;
    assert_ok(vgb_presenter_begin(stage->presenter, STAGE_EXTENT.width, STAGE_EXTENT.height, &frame));
    glDisable(GL_SCISSOR_TEST);
    glViewport(0, 0, (GLsizei)frame.width, (GLsizei)frame.height);
    return frame;
}

static const struct shot *present(const struct stage *stage) {
    assert_ok(vgb_presenter_present(stage->presenter, NULL));
    return fake_window_shot(stage->window, 0);
}

static float red_at(const struct shot *shot, uint32_t x, uint32_t y) {
    float rgb[3];
    read_pixel(shot, x, y, rgb);
    return rgb[0];
}

static GLint gl_integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

static void frames_are_shown_right_way_up(void **state) {
    struct stage *const stage = *state;
    FOR_EACH_GL_SOURCE(source) {
        assert_ok(restage(stage, (vgb_presenter_desc){.source = source}));
        for (uint32_t frame = 0; frame < FAKE_SHOTS; frame++)
            assert_ok(present_tiles(stage->presenter, frame, STAGE_EXTENT, NULL));
        for (uint32_t frame = 0; frame < FAKE_SHOTS; frame++)
            assert_true(shows_tiles(fake_window_shot(stage->window, FAKE_SHOTS - 1 - frame), frame));
    }
}

static void code_that_binds_framebuffer_0_is_shown(void **state) {
    struct stage *const stage = *state;
    assert_ok(restage(stage, (vgb_presenter_desc){0}));
    assert_int_equal(begin(stage).gl_framebuffer, 0);
    const GLuint offscreen = bind_plain_target(STAGE_EXTENT.width, STAGE_EXTENT.height);
    draw_tiles(5, STAGE_EXTENT);
    glDisable(GL_SCISSOR_TEST);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    if (epoxy_is_desktop_gl())
        glDrawBuffer(GL_BACK);
    glBlitFramebuffer(0, 0, 37, 23, 0, 0, 37, 23, GL_COLOR_BUFFER_BIT, GL_NEAREST);

    /* Like a swap, presenting neither minds the state nor changes it. */
    glBindFramebuffer(GL_FRAMEBUFFER, offscreen);
    glColorMask(GL_FALSE, GL_TRUE, GL_FALSE, GL_FALSE);
    assert_true(shows_tiles(present(stage), 5));
    assert_int_equal(gl_integer(GL_DRAW_FRAMEBUFFER_BINDING), offscreen);
    assert_int_equal(gl_integer(GL_READ_FRAMEBUFFER_BINDING), offscreen);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDeleteFramebuffers(1, &offscreen);
}

static void there_is_depth_and_stencil_unless_declined(void **state) {
    struct stage *const stage = *state;
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_EQUAL, 0, 0xff);
    FOR_EACH_GL_SOURCE(source) {
        for (uint32_t flags = 0; flags <= VGB_PRESENTER_NO_DEPTH; flags++) {
            assert_ok(restage(stage, (vgb_presenter_desc){.source = source, .flags = flags}));
            begin(stage);
            glClearColor(0, 0, 0, 1);
            glClearStencil(0);
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
            glEnable(GL_SCISSOR_TEST);
            glScissor(0, 0, 10, 23);
            glClearStencil(0x80);
            glClear(GL_STENCIL_BUFFER_BIT);
            glDisable(GL_SCISSOR_TEST);
            draw_with("", "color = vec4(1); gl_FragDepth = p.x < 20 ? 0.5 : 1.0;");
            const struct shot *const shot = present(stage);
            assert_true(red_at(shot, 5, 5) == (flags ? 1 : 0));
            assert_true(red_at(shot, 15, 5) == 1);
            assert_true(red_at(shot, 25, 5) == (flags ? 1 : 0));
        }
    }
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_STENCIL_TEST);
}

static uint32_t count_greys_on_an_edge(const struct stage *stage) {
    begin(stage);
    glClearColor(0, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    draw_diagonal();
    const struct shot *const shot = present(stage);
    assert_true(red_at(shot, 0, 22) == 1 && red_at(shot, 36, 0) == 0);
    uint32_t greys = 0;
    for (uint32_t i = 0; i < 37 * 23; i++)
        greys += red_at(shot, i % 37, i / 37) > 0 && red_at(shot, i % 37, i / 37) < 1;
    return greys;
}

static void samples_are_resolved(void **state) {
    struct stage *const stage = *state;
    FOR_EACH_GL_SOURCE(source) {
        assert_ok(restage(stage, (vgb_presenter_desc){.source = source}));
        assert_int_equal(count_greys_on_an_edge(stage), 0);
        assert_ok(restage(stage, (vgb_presenter_desc){.source = source, .samples = 2}));
        assert_in_range(count_greys_on_an_edge(stage), 10, 37 + 23);
        assert_presents(stage->window, stage->presenter, 3, STAGE_EXTENT);
        assert_fails(restage(stage, (vgb_presenter_desc){.source = source, .samples = 1000}), UNSUPPORTED, "at most");
    }
}

static void srgb_is_encoded_once(void **state) {
    struct stage *const stage = *state;
    FOR_EACH_GL_SOURCE(source) {
        for (uint32_t samples = 1; samples <= 4; samples *= 4) {
            const vgb_presenter_desc desc = {.source = source, .format = VK_FORMAT_R8G8B8A8_SRGB, .samples = samples};
            assert_ok(restage(stage, desc));
            assert_int_equal(vgb_presenter_get_info(stage->presenter)->screen_format, VK_FORMAT_B8G8R8A8_SRGB);
            /* Desktop GL encodes only when it is told to. */
            if (epoxy_is_desktop_gl()) {
                assert_presents(stage->window, stage->presenter, samples, STAGE_EXTENT);
                glEnable(GL_FRAMEBUFFER_SRGB);
            }
            begin(stage);
            draw_with("", "color = vec4(float(p.x + 1) / 40.0);");
            const struct shot *const shot = present(stage);
            if (epoxy_is_desktop_gl())
                glDisable(GL_FRAMEBUFFER_SRGB);
            for (uint32_t x = 0; x < 37; x++)
                assert_float_equal(red_at(shot, x, 3), 1.055F * powf((x + 1) / 40.0F, 1 / 2.4F) - 0.055F, 1.5F / 255);
        }
    }
}

static void deep_formats_keep_their_precision(void **state) {
    struct stage *const stage = *state;
    stage->window->formats[2].format = VK_FORMAT_A2B10G10R10_UNORM_PACK32;
    stage->window->formats[3].format = VK_FORMAT_R16G16B16A16_SFLOAT;
    for (size_t i = 2; i < 4; i++) {
        FOR_EACH_GL_SOURCE(source) {
            const VkFormat format = stage->window->formats[i].format;
            const vgb_result result = restage(stage, (vgb_presenter_desc){.source = source, .format = format});
            /* Which pbuffers there are is up to EGL. */
            if (source == VGB_SOURCE_FRAMEBUFFER_0 && result != VGB_OK) {
                assert_fails(result, UNSUPPORTED, "use VGB_SOURCE_SHARED_FRAMEBUFFER");
                continue;
            }
            assert_ok(result);
            assert_int_equal(vgb_presenter_get_info(stage->presenter)->screen_format, format);
            begin(stage);
            draw_with("", "color = vec4(p.y == 0 ? 2.5 : float(p.x) / 1023.0);");
            const struct shot *const shot = present(stage);
            for (uint32_t x = 0; x < 37; x++)
                assert_float_equal(red_at(shot, x, 3), x / 1023.0F, 0.1F / 1023);
            assert_true(red_at(shot, 0, 22) == (format == VK_FORMAT_R16G16B16A16_SFLOAT ? 2.5F : 1));
        }
    }
}

static void two_windows_each_have_a_framebuffer_0(void **state) {
    struct stage *const stage = *state;
    struct fake_window *const window = fake_window_create(stage->rig, 50, 60);
    vgb_presenter *second = NULL;
    assert_ok(restage(stage, (vgb_presenter_desc){0}));
    assert_ok(fake_window_presenter(window, (vgb_presenter_desc){0}, &second));
    for (uint32_t frame = 0; frame < 4; frame += 2) {
        begin(stage);
        draw_tiles(frame, STAGE_EXTENT);
        assert_presents(window, second, frame + 1, (VkExtent2D){50, 60});
        assert_true(shows_tiles(present(stage), frame));
    }
    vgb_presenter_destroy(second);
    fake_window_destroy(window);
    assert_presents(stage->window, stage->presenter, 9, STAGE_EXTENT);
    vgb_presenter_destroy(stage->presenter);
    stage->presenter = NULL;
    assert_null(eglGetCurrentSurface(EGL_DRAW));
    assert_non_null(eglGetCurrentContext());
}

static void another_context_is_refused(void **state) {
    struct stage *const stage = *state;
    vgb_presenter *second = NULL;
    assert_ok(restage(stage, (vgb_presenter_desc){0}));
    begin(stage);
    const struct bare_context sharing =
        bare_context_create(false, &(struct bare_context){false, eglGetCurrentContext()});
    bare_context_make_current(sharing);
    assert_fails(vgb_presenter_present(stage->presenter, NULL), WRONG_CONTEXT, "was created in is not current");
    bare_context_leave(sharing);
    bare_context_destroy(sharing);
    assert_fails(vgb_presenter_present(stage->presenter, NULL), WRONG_CONTEXT, "was created in is not current");
    assert_fails(vgb_presenter_begin(stage->presenter, 9, 9, NULL), WRONG_CONTEXT, "was created in is not current");
    struct fake_window *const window = fake_window_create(stage->rig, 9, 9);
    assert_fails(fake_window_presenter(window, (vgb_presenter_desc){0}, &second), WRONG_CONTEXT, "context");
    fake_window_destroy(window);
    assert_ok(vgb_headless_make_current(stage->rig->headless));
    assert_presents(stage->window, stage->presenter, 1, STAGE_EXTENT);
}

/* In GLES, which no other test here has on Mesa; and where the size is not known until the first frame. */
static void a_new_context_gets_the_viewport_of_its_first_frame(void **state) {
    struct stage *const stage = *state;
    struct rig_options options = fake_wsi_rig_options();
    options.profile = VGB_GL_ES;
    FOR_EACH_GL_SOURCE(source) {
        GLint boxes[2][4];
        use_own_rig(stage, &options);
        fake_window_resize(stage->window, UINT32_MAX, UINT32_MAX);
        assert_ok(restage(stage, (vgb_presenter_desc){.source = source, .samples = source ? 4 : 1}));
        assert_ok(vgb_presenter_begin(stage->presenter, 40, 30, NULL));
        glGetIntegerv(GL_VIEWPORT, boxes[0]);
        glGetIntegerv(GL_SCISSOR_BOX, boxes[1]);
        assert_memory_equal(boxes, ((const GLint[]){0, 0, 40, 30, 0, 0, 40, 30}), sizeof boxes);
        assert_presents(stage->window, stage->presenter, 1, STAGE_EXTENT);
        glGetIntegerv(GL_VIEWPORT, boxes[0]);
        assert_int_equal(boxes[0][2], 40);
    }
}

static void a_bridge_moves_away_from_its_presenter(void **state) {
    struct stage *const stage = *state;
    const struct rig_options options = fake_wsi_rig_options();
    use_own_rig(stage, &options);
    assert_ok(restage(stage, (vgb_presenter_desc){0}));
    assert_presents(stage->window, stage->presenter, 1, STAGE_EXTENT);
    const struct bare_context other = bare_context_create(false, NULL);
    bare_context_make_current(other);
    assert_ok(vgb_bridge_move_to_current_context(stage->rig->bridge));
    assert_fails(vgb_presenter_begin(stage->presenter, 8, 8, NULL), WRONG_CONTEXT, "created in");
    vgb_presenter_destroy(stage->presenter);
    stage->presenter = NULL;
    assert_ok(vgb_headless_make_current(stage->rig->headless));
    assert_ok(vgb_bridge_move_to_current_context(stage->rig->bridge));
    bare_context_destroy(other);
    assert_ok(vgb_headless_make_current(stage->rig->headless));
    assert_ok(restage(stage, (vgb_presenter_desc){0}));
    assert_presents(stage->window, stage->presenter, 2, STAGE_EXTENT);
}

static void a_kept_drawable_is_presented_and_keeps_its_frame(void **state) {
    struct stage *const stage = *state;
    const vgb_presenter_desc kept = {.flags = VGB_PRESENTER_KEEP_DRAWABLE};
    assert_fails(restage(stage, (vgb_presenter_desc){.flags = kept.flags, .source = VGB_SOURCE_SHARED_FRAMEBUFFER}),
                 INVALID_ARGUMENT, "needs VGB_SOURCE_FRAMEBUFFER_0");
    /* One presenter's pbuffer is the drawable that a second presenter keeps. */
    assert_ok(restage(stage, (vgb_presenter_desc){0}));
    (void)begin(stage);
    EGLSurface drawable = eglGetCurrentSurface(EGL_DRAW);
    struct fake_window *const window = fake_window_create(stage->rig, STAGE_EXTENT.width, STAGE_EXTENT.height);
    vgb_presenter *presenter = NULL;
    assert_ok(fake_window_presenter(window, kept, &presenter));
    assert_presents(window, presenter, 3, STAGE_EXTENT);
    assert_ptr_equal(eglGetCurrentSurface(EGL_DRAW), drawable);
    assert_ok(vgb_presenter_begin(presenter, STAGE_EXTENT.width, STAGE_EXTENT.height, NULL));
    assert_ok(vgb_presenter_present(presenter, NULL));
    assert_true(shows_tiles(fake_window_shot(window, 0), 3));
    vgb_presenter_destroy(presenter);
    fake_window_destroy(window);
}

static void there_is_no_launchers_presenter_without_vgb_run(void **state) {
    (void)state;
    vgb_presenter *presenter = NULL;
    assert_fails(vgb_presenter_from_launcher(&presenter, NULL), NOT_FOUND, "does not run under vgb-run");
    assert_fails(vgb_presenter_from_launcher(NULL, NULL), INVALID_ARGUMENT, "out");
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        STAGE_TEST(frames_are_shown_right_way_up),
        STAGE_TEST(code_that_binds_framebuffer_0_is_shown),
        STAGE_TEST(there_is_depth_and_stencil_unless_declined),
        STAGE_TEST(samples_are_resolved),
        STAGE_TEST(srgb_is_encoded_once),
        STAGE_TEST(deep_formats_keep_their_precision),
        STAGE_TEST(two_windows_each_have_a_framebuffer_0),
        STAGE_TEST(another_context_is_refused),
        STAGE_TEST(a_new_context_gets_the_viewport_of_its_first_frame),
        STAGE_TEST(a_bridge_moves_away_from_its_presenter),
        STAGE_TEST(a_kept_drawable_is_presented_and_keeps_its_frame),
        cmocka_unit_test(there_is_no_launchers_presenter_without_vgb_run),
    };
    allow_modern_gl();
    const int failures = RUN_TESTS(tests, argc, argv);
    close_shared_rig();
    return failures;
}
