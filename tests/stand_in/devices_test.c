/* Which of several GPUs a context, a bridge and a presenter get. */
#include "tiles.h"

#include <epoxy/egl.h>
#include <stdlib.h>
#include <string.h>

/* The size of every headless surface of SwiftShader. */
#define EXTENT ((VkExtent2D){1280, 720})

/* Sets VGB_STAND_IN, and the variables in settings, such as "DISPLAY=:0 DRI_PRIME=1". The stand-in
 * connects to no display server. */
static void set_machine(const char *choices, const char *settings) {
    static const char *const variables[] = {"DISPLAY",
                                            "WAYLAND_DISPLAY",
                                            "DRI_PRIME",
                                            "LIBGL_ALWAYS_SOFTWARE",
                                            "__NV_PRIME_RENDER_OFFLOAD",
                                            "__NV_PRIME_RENDER_OFFLOAD_PROVIDER",
                                            "__GLX_VENDOR_LIBRARY_NAME"};
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        unsetenv(variables[i]);
    setenv("VGB_STAND_IN", choices, 1);
    char *const copy = strdup(settings);
    for (char *rest = copy; rest && *rest;) {
        char *value = strsep(&rest, " ");
        const char *const name = strsep(&value, "=");
        setenv(name, value, 1);
    }
    free(copy);
}

static int close_display(void **state) {
    (void)state;
    return !eglTerminate(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL));
}

static bool is_on(const char *name, const char *device) {
    return strncmp(name, device, strlen(device)) == 0;
}

static void assert_context_is_on(vgb_headless_desc desc, const char *device) {
    vgb_headless *headless = NULL;
    desc.struct_size = sizeof desc;
    assert_ok(vgb_headless_create(&desc, &headless));
    const char *const renderer = (const char *)glGetString(GL_RENDERER);
    vgb_headless_destroy(headless);
    if (!is_on(renderer, device))
        fail_msg("the context is on %s, and not on %s", renderer, device);
}

