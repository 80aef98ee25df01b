/* Video frames in the app's own VkImages, in each arrangement that the stack's Vulkan has: shared or copied, the
 * colours are right both ways. On the simulated stacks, the race detector judges the order. */
#include "decoder.h"
#include "one_rig.h"
#include "spy.h"

#include <string.h>

static void cross_both_ways(struct rig *rig, const struct decoded *decoded, vgb_video *video) {
    for (uint32_t frame = 1; frame < 5; frame += 3) {
        write_bars_in_vulkan(rig, &decoded->frame, frame);
        assert_ok(vgb_video_to_gl(video, NULL));
        assert_gl_sees_bars(video, frame);
        write_bars_in_gl(video, frame + 1);
        assert_ok(vgb_video_to_vulkan(video, NULL));
        assert_vulkan_sees_bars(rig, &decoded->frame, frame + 1);
    }
}

struct tally {
    uint32_t shared;
    uint32_t copied;
};

static struct tally try_each_format(struct rig *rig, uint32_t flags, VkExtent2D size) {
    struct tally tally = {0};
    for (uint32_t f = 0; vgb_video_format_at(f); f++) {
        const vgb_video_desc desc = video_desc(vgb_video_format_at(f)->format, size.width, size.height);
        struct decoded decoded;
        vgb_video *video = NULL;
        const bool is_possible =
            stack_has_video(desc.format) && (desc.format != YUYV || (flags & (WHOLE | DISJOINT)) == WHOLE);
        if (!is_possible || !decoded_create(rig, &desc, flags, 0, &decoded))
            continue;
        assert_ok(vgb_video_wrap(rig->bridge, &desc, &decoded.images, &video));
        const char *const reason = vgb_video_get_info(video)->copy_reason;
        print_message("%s: %s\n", vgb_video_format_at(f)->name, reason ? reason : "shared");
        ++*(reason ? &tally.copied : &tally.shared);
        cross_both_ways(rig, &decoded, video);
        vgb_video_destroy(video);
        decoded_destroy(rig, &decoded);
    }
    return tally;
}

static const VkExtent2D even = {82, 22};
static const VkExtent2D odd = {67, 35};

static bool has_multi_planar_formats(void) {
    return !stack_has(LAVAPIPE) || stack_has(MESA_25) || stack_has(MESA_26);
}

static void an_image_for_each_plane_is_shared_if_it_can_be_exported(void **state) {
    assert_int_equal(try_each_format(*state, 0, odd).shared, 0);
    const struct tally tally = try_each_format(*state, OPAQUE, odd);
    assert_in_range(path_is("copy") || path_is("dma_buf") ? tally.copied + tally.shared : tally.shared, 2, 3);
    assert_true(try_each_format(*state, OPAQUE | PADDED, odd).shared || path_is("copy"));
}

static void one_allocation_is_copied(void **state) {
    const struct tally tally = try_each_format(*state, WHOLE, even);
    assert_int_equal(tally.shared, 0);
    assert_int_equal(tally.copied > 0, has_multi_planar_formats());
    assert_int_equal(try_each_format(*state, WHOLE | OPAQUE | PADDED, odd).shared, 0);
    assert_int_equal(try_each_format(*state, LAYERED, even).shared, 0);
}

static void disjoint_planes_are_shared_where_that_is_right(void **state) {
    const struct tally tally = try_each_format(*state, WHOLE | DISJOINT | OPAQUE | PADDED, odd);
    if (stack_has(LLVMPIPE | MESA_25) && !path_is("copy"))
        assert_int_equal(tally.shared, 3);
    if (stack_has(AMD))
        assert_int_equal(tally.shared, 0);
    (void)try_each_format(*state, WHOLE | DISJOINT | OPAQUE | LINEAR, even);
}

static void an_image_with_a_modifier_is_shared(void **state) {
    require(DMA_BUFS | SIMULATED);
    assert_true(try_each_format(*state, WHOLE | MODIFIER, (VkExtent2D){256, 64}).shared > 0);
}

