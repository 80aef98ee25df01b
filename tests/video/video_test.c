/* Video frames that vgb creates: their colours both ways, in each format, matrix, range and siting; and refusals. */
#include "one_rig.h"
#include "yuv.h"

static void assert_both_ways(struct rig *rig, const vgb_video_desc *desc, uint32_t frame) {
    vgb_video *video = NULL;
    if (!stack_has_video(desc->format)) {
        assert_fails(vgb_video_create(rig->bridge, desc, &video), UNSUPPORTED, video_format(desc->format)->name);
        return;
    }
    assert_ok(vgb_video_create(rig->bridge, desc, &video));
    assert_null(vgb_video_get_info(video)->copy_reason);
    const struct yuv_images planes = planes_of(video);
    write_bars_in_vulkan(rig, &planes, frame);
    assert_ok(vgb_video_to_gl(video, NULL));
    assert_gl_sees_bars(video, frame);
    write_bars_in_gl(video, frame + 1);
    assert_ok(vgb_video_to_vulkan(video, NULL));
    assert_vulkan_sees_bars(rig, &planes, frame + 1);
    vgb_video_destroy(video);
}

static void the_reference_gives_the_published_green(void **state) {
    (void)state;
    static const uint16_t greens[][3] = {{112, 72, 58}, {133, 63, 52}};
    for (uint32_t i = 0; i < 2; i++) {
        vgb_video_desc desc = video_desc(NV12, 4, 4);
        desc.color.matrix = VGB_YUV_MATRIX_BT601 + i;
        for (uint32_t component = 0; component < 3; component++)
            assert_int_equal(yuv_bars(&desc, 2)->at[component][0][0], greens[i][component]);
    }
}

static void bars_are_right_in_each_format_matrix_and_range(void **state) {
    for (uint32_t f = 0; vgb_video_format_at(f); f++) {
        for (uint32_t i = 0; i < 6; i++) {
            vgb_video_desc desc = video_desc(vgb_video_format_at(f)->format, 82, 22);
            desc.color = (vgb_yuv_color){.matrix = VGB_YUV_MATRIX_BT601 + i / 2, .range = i % 2, .siting = (i + f) % 4};
            assert_both_ways(*state, &desc, i + 1);
        }
    }
}

static void odd_sizes_work(void **state) {
    static const VkExtent2D sizes[] = {{1, 1}, {67, 35}, {33, 18}};
    for (uint32_t f = 0; vgb_video_format_at(f); f++) {
        for (uint32_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
            vgb_video_desc desc = video_desc(vgb_video_format_at(f)->format, sizes[i].width, sizes[i].height);
            desc.color.siting = (i + f) % 4;
            assert_both_ways(*state, &desc, i + 1);
        }
    }
}

static void an_srgb_texture_holds_the_same_bytes(void **state) {
    struct rig *const rig = *state;
    const vgb_video_desc desc = video_desc(NV12, 82, 22);
    vgb_video *video = NULL;
    assert_ok(vgb_video_create(rig->bridge, &desc, &video));
    const struct yuv_images planes = planes_of(video);
    const GLuint texture = new_rgb_texture(&desc, GL_SRGB8_ALPHA8, 3, false);
    assert_ok(vgb_video_to_gl(video, NULL));
    assert_ok(vgb_video_from_rgb(video, texture, 0));
    assert_ok(vgb_video_to_vulkan(video, NULL));
    assert_vulkan_sees_bars(rig, &planes, 3);
    write_bars_in_vulkan(rig, &planes, 4);
    assert_ok(vgb_video_to_gl(video, NULL));
    assert_ok(vgb_video_to_rgb(video, texture, 0));
    assert_texture_has_bars(&desc, texture, 4, false);
    glDeleteTextures(1, &texture);
    vgb_video_destroy(video);
}