static void the_default_is_the_gpu_of_a_plain_window(void **state) {
    (void)state;
    static const struct {
        const char *machine;
        const char *settings;
        const char *device;
    } cases[] = {
        {"", "", "NVIDIA"},
        {"", "DRI_PRIME=1", "NVIDIA"},
        {"before_525", "", "NVIDIA"},
        {"before_525", "LIBGL_ALWAYS_SOFTWARE=true", "Software"},
        {"hybrid", "", "Integrated"},
        {"hybrid", "DISPLAY=:0", "Integrated"},
        {"hybrid,windows_on_nvidia", "DISPLAY=:0", "NVIDIA"},
        {"hybrid,windows_on_nvidia", "WAYLAND_DISPLAY=wayland-0", "NVIDIA"},
        {"hybrid,windows_on_nvidia", "DISPLAY=:0 DRI_PRIME=1", "Integrated"},
        {"hybrid", "__NV_PRIME_RENDER_OFFLOAD=1", "NVIDIA"},
        {"hybrid", "__NV_PRIME_RENDER_OFFLOAD=0", "Integrated"},
        {"hybrid", "__NV_PRIME_RENDER_OFFLOAD_PROVIDER=NVIDIA-G0", "NVIDIA"},
        {"hybrid", "DISPLAY=:0 __GLX_VENDOR_LIBRARY_NAME=nvidia", "NVIDIA"},
        {"hybrid", "__GLX_VENDOR_LIBRARY_NAME=mesa", "Integrated"},
        {"hybrid", "DRI_PRIME=0", "Integrated"},
        {"hybrid", "DRI_PRIME=1", "NVIDIA"},
        {"hybrid", "DISPLAY=:0 DRI_PRIME=1", "NVIDIA"},
        {"hybrid", "DRI_PRIME=2", "External"},
        {"hybrid", "DRI_PRIME=pci-0000_2d_00_0", "External"},
        {"hybrid", "DISPLAY=:0 DRI_PRIME=1002:73bf!", "External"},
        {"hybrid", "DRI_PRIME=1002:73b", "Integrated"},
        {"hybrid", "DRI_PRIME=%s/../", "Integrated"},
        {"hybrid", "LIBGL_ALWAYS_SOFTWARE=1", "Software"},
        {"hybrid", "LIBGL_ALWAYS_SOFTWARE=0", "Integrated"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_machine(cases[i].machine, cases[i].settings);
        assert_context_is_on((vgb_headless_desc){0}, cases[i].device);
    }
}

static void assert_devices_are(const char *const *names, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        assert_context_is_on((vgb_headless_desc){.device_index = i}, names[i]);
    vgb_headless *headless = NULL;
    const vgb_headless_desc beyond = {.struct_size = sizeof beyond, .device_index = count};
    assert_fails(vgb_headless_create(&beyond, &headless), NO_DEVICE, "device_index");
}

static void each_device_has_one_index_and_software_is_last(void **state) {
    (void)state;
    set_machine("hybrid", "");
    assert_devices_are((const char *const[]){"Integrated", "NVIDIA", "External", "Software"}, 4);
    set_machine("", "");
    assert_devices_are((const char *const[]){"NVIDIA", "Software"}, 2);
}

struct vulkan_devices {
    vgb_headless_desc descs[4];
    char names[4][64];
    uint32_t count;
};

static void note_device(void *user, vgb_side side, const vgb_driver_info *driver) {
    struct vulkan_devices *const list = user;
    assert_true(side == VGB_SIDE_VULKAN && list->count < COUNT_OF(list->descs));
    list->descs[list->count].struct_size = sizeof(vgb_headless_desc);
    memcpy(list->descs[list->count].device_uuid, driver->device_uuid, VK_UUID_SIZE);
    strncpy(list->names[list->count++], driver->name, sizeof list->names[0] - 1);
}

static void a_uuid_chooses_the_device_for_both_sides(void **state) {
    (void)state;
    struct vulkan_devices list = {0};
    set_machine("hybrid", "DRI_PRIME=2");
    assert_ok(vgb_driver_list(NULL, note_device, &list));
    assert_int_equal(list.count, 4);
    for (uint32_t i = 0; i < list.count; i++) {
        vgb_headless *headless = NULL;
        vgb_bridge *bridge = NULL;
        assert_ok(vgb_headless_create(&list.descs[i], &headless));
        assert_ok(vgb_bridge_create(NULL, &bridge));
        assert_string_equal(vgb_bridge_get_info(bridge)->gl->name, list.names[i]);
        assert_string_equal(vgb_bridge_get_info(bridge)->vulkan->name, list.names[i]);
        vgb_bridge_destroy(bridge);
        vgb_headless_destroy(headless);
    }
}

static void assert_vulkan_only_bridge_is_on(uint32_t flags, const char *device) {
    const vgb_bridge_desc desc = {.struct_size = sizeof desc, .flags = VGB_BRIDGE_VULKAN_ONLY | flags};
    vgb_bridge *bridge = NULL;
    assert_ok(vgb_bridge_create(&desc, &bridge));
    assert_true(is_on(vgb_bridge_get_info(bridge)->vulkan->name, device));
    vgb_bridge_destroy(bridge);
}

static void a_bridge_without_gl_takes_the_loaders_first_gpu(void **state) {
    (void)state;
    set_machine("hybrid", "");
    assert_vulkan_only_bridge_is_on(0, "Integrated");
    set_machine("hybrid", "__NV_PRIME_RENDER_OFFLOAD=1");
    assert_vulkan_only_bridge_is_on(0, "NVIDIA");
    set_machine("hybrid,only_one_presents", "DRI_PRIME=2");
    assert_vulkan_only_bridge_is_on(0, "External");
    assert_vulkan_only_bridge_is_on(VGB_BRIDGE_PRESENT, "Integrated");
}

static VkResult create_surface(void *window, VkInstance instance, VkSurfaceKHR *out) {
    (void)window;
    const VkHeadlessSurfaceCreateInfoEXT info = {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    return ((PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(instance, "vkCreateHeadlessSurfaceEXT"))(
        instance, &info, NULL, out);
}

static vgb_result create_presenter(const vgb_headless_desc *context, vgb_presenter **out) {
    const vgb_presenter_desc desc = {.struct_size = sizeof desc,
                                     .create_surface = create_surface,
                                     .screen_usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                                     .context = context};
    return vgb_presenter_create(NULL, &desc, out);
}

static void read_screen(void *buffer, VkCommandBuffer commands, const vgb_screen *screen) {
    assert_int_equal(screen->extent.width, EXTENT.width);
    vk_download(commands, screen->image, buffer, EXTENT.width, EXTENT.height);
}

static void assert_presents_on(const vgb_headless_desc *context, const char *device) {
    static uint32_t frame;
    vgb_presenter *presenter = NULL;
    assert_ok(create_presenter(context, &presenter));
    const vgb_presenter_info *const info = vgb_presenter_get_info(presenter);
    assert_true(is_on(vgb_bridge_get_info(info->bridge)->gl->name, device));
    assert_true(is_on(vgb_bridge_get_info(info->bridge)->vulkan->name, device));
    struct vk_kit kit;
    vk_kit_init(&kit, info->bridge);
    struct host_buffer buffer = host_buffer_create(&kit, (VkDeviceSize)EXTENT.width * EXTENT.height * 4);
    const vgb_present_desc desc = {.struct_size = sizeof desc, .record_screen = read_screen, .user = &buffer};
    assert_ok(present_tiles(presenter, ++frame, EXTENT, &desc));
    assert_ok(vgb_bridge_finish(info->bridge));
    assert_true(shows_tiles(&(const struct shot){buffer.data, EXTENT, info->screen_format}, frame));
    host_buffer_destroy(&kit, &buffer);
    vk_kit_finish(&kit);
    vgb_presenter_destroy(presenter);
}

static void the_presenter_uses_the_default_gpu_or_the_chosen_one(void **state) {
    (void)state;
    set_machine("hybrid", "");
    assert_presents_on(NULL, "Integrated");
    assert_presents_on(&(const vgb_headless_desc){.struct_size = sizeof(vgb_headless_desc), .device_index = 2},
                       "External");
    set_machine("hybrid", "__NV_PRIME_RENDER_OFFLOAD=1");
    assert_presents_on(NULL, "NVIDIA");
}

static void the_presenter_moves_to_a_device_that_can_present(void **state) {
    (void)state;
    set_machine("hybrid,only_one_presents", "__NV_PRIME_RENDER_OFFLOAD=1");
    assert_presents_on(NULL, "Integrated");
    set_machine("hybrid,only_one_presents", "DRI_PRIME=2");
    assert_presents_on(NULL, "Integrated");
    set_machine("only_one_presents", "");
    assert_presents_on(NULL, "Software");
}

static void the_presenter_stays_on_a_device_that_the_app_chose(void **state) {
    (void)state;
    set_machine("hybrid,only_one_presents", "");
    const vgb_headless_desc nvidia = {.struct_size = sizeof nvidia, .device_index = 1};
    vgb_presenter *presenter = NULL;
    assert_fails(create_presenter(&nvidia, &presenter), UNSUPPORTED, "NVIDIA stand-in cannot present");
    assert_null(eglGetCurrentContext());
}

static void the_presenter_makes_a_robust_core_context(void **state) {
    (void)state;
    set_machine("", "");
    vgb_headless_desc context = VGB_HEADLESS_DESC_INIT;
    context.profile = VGB_GL_CORE;
    context.version_major = 3;
    context.version_minor = 3;
    context.flags = VGB_HEADLESS_DEBUG | VGB_HEADLESS_ROBUST;
    vgb_presenter_desc desc = VGB_PRESENTER_DESC_INIT;
    desc.context = &context;
    desc.create_surface = create_surface;
    vgb_presenter *presenter = NULL;
    GLint flags = 0;
    assert_ok(vgb_presenter_create(NULL, &desc, &presenter));
    glGetIntegerv(GL_CONTEXT_FLAGS, &flags);
    assert_int_equal(flags, GL_CONTEXT_FLAG_DEBUG_BIT | GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT);
    vgb_presenter_destroy(presenter);
    context.version_major = 4;
    assert_fails(vgb_presenter_create(NULL, &desc, &presenter), UNSUPPORTED, "version 4.3 or later");
}

static void the_presenters_context_is_as_the_desc_says(void **state) {
    (void)state;
    set_machine("", "");
    vgb_headless_desc context = {.struct_size = sizeof context, .flags = VGB_HEADLESS_DEBUG, .version_major = 3};
    for (context.profile = VGB_GL_ANY; context.profile <= VGB_GL_CORE; context.profile++) {
        vgb_presenter *presenter = NULL;
        vgb_presenter *second = NULL;
        GLint profile = 0;
        GLint flags = 0;
        assert_ok(create_presenter(&context, &presenter));
        glGetIntegerv(GL_CONTEXT_PROFILE_MASK, &profile);
        glGetIntegerv(GL_CONTEXT_FLAGS, &flags);
        assert_int_equal(profile, context.profile ? GL_CONTEXT_CORE_PROFILE_BIT : GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
        assert_true(flags & GL_CONTEXT_FLAG_DEBUG_BIT);
        assert_int_equal(epoxy_gl_version(), 33);
        assert_fails(create_presenter(&context, &second), WRONG_CONTEXT, "a GL context is current already");
        const vgb_presenter_desc both = {
            .struct_size = sizeof both, .create_surface = create_surface, .context = &context};
        assert_fails(vgb_presenter_create(vgb_presenter_get_info(presenter)->bridge, &both, &second), INVALID_ARGUMENT,
                     "the bridge has its context already");
        vgb_presenter_destroy(presenter);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_default_is_the_gpu_of_a_plain_window, close_display),
        cmocka_unit_test_teardown(each_device_has_one_index_and_software_is_last, close_display),
        cmocka_unit_test_teardown(a_uuid_chooses_the_device_for_both_sides, close_display),
        cmocka_unit_test(a_bridge_without_gl_takes_the_loaders_first_gpu),
        cmocka_unit_test_teardown(the_presenter_uses_the_default_gpu_or_the_chosen_one, close_display),
        cmocka_unit_test_teardown(the_presenter_moves_to_a_device_that_can_present, close_display),
        cmocka_unit_test_teardown(the_presenter_stays_on_a_device_that_the_app_chose, close_display),
        cmocka_unit_test_teardown(the_presenter_makes_a_robust_core_context, close_display),
        cmocka_unit_test_teardown(the_presenters_context_is_as_the_desc_says, close_display),
    };
    return RUN_TESTS(tests, argc, argv);
}
