/* Video frames in real dma-bufs, in the guest: their planes in one fd or several, shared or copied; and their fences.
 */
#include "one_rig.h"
#include "spy.h"
#include "udmabuf.h"
#include "yuv.h"

#include <drm.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    STRIDE = 256,
    PLANE_SPAN = STRIDE * MOST_YUV_HEIGHT
};

struct camera {
    vgb_video_desc desc;
    struct udmabuf buffers[VGB_MAX_VIDEO_PLANES];
    uint32_t buffer_count;
    uint8_t *planes[VGB_MAX_VIDEO_PLANES];
    vgb_dma_buf dma_buf;
};

static struct camera open_camera(const vgb_video_desc *desc, bool has_one_fd) {
    const vgb_video_format_info *const format = video_format(desc->format);
    struct camera camera = {.desc = *desc,
                            .buffer_count = has_one_fd ? 1 : format->plane_count,
                            .dma_buf = *VGB_DESC(vgb_dma_buf, .fourcc = format->drm_fourcc, .width = desc->width,
                                                 .height = desc->height, .plane_count = format->plane_count,
                                                 .color = desc->color)};
    for (uint32_t i = 0; i < format->plane_count; i++) {
        if (i < camera.buffer_count)
            camera.buffers[i] = udmabuf_create((size_t)PLANE_SPAN * (has_one_fd ? format->plane_count : 1));
        const struct udmabuf *const buffer = &camera.buffers[has_one_fd ? 0 : i];
        camera.dma_buf.planes[i] = (vgb_plane){buffer->fd, has_one_fd ? i * PLANE_SPAN : 0, STRIDE};
        camera.planes[i] = buffer->bytes + camera.dma_buf.planes[i].offset;
    }
    return camera;
}

static void capture(const struct camera *camera, uint32_t frame) {
    for (uint32_t i = 0; i < camera->dma_buf.plane_count; i++)
        pack_plane(yuv_bars(&camera->desc, frame), i, camera->planes[i], STRIDE);
}

static void close_camera(const struct camera *camera) {
    for (uint32_t i = 0; i < camera->buffer_count; i++)
        udmabuf_destroy(camera->buffers[i]);
}

static void assert_both_ways(struct rig *rig, const struct camera *camera, bool is_copied) {
    vgb_video *video = NULL;
    assert_ok(vgb_video_import_dma_buf(rig->bridge, &camera->dma_buf, &video));
    const vgb_video_info *const info = vgb_video_get_info(video);
    assert_int_equal(info->copy_reason != NULL, is_copied);
    /* Frames that are flipped alike share a shader, which the guest is slow to compile. */
    for (uint32_t frame = 2; frame <= 4; frame += 2) {
        capture(camera, frame);
        assert_ok(vgb_dma_buf_wait(rig->bridge, is_copied ? VGB_SIDE_VULKAN : VGB_SIDE_GL, info->items,
                                   info->item_count, &camera->dma_buf, VGB_DMA_BUF_WRITE));
        assert_ok(vgb_video_to_gl(video, NULL));
        assert_gl_sees_bars(video, frame);
        if (frame == 4) {
            write_bars_in_gl(video, 5);
            if (is_copied)
                assert_fails(vgb_to_external(rig->bridge, info->items, info->item_count, NULL), WRONG_STATE,
                             "vgb_video_to_vulkan");
            assert_ok(vgb_video_to_vulkan(video, NULL));
        }
        assert_ok(vgb_dma_buf_signal(rig->bridge, VGB_SIDE_VULKAN, info->items, info->item_count, &camera->dma_buf,
                                     VGB_DMA_BUF_WRITE));
        assert_ok(vgb_bridge_finish(rig->bridge));
    }
    for (uint32_t i = 0; i < camera->dma_buf.plane_count; i++)
        assert_plane_has_bars(&camera->desc, i, camera->planes[i], STRIDE, 5);
    vgb_video_destroy(video);
}

static void each_format_is_shared_from_one_fd_or_several(void **state) {
    for (uint32_t i = 0; vgb_video_format_at(i); i++) {
        vgb_video_desc desc = video_desc(vgb_video_format_at(i)->format, 67 - i % 2, 19 - i % 2);
        desc.color = (vgb_yuv_color){.matrix = VGB_YUV_MATRIX_BT601 + i % 3, .range = i % 2};
        const struct camera camera = open_camera(&desc, i % 2 == 0);
        assert_both_ways(*state, &camera, false);
        close_camera(&camera);
    }
}

static void refuse_egl_images(struct call *call) {
    call->is_skipped = is_call(call, "eglCreateImageKHR");
}

static void what_egl_refuses_is_copied(void **state) {
    const vgb_video_desc desc = video_desc(NV12, 67, 19);
    const struct camera camera = open_camera(&desc, true);
    spy_start(refuse_egl_images, NULL);
    assert_both_ways(*state, &camera, true);
    assert_true(rig_logged(*state, "copied on the GPU, because plane 0"));
    close_camera(&camera);
}

