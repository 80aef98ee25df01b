/* The order of video frames on GPU drivers: between a second device and GL, through each kind of the kernel's fences;
 * through the app's own VkImages; and that a decoder's planes are imported where the decoder has put them. */
#include "decoder.h"
#include "ends.h"
#include "judge.h"

#include <drm.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum carrier {
    BY_IMPLICIT_FENCES,
    BY_SYNCOBJ,
};

/* A scenario takes no argument but the rig. */
static struct {
    enum carrier carrier;
    vgb_side side; /* of the rig that waits and signals */
    enum {
        SKIP_NOTHING,
        SKIP_ACQUIRE,
        SKIP_RELEASE
    } skipped;
    vgb_dma_buf dma_buf;
    int syncobj;
    uint64_t point;
} relay;

static void give(const struct rig *rig, const vgb_video *video, vgb_side side, vgb_dma_buf_access access) {
    const vgb_video_info *const info = vgb_video_get_info(video);
    assert_ok(relay.carrier == BY_SYNCOBJ
                  ? vgb_syncobj_signal(rig->bridge, side, info->items, info->item_count, relay.syncobj, ++relay.point)
                  : vgb_dma_buf_signal(rig->bridge, side, info->items, info->item_count, &relay.dma_buf, access));
}

static void take(const struct rig *rig, const vgb_video *video, vgb_side side, vgb_dma_buf_access access,
                 bool skips_wait) {
    const vgb_video_info *const info = vgb_video_get_info(video);
    if (skips_wait)
        assert_ok(hand_to(rig, side, info->items, info->item_count));
    else if (relay.carrier == BY_SYNCOBJ)
        assert_ok(vgb_syncobj_wait(rig->bridge, side, info->items, info->item_count, relay.syncobj, relay.point,
                                   PATIENCE_MS));
    else
        assert_ok(vgb_dma_buf_wait(rig->bridge, side, info->items, info->item_count, &relay.dma_buf, access));
}

/* Without a wait on the CPU, which would order everything. */
static void clear_in_vulkan(struct rig *rig, const VkImage images[2]) {
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    VkCommandBuffer commands = vk_begin(&rig->kit);
    for (size_t i = 0; i < 2; i++)
        vkCmdClearColorImage(commands, images[i], VK_IMAGE_LAYOUT_GENERAL, &(const VkClearColorValue){{0}}, 1, &all);
    vk_submit(&rig->kit);
}

static int create_syncobj(void) {
    const int node = open("/dev/dri/renderD128", O_RDWR | O_CLOEXEC);
    struct drm_syncobj_create created = {0};
    assert_int_equal(ioctl(node, DRM_IOCTL_SYNCOBJ_CREATE, &created), 0);
    struct drm_syncobj_handle exported = {.handle = created.handle};
    assert_int_equal(ioctl(node, DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, &exported), 0);
    close(node);
    return exported.fd;
}

static struct rig *decoder;

static void relay_frames(struct rig *rig) {
    vgb_video_desc desc = video_desc(NV12, 256, 64);
    desc.flags = VGB_IMAGE_DMA_BUF;
    vgb_video *decoded = NULL;
    vgb_video *imported = NULL;
    relay.dma_buf = (vgb_dma_buf)VGB_DMA_BUF_INIT;
    relay.syncobj = create_syncobj();
    assert_ok(vgb_video_create(decoder->bridge, &desc, &decoded));
    assert_ok(vgb_video_export_dma_buf(decoded, &relay.dma_buf));
    assert_ok(vgb_video_import_dma_buf(rig->bridge, &relay.dma_buf, &imported));
    const vgb_side side = vgb_video_get_info(imported)->copy_reason ? VGB_SIDE_VULKAN : relay.side;
    const GLuint texture = new_rgb_texture(&desc, GL_RGBA8, 0, false);
    for (int frame = 0; frame < 3; frame++) {
        clear_in_vulkan(decoder, planes_of(decoded).at);
        give(decoder, decoded, VGB_SIDE_VULKAN, VGB_DMA_BUF_WRITE);
        take(rig, imported, side, VGB_DMA_BUF_READ, relay.skipped == SKIP_ACQUIRE);
        assert_ok(vgb_video_to_gl(imported, NULL));
        assert_ok(vgb_video_to_rgb(imported, texture, 0));
        give(rig, imported, side, VGB_DMA_BUF_READ);
        take(decoder, decoded, VGB_SIDE_VULKAN, VGB_DMA_BUF_WRITE, relay.skipped == SKIP_RELEASE);
    }
    glDeleteTextures(1, &texture);
    vgb_video_destroy(imported);
    vgb_video_destroy(decoded);
    close(relay.dma_buf.planes[0].fd);
    close(relay.dma_buf.planes[1].fd);
    close(relay.syncobj);
}

static void fences_order_a_decoder_and_gl_and_each_wait_is_needed(void **state) {
    decoder = open_vulkan_rig();
    for (uint32_t i = 0; i < 4; i++) {
        relay.carrier = i / 2;
        relay.side = i % 2;
        relay.skipped = SKIP_NOTHING;
        assert_ordered(*state, relay_frames);
        relay.skipped = i % 2 ? SKIP_ACQUIRE : SKIP_RELEASE;
        assert_true(faults_of(*state, relay_frames).races > 0);
    }
    rig_close(decoder);
}

