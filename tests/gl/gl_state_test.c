/* The library's own GL work succeeds under any state of the app's, and leaves it as it was. Needs an X display. */
#include "app_states.h"
#include "draw.h"
#include "gl_snapshot.h"
#include "pattern.h"
#include "spy.h"
#include "yuv.h"

#include <epoxy/egl.h>
#include <epoxy/glx.h>
#include <stdlib.h>

static int debug_message_count;

static void count_debug_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                const GLchar *message, const void *user) {
    (void)source, (void)type, (void)id, (void)length, (void)user;
    if (severity != GL_DEBUG_SEVERITY_NOTIFICATION && debug_message_count++ < 3)
        print_message("KHR_debug: %s\n", message);
}

static void listen_to_debug_output(void) {
    debug_message_count = 0;
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    (epoxy_is_desktop_gl() ? glDebugMessageCallback : glDebugMessageCallbackKHR)(count_debug_message, NULL);
}

static vgb_bridge *create_bridge(vgb_memory_path path) {
    const vgb_bridge_desc desc = {.struct_size = sizeof desc, .memory_path = path};
    vgb_bridge *bridge = NULL;
    assert_ok(vgb_bridge_create(&desc, &bridge));
    return bridge;
}

static void verify(vgb_bridge *bridge, VkFormat format, uint32_t samples, const char *when) {
    vgb_image_desc desc = rgba8_desc(12, 9);
    desc.format = format;
    desc.samples = samples;
    if (vgb_image_verify(bridge, &desc) != VGB_OK)
        fail_msg("%s: %s", when, vgb_last_error());
}

/* sharing is NULL where the context cannot share memory. */
static void do_every_kind_of_gl_work(vgb_bridge *sharing, vgb_bridge *copying, const char *when) {
    const vgb_buffer_desc buffer = {.struct_size = sizeof buffer, .size = 99};
    verify(copying, VK_FORMAT_R8G8B8A8_UNORM, 1, when);
    assert_ok(vgb_buffer_verify(copying, &buffer));
    /* A conversion is a draw, which these two states are meant to see. */
    if (strcmp(when, "an occlusion query") != 0 && strcmp(when, "conditional rendering") != 0) {
        const vgb_video_desc video = video_desc(I420, 12, 9);
        if (vgb_video_verify(sharing ? sharing : copying, &video) != VGB_OK)
            fail_msg("%s: %s", when, vgb_last_error());
    }
    if (!sharing)
        return;
    verify(sharing, VK_FORMAT_R16G16B16A16_SFLOAT, 1, when);
    verify(sharing, VK_FORMAT_D32_SFLOAT_S8_UINT, 1, when);
    if (stack_has(SHARED_SAMPLES))
        verify(sharing, VK_FORMAT_R8G8B8A8_UNORM, 4, when);
    if (stack_has(SHARED_BUFFERS))
        assert_ok(vgb_buffer_verify(sharing, &buffer));
}

static void work_under_every_state(bool can_share) {
    vgb_bridge *const sharing = can_share ? create_bridge(VGB_MEMORY_OPAQUE_FD) : NULL;
    vgb_bridge *const copying = create_bridge(VGB_MEMORY_COPY);
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    bind_plain_target(4, 4);
    const struct app_state *app_state = NULL;
    for (size_t i = 0; (app_state = app_state_at(i)) != NULL; i++) {
        if (app_state->is_possible && !app_state->is_possible())
            continue;
        struct gl_snapshot before;
        app_state->enter();
        listen_to_debug_output();
        take_gl_snapshot(&before);
        do_every_kind_of_gl_work(sharing, copying, app_state->name);
        assert_gl_state_is(&before, app_state->name);
        assert_int_equal(debug_message_count, 0);
        glDisable(GL_DEBUG_OUTPUT);
        if (app_state->leave)
            app_state->leave();
        assert_int_equal(glGetError(), GL_NO_ERROR);
    }
    vgb_bridge_destroy(copying);
    vgb_bridge_destroy(sharing);
}

static int open_nothing(void **state) {
    unsetenv("MESA_GL_VERSION_OVERRIDE");
    unsetenv("MESA_GLES_VERSION_OVERRIDE");
    allow_modern_gl();
    *state = NULL;
    return 0;
}

static int close_context(void **state) {
    spy_stop();
    EGLDisplay display = eglGetCurrentDisplay();
    destroy_deleting_context();
    vgb_headless_destroy(*state);
    /* Mesa reads the overrides once for each display. */
    if (display)
        eglTerminate(display);
    return 0;
}

static void open_context(void **state, vgb_gl_profile profile) {
    vgb_headless *headless = NULL;
    assert_ok(vgb_headless_create(&(const vgb_headless_desc){.struct_size = sizeof(vgb_headless_desc),
                                                             .flags = VGB_HEADLESS_DEBUG,
                                                             .profile = profile},
                                  &headless));
    *state = headless;
    make_deleting_context();
}

static void egl_core(void **state) {
    require(DESKTOP_GL);
    open_context(state, VGB_GL_CORE);
    work_under_every_state(true);
}

static void egl_compatibility(void **state) {
    require(DESKTOP_GL);
    open_context(state, VGB_GL_COMPATIBILITY);
    work_under_every_state(true);
}

static void egl_es(void **state) {
    open_context(state, VGB_GL_ES);
    work_under_every_state(true);
}