static void semaphores_and_layouts_surround_the_visit_to_gl(void **state) {
    struct rig *const rig = *state;
    const VkSemaphoreTypeCreateInfo type = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                            .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
    vgb_semaphore_use use = {0};
    assert_int_equal(
        vkCreateSemaphore(rig->kit.device,
                          &(const VkSemaphoreCreateInfo){VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type, 0}, NULL,
                          &use.semaphore),
        VK_SUCCESS);
    for (uint32_t flags = 0; flags <= OPAQUE; flags += OPAQUE) {
        const vgb_video_desc desc = video_desc(NV12, odd.width, odd.height);
        struct decoded decoded;
        vgb_video *video = NULL;
        assert_true(decoded_create(rig, &desc, flags, 0, &decoded));
        assert_ok(vgb_video_wrap(rig->bridge, &desc, &decoded.images, &video));
        vgb_video_handoff_desc handoff = {.struct_size = sizeof handoff, .semaphore_count = 1, .semaphores = &use};
        /* The validation layer follows the layouts. */
        for (uint32_t frame = 1; frame <= 3; frame++) {
            handoff.flags = frame == 1 ? VGB_ITEM_DISCARD : 0;
            assert_ok(vgb_video_to_gl(video, &handoff));
            if (frame == 1)
                write_bars_in_gl(video, 7);
            use.value++;
            handoff.flags = frame == 1 ? 0 : VGB_ITEM_UNCHANGED;
            handoff.layout = frame == 3 ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
            assert_ok(vgb_video_to_vulkan(video, &handoff));
        }
        assert_vulkan_sees_bars(rig, &decoded.frame, 7);
        uint64_t reached = 0;
        assert_int_equal(vkGetSemaphoreCounterValue(rig->kit.device, use.semaphore, &reached), VK_SUCCESS);
        assert_int_equal(reached, use.value);
        vgb_video_destroy(video);
        decoded_destroy(rig, &decoded);
    }
    vkDestroySemaphore(rig->kit.device, use.semaphore, NULL);
}

static void lose_uploads(struct call *call) {
    call->is_skipped = is_call(call, "vkCmdCopyBufferToImage");
}

static void planes_that_fail_the_content_check_are_copied(void **state) {
    struct rig *const rig = *state;
    require(PIXELS);
    const vgb_video_desc desc = video_desc(NV12, 50, 20);
    struct decoded decoded;
    vgb_video *video = NULL;
    /* The checks of plain images must come first, or they would find the fault. */
    assert_ok(vgb_video_verify(rig->bridge, &desc));
    assert_true(decoded_create(rig, &desc, OPAQUE, 0, &decoded));
    spy_start(path_is("copy") ? NULL : lose_uploads, NULL);
    /* The second time, the answer is remembered. */
    for (int i = 0; i < 2; i++) {
        assert_ok(vgb_video_wrap(rig->bridge, &desc, &decoded.images, &video));
        spy_stop();
        assert_non_null(strstr(vgb_video_get_info(video)->copy_reason, path_is("copy") ? "copy path" : "garble"));
        /* A first hand-off has no earlier copy that it could keep. */
        write_bars_in_vulkan(rig, &decoded.frame, 2 + (uint32_t)i);
        assert_ok(vgb_video_to_gl(video, VGB_DESC(vgb_video_handoff_desc, .flags = VGB_ITEM_UNCHANGED)));
        assert_gl_sees_bars(video, 2 + (uint32_t)i);
        assert_ok(vgb_video_to_vulkan(video, NULL));
        vgb_video_destroy(video);
    }
    decoded_destroy(rig, &decoded);
}