static void visit_gl(struct rig *rig) {
    const vgb_video_desc desc = video_desc(NV12, 256, 64);
    const GLuint texture = new_rgb_texture(&desc, GL_RGBA8, 1, false);
    for (uint32_t flags = 0; flags <= OPAQUE; flags += OPAQUE) {
        struct decoded decoded;
        vgb_video *video = NULL;
        assert_true(decoded_create(rig, &desc, flags, 0, &decoded));
        assert_ok(vgb_video_wrap(rig->bridge, &desc, &decoded.images, &video));
        assert_int_equal(!vgb_video_get_info(video)->copy_reason, flags == OPAQUE);
        for (int frame = 0; frame < 4; frame++) {
            clear_in_vulkan(rig, decoded.frame.at);
            assert_ok(vgb_video_to_gl(video, NULL));
            assert_ok((frame % 2 ? vgb_video_from_rgb : vgb_video_to_rgb)(video, texture, 0));
            assert_ok(vgb_video_to_vulkan(
                video, VGB_DESC(vgb_video_handoff_desc, .flags = frame % 2 ? 0 : VGB_ITEM_UNCHANGED)));
        }
        vgb_video_destroy(video);
        decoded_destroy(rig, &decoded);
    }
    glDeleteTextures(1, &texture);
}

static void wrapped_frames_are_ordered(void **state) {
    assert_ordered(*state, visit_gl);
}

static VkSubresourceLayout layout_of(const struct rig *rig, VkImage image, uint32_t plane) {
    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(
        rig->kit.device, image,
        &(const VkImageSubresource){(uint32_t)VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT << plane, 0, 0}, &layout);
    return layout;
}

/* Returns whether the planes are shared. */
static bool import_decoded(struct rig *rig, const struct decoded *decoded,
                           const VkDrmFormatModifierPropertiesEXT *modifier) {
    const vgb_video_desc *const desc = &decoded->frame.desc;
    vgb_dma_buf dma_buf =
        *VGB_DESC(vgb_dma_buf, .fourcc = video_format(desc->format)->drm_fourcc,
                  .modifier = modifier->drmFormatModifier, .width = desc->width, .height = desc->height,
                  .plane_count = modifier->drmFormatModifierPlaneCount, .color = desc->color);
    const VkMemoryGetFdInfoKHR request = {VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, NULL,
                                          decoded->allocations[0].memory,
                                          VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT};
    int fd = -1;
    assert_int_equal(((PFN_vkGetMemoryFdKHR)vkGetDeviceProcAddr(rig->kit.device, "vkGetMemoryFdKHR"))(rig->kit.device,
                                                                                                      &request, &fd),
                     VK_SUCCESS);
    for (uint32_t i = 0; i < dma_buf.plane_count; i++) {
        const VkSubresourceLayout layout = layout_of(rig, decoded->frame.at[0], i);
        dma_buf.planes[i] = (vgb_plane){fd, (uint32_t)layout.offset, (uint32_t)layout.rowPitch};
    }
    vgb_video *video = NULL;
    assert_ok(vgb_video_import_dma_buf(rig->bridge, &dma_buf, &video));
    const vgb_video_info *const info = vgb_video_get_info(video);
    const bool is_shared = !info->copy_reason;
    print_message("%s, modifier %#llx: %s\n", info->format->name, (unsigned long long)dma_buf.modifier,
                  is_shared ? "shared" : info->copy_reason);
    for (uint32_t i = 0; i < info->item_count; i++) {
        const VkSubresourceLayout layout = layout_of(rig, vgb_image_vk(info->items[i].image), 0);
        assert_int_equal(layout.offset, dma_buf.planes[i].offset);
        assert_int_equal(layout.rowPitch, dma_buf.planes[i].stride);
    }
    assert_ok(vgb_video_to_gl(video, NULL));
    assert_ok(vgb_video_to_vulkan(video, NULL));
    vgb_video_destroy(video);
    close(fd);
    return is_shared;
}

static void each_modifier_of_a_decoder_is_imported(void **state) {
    struct rig *const rig = *state;
    uint32_t shared = 0;
    for (uint32_t f = 0; vgb_video_format_at(f); f++) {
        const vgb_video_desc desc = video_desc(vgb_video_format_at(f)->format, 1920, 1080);
        VkDrmFormatModifierPropertiesEXT modifiers[32];
        VkDrmFormatModifierPropertiesListEXT list = {VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT, NULL,
                                                     32, modifiers};
        vkGetPhysicalDeviceFormatProperties2(
            vgb_bridge_vulkan(rig->bridge)->physical_device, desc.format,
            &(VkFormatProperties2){.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &list});
        for (uint32_t i = 0; i < list.drmFormatModifierCount; i++) {
            struct decoded decoded;
            if (!decoded_create(rig, &desc, WHOLE | MODIFIER, modifiers[i].drmFormatModifier, &decoded))
                continue;
            vk_wait(&rig->kit);
            shared += import_decoded(rig, &decoded, &modifiers[i]);
            decoded_destroy(rig, &decoded);
        }
    }
    assert_true(shared > 0);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(fences_order_a_decoder_and_gl_and_each_wait_is_needed),
        RIG_TEST(wrapped_frames_are_ordered),
        RIG_TEST(each_modifier_of_a_decoder_is_imported),
    };
    return RUN_TESTS(tests, argc, argv);
}