static void a_created_frame_is_exported_with_its_colours(void **state) {
    struct rig *const rig = *state;
    vgb_video_desc desc = video_desc(P010, 67, 19);
    desc.flags = VGB_IMAGE_DMA_BUF;
    desc.color = (vgb_yuv_color){VGB_YUV_MATRIX_BT2020, VGB_YUV_RANGE_FULL, VGB_YUV_SITING_TOP_LEFT, 0};
    desc.modifiers = (const uint64_t[]){12345, 0};
    desc.modifier_count = 2;
    vgb_video *videos[2] = {0};
    vgb_dma_buf dma_buf = VGB_DMA_BUF_INIT;
    assert_ok(vgb_video_create(rig->bridge, &desc, &videos[0]));
    assert_ok(vgb_video_export_dma_buf(videos[0], &dma_buf));
    assert_memory_equal(&dma_buf.color, &desc.color, sizeof desc.color);
    assert_ok(vgb_video_import_dma_buf(rig->bridge, &dma_buf, &videos[1]));
    assert_ok(vgb_video_to_gl(videos[0], NULL));
    write_bars_in_gl(videos[0], 3);
    assert_ok(vgb_to_external(rig->bridge, vgb_video_get_info(videos[0])->items, 2, NULL));
    assert_ok(vgb_video_to_gl(videos[1], NULL));
    const struct yuv_images planes = planes_of(videos[1]);
    assert_ok(vgb_video_to_vulkan(videos[1], NULL));
    assert_vulkan_sees_bars(rig, &planes, 3);
    for (size_t i = 0; i < 2; i++) {
        assert_int_equal(close(dma_buf.planes[i].fd), 0);
        vgb_video_destroy(videos[i]);
    }
}

static void a_bad_dma_buf_is_refused_and_leaks_nothing(void **state) {
    const struct rig *const rig = *state;
    const vgb_video_desc desc = video_desc(NV12, 66, 18);
    const struct camera camera = open_camera(&desc, true);
    const int fds = count_settled_fds();
    vgb_video *video = NULL;
    vgb_dma_buf bad = camera.dma_buf;
    bad.planes[1].offset = 2 * PLANE_SPAN - STRIDE;
    assert_fails(vgb_video_import_dma_buf(rig->bridge, &bad, &video), BAD_FD, "plane 1");
    bad.planes[1].fd = STDIN_FILENO;
    assert_fails(vgb_video_import_dma_buf(rig->bridge, &bad, &video), BAD_FD, "no dma-buf");
    assert_fails(vgb_dma_buf_wait(rig->bridge, VGB_SIDE_GL, NULL, 0, &bad, VGB_DMA_BUF_READ), BAD_FD, "planes[1].fd");
    assert_fails(vgb_dma_buf_signal(rig->bridge, VGB_SIDE_GL, NULL, 0, &camera.dma_buf, 2), INVALID_ARGUMENT,
                 "vgb_dma_buf_access");
    bad = camera.dma_buf;
    bad.color.matrix = VGB_YUV_MATRIX_UNKNOWN;
    assert_fails(vgb_video_import_dma_buf(rig->bridge, &bad, &video), INVALID_ARGUMENT, "color.matrix");
    bad.plane_count = 1;
    assert_fails(vgb_video_import_dma_buf(rig->bridge, &bad, &video), INVALID_ARGUMENT, "'NV12' has 2 planes");
    bad.fourcc = FOURCC("XR24");
    assert_fails(vgb_video_import_dma_buf(rig->bridge, &bad, &video), UNSUPPORTED, "vgb_image_import_dma_buf");
    assert_fd_count(fds);
    close_camera(&camera);
}

static void assert_external_texture_is_green(const vgb_image *image) {
    const GLuint program =
        gl_link("#version 300 es\nvoid main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1.0; }",
                "#version 300 es\n#extension GL_OES_EGL_image_external_essl3 : require\n"
                "uniform highp samplerExternalOES image; out highp vec4 color;\n"
                "void main() { color = texture(image, vec2(2.0 / 64.0, 2.5 / 16.0)); }");
    const vgb_video_desc pixel = video_desc(YUYV, 1, 1);
    const GLuint target = new_rgb_texture(&pixel, GL_RGBA8, 0, false);
    GLuint framebuffer = 0;
    uint8_t seen[4];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target, 0);
    glViewport(0, 0, 1, 1);
    glUseProgram(program);
    glBindTexture(GL_TEXTURE_EXTERNAL_OES, vgb_image_gl(image));
    glDrawArrays(GL_POINTS, 0, 1);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, seen);
    if (seen[0] > 2 || abs(seen[1] - 191) > 2 || seen[2] > 2)
        fail_msg("green reads %u, %u, %u", seen[0], seen[1], seen[2]);
    glUseProgram(0);
    glDeleteProgram(program);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteTextures(1, &target);
}