static void mistakes_are_named(void **state) {
    struct rig *const rig = *state;
    const vgb_video_desc desc = video_desc(NV12, odd.width, odd.height);
    struct decoded decoded;
    vgb_video *video = NULL;
    assert_true(decoded_create(rig, &desc, 0, 0, &decoded));
    vgb_video_wrap_desc images = decoded.images;
    images.images[1] = VK_NULL_HANDLE;
    assert_fails(vgb_video_wrap(rig->bridge, &desc, &images, &video), INVALID_ARGUMENT, "odd size 67x35");
    images = decoded.images;
    images.images[2] = images.images[1];
    assert_fails(vgb_video_wrap(rig->bridge, &desc, &images, &video), INVALID_ARGUMENT, "images[2] is set");
    images = decoded.images;
    images.extent.height = 34;
    assert_fails(vgb_video_wrap(rig->bridge, &desc, &images, &video), INVALID_ARGUMENT, "smaller than the frame");
    images = decoded.images;
    images.usage = VK_IMAGE_USAGE_SAMPLED_BIT;
    assert_fails(vgb_video_wrap(rig->bridge, &desc, &images, &video), UNSUPPORTED, "no transfer usage");
    images.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    assert_ok(vgb_video_wrap(rig->bridge, &desc, &images, &video));
    assert_non_null(strstr(vgb_video_get_info(video)->copy_reason, "handle_types is 0"));
    const vgb_item plane = {.image = vgb_video_get_info(video)->planes[0]};
    assert_fails(vgb_to_gl(rig->bridge, &plane, 1), WRONG_STATE, "call vgb_video_to_gl");
    assert_fails(vgb_video_to_vulkan(video, NULL), WRONG_STATE, "GL does not have");
    assert_ok(vgb_video_to_gl(video, NULL));
    assert_fails(vgb_video_to_gl(video, NULL), WRONG_STATE, "already");
    assert_fails(vgb_video_to_vulkan(video, NULL), UNSUPPORTED, "TRANSFER_DST");
    assert_ok(vgb_video_to_vulkan(video, VGB_DESC(vgb_video_handoff_desc, .flags = VGB_ITEM_UNCHANGED)));
    vgb_video_destroy(video);
    decoded_destroy(rig, &decoded);
}

static void memory_that_cannot_be_exported_says_so(void **state) {
    struct rig *const rig = *state;
    /* Mesa's GPU drivers export any memory, and the copy path exports none. */
    require(PIXELS | SAFE_HOST_SYNC);
    const vgb_video_desc desc = video_desc(NV12, odd.width, odd.height);
    const vgb_image_desc plane =
        *VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8_UNORM, .width = odd.width, .height = odd.height);
    struct decoded decoded;
    vgb_image *image = NULL;
    vgb_video *video = NULL;
    assert_true(decoded_create(rig, &desc, 0, 0, &decoded));
    decoded.allocations[0].layout = VK_IMAGE_LAYOUT_GENERAL;
    assert_fails(vgb_image_wrap(rig->bridge, &plane, decoded.frame.at[0], &decoded.allocations[0], &image),
                 INVALID_ARGUMENT, "the memory cannot be exported");
    decoded.images.handle_types = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    assert_ok(vgb_video_wrap(rig->bridge, &desc, &decoded.images, &video));
    assert_non_null(strstr(vgb_video_get_info(video)->copy_reason, "the memory cannot be exported"));
    forgive_messages(rig);
    cross_both_ways(rig, &decoded, video);
    vgb_video_destroy(video);
    decoded_destroy(rig, &decoded);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        ONE_RIG_TEST(an_image_for_each_plane_is_shared_if_it_can_be_exported),
        ONE_RIG_TEST(one_allocation_is_copied),
        ONE_RIG_TEST(disjoint_planes_are_shared_where_that_is_right),
        ONE_RIG_TEST(an_image_with_a_modifier_is_shared),
        ONE_RIG_TEST(semaphores_and_layouts_surround_the_visit_to_gl),
        ONE_RIG_TEST(planes_that_fail_the_content_check_are_copied),
        ONE_RIG_TEST(mistakes_are_named),
        ONE_RIG_TEST(memory_that_cannot_be_exported_says_so),
    };
    return run_on_one_rig(tests, sizeof tests / sizeof *tests, 0, argc, argv);
}