/* A private context must match these to share objects, and a mismatch is a fatal X error. */
static void glx_with_reset_notification(void **state) {
    (void)state;
    require(DESKTOP_GL);
    Display *const display = XOpenDisplay(NULL);
    assert_non_null(display);
    int count = 0;
    GLXFBConfig *const configs = glXChooseFBConfig(display, DefaultScreen(display),
                                                   (const int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, None}, &count);
    assert_int_not_equal(count, 0);
    const int attributes[] = {GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, GLX_LOSE_CONTEXT_ON_RESET_ARB, None};
    GLXContext context = glXCreateContextAttribsARB(display, configs[0], NULL, True, attributes);
    const GLXPbuffer surface =
        glXCreatePbuffer(display, configs[0], (const int[]){GLX_PBUFFER_WIDTH, 4, GLX_PBUFFER_HEIGHT, 4, None});
    XFree(configs);
    assert_true(glXMakeContextCurrent(display, surface, surface, context));
    work_under_every_state(true);
    assert_ptr_equal(glXGetCurrentContext(), context);
    assert_int_equal(glXGetCurrentDrawable(), surface);
    glXMakeContextCurrent(display, None, None, NULL);
    glXDestroyPbuffer(display, surface);
    glXDestroyContext(display, context);
    XCloseDisplay(display);
}

static void a_display_list_takes_in_nothing(void **state) {
    require(DESKTOP_GL);
    open_context(state, VGB_GL_COMPATIBILITY);
    const vgb_image_desc desc = rgba8_desc(8, 8);
    vgb_bridge *const bridge = create_bridge(VGB_MEMORY_COPY);
    vgb_bridge *second = NULL;
    vgb_item items[2] = {0};
    struct gl_snapshot before;
    assert_ok(vgb_image_create(bridge, &desc, &items[0].image));
    glNewList(7, GL_COMPILE);
    assert_fails(vgb_bridge_create(NULL, &second), WRONG_STATE, "display list 7 is being compiled");
    assert_fails(vgb_image_create(bridge, &desc, &items[1].image), WRONG_STATE, "call glEndList");
    assert_fails(vgb_to_gl(bridge, items, 1), WRONG_STATE, "call glEndList");
    glEndList();
    take_gl_snapshot(&before);
    glCallList(7);
    assert_gl_state_is(&before, "after the list");
    assert_ok(vgb_to_gl(bridge, items, 1));
    glNewList(7, GL_COMPILE_AND_EXECUTE);
    assert_fails(vgb_to_vulkan(bridge, items, 1), WRONG_STATE, "call glEndList");
    glEndList();
    assert_ok(vgb_to_vulkan(bridge, items, 1));
    vgb_bridge_destroy(bridge);
}

static EGLContext create_no_context(EGLDisplay display, EGLConfig config, EGLContext share, const EGLint *attributes) {
    (void)display, (void)config, (void)share, (void)attributes;
    return EGL_NO_CONTEXT;
}

static void without_a_private_context_the_error_names_the_state(void **state) {
    open_context(state, VGB_GL_ES);
    vgb_bridge *const bridge = create_bridge(VGB_MEMORY_OPAQUE_FD);
    vgb_image_desc desc = rgba8_desc(8, 8);
    desc.format = VK_FORMAT_R16G16B16A16_SFLOAT;
    const struct app_state *const deleted_program = app_state_at(0);
    const PFNEGLCREATECONTEXTPROC create_context = epoxy_eglCreateContext;
    deleted_program->enter();
    epoxy_eglCreateContext = create_no_context;
    const vgb_result result = vgb_image_query(bridge, &desc, NULL);
    epoxy_eglCreateContext = create_context;
    assert_fails(result, WRONG_STATE, "the program in use is deleted");
    deleted_program->leave();
    assert_ok(vgb_image_query(bridge, &desc, NULL));
    vgb_bridge_destroy(bridge);
}

/* These two need a process of their own, since Mesa reads an override of the version once. */
static void lowest_desktop_version(void **state) {
    require(ZINK);
    unsetenv("MESA_GL_VERSION_OVERRIDE");
    open_context(state, VGB_GL_COMPATIBILITY);
    assert_int_equal(epoxy_gl_version(), 21);
    work_under_every_state(true);
}

static void lowest_es_version(void **state) {
    require(LLVMPIPE);
    setenv("MESA_GLES_VERSION_OVERRIDE", "3.0", 1);
    open_context(state, VGB_GL_ES);
    assert_int_equal(epoxy_gl_version(), 30);
    work_under_every_state(false);
}

#define CONTEXT_TEST(test) cmocka_unit_test_setup_teardown(test, open_nothing, close_context)

int main(int argc, char **argv) {
    const struct CMUnitTest lowest_versions[] = {CONTEXT_TEST(lowest_desktop_version), CONTEXT_TEST(lowest_es_version)};
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(egl_core),
        CONTEXT_TEST(egl_compatibility),
        CONTEXT_TEST(egl_es),
        CONTEXT_TEST(a_display_list_takes_in_nothing),
        CONTEXT_TEST(without_a_private_context_the_error_names_the_state),
        CONTEXT_TEST(glx_with_reset_notification),
    };
    if (argc > 1 && strncmp(argv[1], "lowest", strlen("lowest")) == 0)
        return RUN_TESTS(lowest_versions, argc, argv);
    return RUN_TESTS(tests, argc, argv);
}