static void no_state_of_a_draw_spoils_a_conversion(void **state) {
    static const GLenum capabilities[] = {GL_BLEND, GL_CULL_FACE, GL_COLOR_LOGIC_OP, GL_CLIP_DISTANCE1, GL_ALPHA_TEST};
    const size_t count = is_gles() ? 2 : is_compatibility_profile() ? 5 : 4;
    const vgb_video_desc desc = video_desc(NV12, 82, 22);
    GLint modes[2] = {GL_LINE};
    glBlendFunc(GL_ZERO, GL_ZERO);
    glCullFace(GL_FRONT_AND_BACK);
    if (!is_gles()) {
        glLogicOp(GL_CLEAR);
        glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    }
    if (is_compatibility_profile())
        glAlphaFunc(GL_NEVER, 0);
    for (size_t i = 0; i < count; i++)
        glEnable(capabilities[i]);
    assert_both_ways(*state, &desc, 1);
    for (size_t i = 0; i < count; i++) {
        assert_true(glIsEnabled(capabilities[i]));
        glDisable(capabilities[i]);
    }
    if (!is_gles()) {
        glGetIntegerv(GL_POLYGON_MODE, modes);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    assert_int_equal(modes[0], GL_LINE);
}

static void each_format_verifies(void **state) {
    const struct rig *const rig = *state;
    for (uint32_t f = 0; vgb_video_format_at(f); f++) {
        const vgb_video_desc desc = video_desc(vgb_video_format_at(f)->format, 67, 35);
        assert_int_equal(vgb_video_verify(rig->bridge, &desc),
                         stack_has_video(desc.format) ? VGB_OK : VGB_ERROR_UNSUPPORTED);
    }
}

static void a_bad_desc_is_refused_by_name(void **state) {
    const struct rig *const rig = *state;
    const vgb_yuv_color good = {.matrix = VGB_YUV_MATRIX_BT709};
    const struct {
        vgb_video_desc desc;
        vgb_result result;
        const char *words;
    } cases[] = {
        {{.format = NV12, .width = 2, .height = 2}, VGB_ERROR_INVALID_ARGUMENT, "color.matrix is not set"},
        {{.format = NV12, .width = 2, .height = 2, .color.matrix = 4}, VGB_ERROR_INVALID_ARGUMENT, "no vgb_yuv_matrix"},
        {{.format = NV12, .width = 2, .height = 2, .color.range = 2}, VGB_ERROR_INVALID_ARGUMENT, "no vgb_yuv_range"},
        {{.format = NV12, .width = 2, .height = 2, .color.siting = 4}, VGB_ERROR_INVALID_ARGUMENT, "no vgb_yuv_siting"},
        {{.format = NV12, .width = 2, .color = good}, VGB_ERROR_INVALID_ARGUMENT, "the size is 2x0"},
        {{.format = VK_FORMAT_R8_UNORM, .color = good}, VGB_ERROR_INVALID_ARGUMENT, "R8_UNORM is not a video format"},
        {{.format = VK_FORMAT_B8G8R8G8_422_UNORM, .color = good}, VGB_ERROR_UNSUPPORTED, "NV12, P010"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        vgb_video_desc desc = cases[i].desc;
        vgb_video *video = NULL;
        desc.struct_size = sizeof desc;
        expect_result(vgb_video_create(rig->bridge, &desc, &video), cases[i].result, cases[i].words, __FILE__,
                      __LINE__);
        assert_null(video);
    }
}

static void an_image_of_a_format_without_gl_says_what_to_use(void **state) {
    const struct rig *const rig = *state;
    vgb_image_desc desc = rgba8_desc(4, 4);
    vgb_image *image = NULL;
    for (uint32_t f = 0; vgb_video_format_at(f); f++) {
        desc.format = vgb_video_format_at(f)->format;
        assert_fails(vgb_image_create(rig->bridge, &desc, &image), UNSUPPORTED, "use vgb_video_create");
    }
    desc.format = VK_FORMAT_G8_B8R8_2PLANE_422_UNORM;
    assert_fails(vgb_image_create(rig->bridge, &desc, &image), UNSUPPORTED, "the VkFormat 1000156005 has no GL");
    desc.format = VK_FORMAT_R64_SFLOAT;
    assert_fails(vgb_image_create(rig->bridge, &desc, &image), UNSUPPORTED, "the VkFormat 112 has no GL");
    desc.format = GL_RGBA8;
    assert_fails(vgb_image_create(rig->bridge, &desc, &image), UNSUPPORTED, "must be a VkFormat");
}

static void a_conversion_refuses_what_it_cannot_do(void **state) {
    struct rig *const rig = *state;
    const vgb_video_desc desc = video_desc(NV12, 82, 22);
    const vgb_video_desc other = video_desc(NV12, 82, 20);
    GLuint textures[] = {new_rgb_texture(&desc, GL_RGBA8, 0, false), new_rgb_texture(&other, GL_RGBA8, 0, false), 0, 0};
    glGenTextures(2, &textures[2]);
    glBindTexture(GL_TEXTURE_CUBE_MAP, textures[2]);
    glBindTexture(GL_TEXTURE_2D, textures[3]);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8UI, 82, 22, 0, GL_RGBA_INTEGER, GL_UNSIGNED_BYTE, NULL);
    vgb_video *video = NULL;
    assert_ok(vgb_video_create(rig->bridge, &desc, &video));
    assert_fails(vgb_video_to_rgb(video, textures[0], 0), WRONG_STATE, "vgb_video_to_gl");
    assert_ok(vgb_video_to_gl(video, NULL));
    assert_fails(vgb_video_to_rgb(video, textures[0], 2), INVALID_ARGUMENT, "flags");
    assert_fails(vgb_video_to_rgb(video, 0, 0), INVALID_ARGUMENT, "GL_TEXTURE_2D");
    assert_fails(vgb_video_to_rgb(video, textures[2], 0), INVALID_ARGUMENT, "GL_TEXTURE_2D");
    assert_fails(vgb_video_from_rgb(video, textures[3], 0), INVALID_ARGUMENT, "normalised");
    assert_fails(vgb_video_to_rgb(video, vgb_image_gl(vgb_video_get_info(video)->planes[0]), 0), INVALID_ARGUMENT,
                 "plane 0");
    if (!is_gles() || epoxy_gl_version() >= 31)
        assert_fails(vgb_video_from_rgb(video, textures[1], 0), INVALID_ARGUMENT, "is 82x20");
    assert_fails(vgb_video_export_dma_buf(video, &(vgb_dma_buf)VGB_DMA_BUF_INIT), UNSUPPORTED, "VGB_IMAGE_DMA_BUF");
    vgb_image_destroy(vgb_video_get_info(video)->planes[0]);
    assert_true(rig_logged(rig, "ignored a call to destroy"));
    glEnable(GL_NONE);
    forgive_messages(rig);
    assert_ok(vgb_video_to_rgb(video, textures[0], 0));
    assert_int_equal(glGetError(), GL_INVALID_ENUM);
    glDeleteTextures(4, textures);
    /* The frame is left to the bridge. */
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        ONE_RIG_TEST(the_reference_gives_the_published_green),
        ONE_RIG_TEST(bars_are_right_in_each_format_matrix_and_range),
        ONE_RIG_TEST(odd_sizes_work),
        ONE_RIG_TEST(an_srgb_texture_holds_the_same_bytes),
        ONE_RIG_TEST(no_state_of_a_draw_spoils_a_conversion),
        ONE_RIG_TEST(each_format_verifies),
        ONE_RIG_TEST(a_bad_desc_is_refused_by_name),
        ONE_RIG_TEST(an_image_of_a_format_without_gl_says_what_to_use),
        ONE_RIG_TEST(a_conversion_refuses_what_it_cannot_do),
    };
    return run_on_one_rig(tests, sizeof tests / sizeof *tests, 0, argc, argv);
}