static void es_samples_an_external_texture_with_its_matrix_and_range(void **state) {
    struct rig *const rig = rig_open(
        &(const struct rig_options){.bridge.flags = VGB_BRIDGE_GL_ONLY, .profile = VGB_GL_ES, .is_unvalidated = true});
    for (uint32_t i = 2; i < 7; i++) {
        vgb_video_desc desc = video_desc(YUYV, 64, 16);
        desc.color = (vgb_yuv_color){.matrix = VGB_YUV_MATRIX_BT601 + i / 2 % 3, .range = i % 2};
        struct camera camera = open_camera(&desc, true);
        vgb_item item = {0};
        capture(&camera, 2);
        camera.dma_buf.color.matrix = i < 6 ? desc.color.matrix : VGB_YUV_MATRIX_UNKNOWN;
        assert_ok(vgb_image_import_dma_buf(rig->bridge, &camera.dma_buf, &item.image));
        assert_int_equal(rig_logged(rig, "GL guesses its colours"), i == 6);
        assert_ok(vgb_to_gl(rig->bridge, &item, 1));
        assert_external_texture_is_green(item.image);
        vgb_image_destroy(item.image);
        close_camera(&camera);
    }
    rig_close(rig);
    assert_ok(vgb_headless_make_current(((struct rig *)*state)->headless));
}

static void syncobj_points_are_signalled_and_waited_for(void **state) {
    struct rig *const rig = *state;
    const int node = open("/dev/dri/by-path/virtio-render", O_RDWR | O_CLOEXEC);
    struct drm_syncobj_create created = {0};
    assert_int_equal(ioctl(node, DRM_IOCTL_SYNCOBJ_CREATE, &created), 0);
    struct drm_syncobj_handle syncobj = {.handle = created.handle};
    assert_int_equal(ioctl(node, DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, &syncobj), 0);
    const vgb_item item = new_image(rig, 16, 16);
    for (uint32_t point = 1; point <= 4; point++) {
        const vgb_side side = point % 2 ? VGB_SIDE_GL : VGB_SIDE_VULKAN;
        uint64_t reached = 0;
        assert_ok(vgb_syncobj_signal(rig->bridge, side, &item, 1, syncobj.fd, point));
        assert_fails(vgb_syncobj_wait(rig->bridge, side, &item, 1, syncobj.fd, point + 1, point), TIMEOUT,
                     "nobody had signalled point");
        assert_ok(vgb_syncobj_wait(rig->bridge, point > 2 ? side : !side, &item, 1, syncobj.fd, point, 30000));
        assert_fails(vgb_syncobj_wait(rig->bridge, side, &item, 1, syncobj.fd, point, 0), WRONG_STATE,
                     "not with the outside");
        glFinish();
        assert_ok(vgb_bridge_finish(rig->bridge));
        struct drm_syncobj_timeline_array query = {
            .handles = (uintptr_t)&created.handle, .points = (uintptr_t)&reached, .count_handles = 1};
        assert_int_equal(ioctl(node, DRM_IOCTL_SYNCOBJ_QUERY, &query), 0);
        assert_int_equal(reached, point);
    }
    assert_fails(vgb_syncobj_signal(rig->bridge, VGB_SIDE_GL, NULL, 0, node, 1), BAD_FD, "not a DRM syncobj");
    destroy_item(item);
    close(syncobj.fd);
    close(node);
}

static void syncobjs_work_without_sync_fds(void **state) {
    spy_hide_extension("VK_KHR_external_semaphore_fd");
    void *rig = rig_open(&(const struct rig_options){.is_spied_on = true});
    spy_hide_extension(NULL);
    assert_false(((struct rig *)rig)->info->capabilities & VGB_CAN_SYNC_FD);
    syncobj_points_are_signalled_and_waited_for(&rig);
    const vgb_video_desc desc = video_desc(I420, 66, 18);
    const struct camera camera = open_camera(&desc, false);
    assert_both_ways(rig, &camera, false);
    close_camera(&camera);
    rig_close(rig);
    assert_ok(vgb_headless_make_current(((struct rig *)*state)->headless));
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        ONE_RIG_TEST(each_format_is_shared_from_one_fd_or_several),
        ONE_RIG_TEST(what_egl_refuses_is_copied),
        ONE_RIG_TEST(a_created_frame_is_exported_with_its_colours),
        ONE_RIG_TEST(a_bad_dma_buf_is_refused_and_leaks_nothing),
        ONE_RIG_TEST(es_samples_an_external_texture_with_its_matrix_and_range),
        ONE_RIG_TEST(syncobj_points_are_signalled_and_waited_for),
        ONE_RIG_TEST(syncobjs_work_without_sync_fds),
    };
    return run_on_one_rig(tests, sizeof tests / sizeof *tests, 0, argc, argv);
}
