/* Frames cross PipeWire intact, from and to either side, on the best path that the stack and the daemon have. */
#include "sender.h"
#include "udmabuf.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

typedef vgb_pipewire_producer_desc sending;
typedef vgb_pipewire_consumer_desc receiving;

static const VkFormat NV12 = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
static const vgb_yuv_color bt601 = {.matrix = VGB_YUV_MATRIX_BT601};
static uint8_t pixels[512 * 512 * 4];

static vgb_pipewire_path best_path(uint32_t flags) {
    if (!stack_has(DMA_BUFS) || (flags & VGB_PIPEWIRE_NO_DMA_BUF))
        return VGB_PIPEWIRE_PATH_MEMFD;
    const char *const release = getenv("VGB_TEST_PIPEWIRE");
    return release && strcmp(release, "0.3") != 0 && !(flags & VGB_PIPEWIRE_NO_EXPLICIT_SYNC)
               ? VGB_PIPEWIRE_PATH_EXPLICIT_SYNC
               : VGB_PIPEWIRE_PATH_IMPLICIT_SYNC;
}

static void assert_is_pattern(const struct pair *pair, const vgb_frame *frame) {
    assert_true(
        sees_frame(pair->rig, pair->receiving_side, (vgb_item){.image = frame->image}, (uint32_t)frame->number));
}

static void assert_frames_pass(const struct pair *pair, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const vgb_frame frame = pass_frame(pair, VGB_ORIGIN_TOP_LEFT);
        assert_is_pattern(pair, &frame);
        assert_ok(vgb_consumer_release(pair->consumer, &frame));
    }
}

/* There are more frames than buffers, so that each buffer is used again. */
static void assert_path_works(struct rig *rig, vgb_side from, vgb_side to, uint32_t sender_flags,
                              uint32_t receiver_flags) {
    const struct pair pair = open_pair(rig, (sending){.side = from, .flags = sender_flags},
                                       (receiving){.side = to, .flags = receiver_flags});
    assert_int_equal(producer_status(pair.producer).path, best_path(sender_flags | receiver_flags));
    assert_int_equal(consumer_status(pair.consumer).path, best_path(sender_flags | receiver_flags));
    assert_int_equal(consumer_status(pair.consumer).fourcc, FOURCC("AB24"));
    assert_int_equal(consumer_status(pair.consumer).modifier, producer_status(pair.producer).modifier);
    assert_true(rig_logged(rig, consumer_status(pair.consumer).description));
    assert_frames_pass(&pair, 18);
    close_pair(pair);
}

static void best_path_joins_either_side_to_the_other(void **state) {
    assert_path_works(*state, VGB_SIDE_GL, VGB_SIDE_VULKAN, 0, 0);
    assert_path_works(*state, VGB_SIDE_VULKAN, VGB_SIDE_GL, 0, 0);
}

static void either_end_can_decline_a_path(void **state) {
    require(DMA_BUFS);
    assert_path_works(*state, VGB_SIDE_GL, VGB_SIDE_GL, VGB_PIPEWIRE_NO_EXPLICIT_SYNC, 0);
    assert_path_works(*state, VGB_SIDE_VULKAN, VGB_SIDE_VULKAN, 0, VGB_PIPEWIRE_NO_EXPLICIT_SYNC);
    assert_path_works(*state, VGB_SIDE_VULKAN, VGB_SIDE_VULKAN, VGB_PIPEWIRE_NO_DMA_BUF, 0);
    assert_path_works(*state, VGB_SIDE_VULKAN, VGB_SIDE_VULKAN, 0, VGB_PIPEWIRE_NO_DMA_BUF);
}

static void assert_converted(const uint8_t *expected, const uint8_t *row, bool is_swapped, bool is_opaque) {
    for (size_t x = 0; x < WIDTH; x++, expected += 4, row += 4) {
        const uint8_t pixel[4] = {expected[is_swapped ? 2 : 0], expected[1], expected[is_swapped ? 0 : 2],
                                  is_opaque ? 255 : expected[3]};
        assert_memory_equal(row, pixel, 4);
    }
}

static void frames_arrive_upright_and_as_rgba(void **state) {
    require(PIXELS);
    const VkFormat formats[] = {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        vgb_image_desc image = rgba8_desc(WIDTH, HEIGHT);
        image.format = formats[i];
        const bool is_opaque = i == 1;
        const struct pair pair =
            open_pair(*state, (sending){.image = &image, .flags = is_opaque ? VGB_PIPEWIRE_OPAQUE : 0},
                      (receiving){.side = VGB_SIDE_GL});
        const vgb_frame frame = pass_frame(&pair, VGB_ORIGIN_BOTTOM_LEFT);
        download_image(*state, VGB_SIDE_GL, frame.image, pixels);
        for (uint32_t y = 0; y < HEIGHT; y++)
            assert_converted(frame_row((uint32_t)frame.number, HEIGHT - 1 - y), pixels + (size_t)y * WIDTH * 4, i > 0,
                             is_opaque);
        close_pair(pair);
    }
}

static void resize_renegotiates_and_leaves_held_frames_alone(void **state) {
    const struct pair pair = open_pair(*state, (sending){.side = VGB_SIDE_GL}, (receiving){.side = VGB_SIDE_GL});
    const VkExtent2D sizes[] = {{301, 77}, {1, 1}, {64, 200}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const vgb_frame held = pass_frame(&pair, VGB_ORIGIN_TOP_LEFT);
        vgb_frame drawn = VGB_FRAME_INIT;
        assert_ok(vgb_producer_acquire(pair.producer, PATIENCE_MS, &drawn));
        /* Two resizes in a row make the first agreement arrive too late. */
        const vgb_image_desc passing = rgba8_desc(33, 33);
        const vgb_image_desc image = rgba8_desc(sizes[i].width, sizes[i].height);
        assert_ok(vgb_producer_resize(pair.producer, &passing));
        assert_ok(vgb_producer_resize(pair.producer, &image));
        write_frame(*state, VGB_SIDE_GL, (vgb_item){.image = drawn.image}, 0, 0);
        assert_ok(vgb_producer_publish(pair.producer, &drawn));
        await_flow(&pair);

        const vgb_frame frame = pass_frame(&pair, VGB_ORIGIN_TOP_LEFT);
        assert_int_equal(vgb_image_get_desc(frame.image)->width, sizes[i].width);
        assert_int_equal(vgb_image_get_desc(frame.image)->height, sizes[i].height);
        assert_int_equal(consumer_status(pair.consumer).path, best_path(0));
        assert_is_pattern(&pair, &frame);
        assert_is_pattern(&pair, &held);
        assert_ok(vgb_consumer_release(pair.consumer, &frame));
        assert_ok(vgb_consumer_release(pair.consumer, &held));
    }
    close_pair(pair);
}

static void held_frame_is_not_overwritten(void **state) {
    const struct pair pair = open_pair(*state, (sending){0}, (receiving){0});
    const vgb_frame held = pass_frame(&pair, VGB_ORIGIN_TOP_LEFT);
    assert_frames_pass(&pair, 18);
    assert_is_pattern(&pair, &held);
    close_pair(pair);
}

static void await_drops(const vgb_consumer *consumer, uint64_t count) {
    for (int waited_ms = 0; consumer_status(consumer).dropped_frames < count; waited_ms++) {
        assert_true(waited_ms < PATIENCE_MS);
        usleep(1000);
    }
}

static void latest_skips_frames_and_returns_their_buffers(void **state) {
    const struct pair pair = open_pair(*state, (sending){0}, (receiving){.mode = VGB_STREAM_LATEST});
    struct pollfd ready = {.fd = vgb_consumer_poll_fd(pair.consumer), .events = POLLIN};
    assert_int_equal(poll(&ready, 1, 0), 0);
    const uint64_t dropped = consumer_status(pair.consumer).dropped_frames;
    uint64_t number = 0;
    for (uint64_t i = 0; i < 20; i++) {
        number = publish_pattern(&pair, VGB_ORIGIN_TOP_LEFT);
        assert_int_equal(poll(&ready, 1, PATIENCE_MS), 1);
        await_drops(pair.consumer, dropped + i);
    }
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_consumer_acquire(pair.consumer, 0, &frame));
    assert_int_equal(frame.number, number);
    assert_is_pattern(&pair, &frame);
    assert_int_equal(poll(&ready, 1, 0), 0);
    close_pair(pair);
}

static void receivers_come_and_go(void **state) {
    struct pair first = open_pair(*state, (sending){0}, (receiving){0});
    struct pair second = first;
    const receiving by_id = {.node_id = producer_status(first.producer).node_id};
    assert_ok(try_consumer(*state, by_id, &second.consumer));
    assert_true(await_consumers(first.producer, 2));
    vgb_consumer_destroy(first.consumer);
    assert_true(await_consumers(first.producer, 1));
    await_flow(&second);
    assert_frames_pass(&second, 3);
    vgb_consumer_destroy(second.consumer);
    assert_true(await_consumers(first.producer, 0));
    (void)publish_pattern(&first, VGB_ORIGIN_TOP_LEFT);
    /* PipeWire sees no difference in these frames, but they need other dma-bufs. */
    vgb_image_desc srgb = rgba8_desc(WIDTH, HEIGHT);
    srgb.format = VK_FORMAT_R8G8B8A8_SRGB;
    assert_ok(vgb_producer_resize(first.producer, &srgb));
    assert_ok(try_consumer(*state, by_id, &first.consumer));
    await_flow(&first);
    assert_frames_pass(&first, 3);
    close_pair(first);
}

/* A portal gives a connected socket, to a program that may have no other way to the daemon. */
static void portal_fd_reaches_the_default_camera(void **state) {
    struct pair pair = {.rig = *state};
    vgb_producer *other = NULL;
    assert_ok(try_producer(*state, (sending){.name = new_node_name()}, &other));
    assert_fails(try_consumer(*state, (receiving){0}, &pair.consumer), NOT_FOUND, "no camera");
    assert_ok(try_producer(*state, (sending){.name = new_node_name(), .flags = VGB_PIPEWIRE_CAMERA}, &pair.producer));
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)snprintf(address.sun_path, sizeof address.sun_path, "%s/pipewire-0", getenv("PIPEWIRE_RUNTIME_DIR"));
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(connect(fd, (const struct sockaddr *)&address, sizeof address), 0);
    setenv("PIPEWIRE_REMOTE", "/nonexistent", 1);
    const vgb_result result = try_consumer(*state, (receiving){.fd = fd}, &pair.consumer);
    unsetenv("PIPEWIRE_REMOTE");
    assert_ok(result);
    assert_int_equal(close(fd), 0);
    await_flow(&pair);
    assert_frames_pass(&pair, 3);
    /* The bridge destroys the ends that are left. */
}

static void write_plane(struct rig *rig, vgb_image *image, const uint8_t *bytes) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    struct host_buffer buffer = host_buffer_create(&rig->kit, sizeof pixels);
    memcpy(buffer.data, bytes, (size_t)desc->width * desc->height * vgb_format_get_info(desc->format)->block_bytes);
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {desc->width, desc->height, 1}};
    vkCmdCopyBufferToImage(vk_begin(&rig->kit), buffer.handle, vgb_image_vk(image), VK_IMAGE_LAYOUT_GENERAL, 1,
                           &region);
    vk_submit(&rig->kit);
    vk_wait(&rig->kit);
    host_buffer_destroy(&rig->kit, &buffer);
}

/* A stride of 0 is that of rows without padding. */
static void assert_plane_is(const struct pair *pair, vgb_image *image, const uint8_t *bytes, size_t stride,
                            bool is_flipped) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    const size_t row = (size_t)desc->width * vgb_format_get_info(desc->format)->block_bytes;
    download_image(pair->rig, pair->receiving_side, image, pixels);
    for (size_t y = 0; y < desc->height; y++)
        assert_true(contents_match(pixels + y * row,
                                   bytes + (is_flipped ? desc->height - 1 - y : y) * (stride ? stride : row), row));
}

static void assert_video_passes(const struct pair *pair, const vgb_video_desc *desc, vgb_origin origin) {
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_producer_acquire(pair->producer, PATIENCE_MS, &frame));
    const vgb_video_info *info = vgb_video_get_info(frame.video);
    for (uint32_t i = 0; i < info->format->plane_count; i++)
        write_plane(pair->rig, info->planes[i], frame_row((uint32_t)frame.number, 16 * i));
    frame.origin = origin;
    assert_ok(vgb_producer_publish(pair->producer, &frame));
    assert_ok(vgb_consumer_acquire(pair->consumer, PATIENCE_MS, &frame));
    info = vgb_video_get_info(frame.video);
    assert_null(frame.image);
    assert_int_equal(info->format->format, desc->format);
    assert_int_equal(info->width, desc->width);
    assert_memory_equal(&info->color, &desc->color, sizeof info->color);
    for (uint32_t i = 0; i < info->format->plane_count; i++)
        assert_plane_is(pair, info->planes[i], frame_row((uint32_t)frame.number, 16 * i), 0,
                        origin == VGB_ORIGIN_BOTTOM_LEFT);
    assert_ok(vgb_consumer_release(pair->consumer, &frame));
}

static void video_keeps_its_planes_and_colours(void **state) {
    require(DESKTOP_GL);
    vgb_video_desc desc = {.struct_size = sizeof desc,
                           .format = NV12,
                           .width = WIDTH,
                           .height = HEIGHT,
                           .color = {.matrix = VGB_YUV_MATRIX_BT709}};
    const struct pair pair =
        open_pair(*state, (sending){.video = &desc}, (receiving){.side = VGB_SIDE_GL, .color = bt601});
    assert_video_passes(&pair, &desc, VGB_ORIGIN_BOTTOM_LEFT);
    for (uint32_t i = 0; vgb_video_format_at(i); i++) {
        desc.format = vgb_video_format_at(i)->format;
        desc.width = 97;
        desc.height = 35;
        desc.color = (vgb_yuv_color){1 + i % 3, i % 2, i % 4, 0};
        assert_ok(vgb_producer_resize_video(pair.producer, &desc));
        await_flow(&pair);
        assert_int_equal(consumer_status(pair.consumer).path, best_path(0));
        assert_video_passes(&pair, &desc, VGB_ORIGIN_TOP_LEFT);
    }
    desc.format = NV12;
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_producer_resize_video(pair.producer, &desc));
    assert_ok(vgb_producer_acquire(pair.producer, PATIENCE_MS, &frame));
    frame.origin = VGB_ORIGIN_BOTTOM_LEFT;
    assert_fails(vgb_producer_publish(pair.producer, &frame), UNSUPPORTED, "odd height");
    close_pair(pair);
}

static void assert_block_has_planes(struct rig *rig, struct sender_plan plan, const size_t *offsets,
                                    const size_t *strides) {
    const char *const name = new_node_name();
    struct sender *const sender = start_sender(name, plan);
    struct pair pair = {.rig = rig, .receiving_side = VGB_SIDE_GL};
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(try_consumer(rig, (receiving){.name = name, .side = VGB_SIDE_GL, .color = bt601}, &pair.consumer));
    assert_ok(vgb_consumer_acquire(pair.consumer, PATIENCE_MS, &frame));
    assert_int_equal(consumer_status(pair.consumer).path,
                     plan.has_modifier ? VGB_PIPEWIRE_PATH_IMPLICIT_SYNC : VGB_PIPEWIRE_PATH_MEMFD);
    const vgb_video_info *const info = vgb_video_get_info(frame.video);
    assert_int_equal(info->color.matrix, bt601.matrix);
    for (uint32_t i = 0; i < VGB_MAX_VIDEO_PLANES && i < info->format->plane_count; i++)
        assert_plane_is(&pair, info->planes[i], frame_row(0, 0) + offsets[i], strides[i], false);
    vgb_consumer_destroy(pair.consumer);
    stop_sender(sender);
}

static void planes_are_found_in_one_block(void **state) {
    const size_t luma = (size_t)76 * HEIGHT;
    struct sender_plan plan = {
        .format = SPA_VIDEO_FORMAT_I420, .claimed_size = 16384, .chunk = {8, luma * 3 / 2, 76, 0}};
    assert_block_has_planes(*state, plan, (size_t[]){8, 8 + luma, 8 + luma * 5 / 4}, (size_t[]){76, 38, 38});
    plan.chunk.size = luma + (size_t)40 * HEIGHT;
    assert_block_has_planes(*state, plan, (size_t[]){8, 8 + luma, 8 + luma + (size_t)20 * HEIGHT},
                            (size_t[]){76, 40, 40});
}

static void padding_never_becomes_alpha(void **state) {
    require(PIXELS);
    const char *const name = new_node_name();
    const size_t stride = WIDTH * 4 + 8;
    struct sender *const sender = start_sender(name, (struct sender_plan){.format = SPA_VIDEO_FORMAT_BGRx,
                                                                          .claimed_size = 16384,
                                                                          .chunk = {0, 16384, (int32_t)stride, 0}});
    vgb_consumer *consumer = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(try_consumer(*state, (receiving){.name = name}, &consumer));
    assert_ok(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame));
    download_image(*state, VGB_SIDE_VULKAN, frame.image, pixels);
    for (size_t y = 0; y < HEIGHT; y++)
        assert_converted(frame_row(0, 0) + y * stride, pixels + y * WIDTH * 4, true, true);
    vgb_consumer_destroy(consumer);
    stop_sender(sender);
}

static void planes_are_found_in_one_dma_buf(void **state) {
    require(GUEST);
    const size_t offsets[] = {0, (size_t)128 * HEIGHT, 0};
    const size_t strides[] = {128, 128, 0};
    struct sender_plan plan = {
        .format = SPA_VIDEO_FORMAT_NV12, .claimed_size = 16384, .chunk = {0, 192 * HEIGHT, 128, 0}, .is_udmabuf = true};
    assert_block_has_planes(*state, plan, offsets, strides);
    plan.has_modifier = true;
    assert_block_has_planes(*state, plan, offsets, strides);
}

static void memfd_waits_for_the_drawing(void **state) {
    require(PIXELS);
    struct rig *const rig = *state = open_vulkan_rig();
    struct rig *const receiver = open_vulkan_rig();
    struct pair pair = {.rig = rig};
    const char *const name = new_node_name();
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(try_producer(rig, (sending){.name = name, .flags = VGB_PIPEWIRE_NO_DMA_BUF}, &pair.producer));
    assert_ok(try_consumer(receiver, (receiving){.name = name}, &pair.consumer));
    await_flow(&pair);
    close_gate(rig);
    const uint64_t number = publish_pattern(&pair, VGB_ORIGIN_TOP_LEFT);
    const vgb_result early = vgb_consumer_acquire(pair.consumer, 100, &frame);
    open_gate(rig);
    assert_int_equal(early, VGB_ERROR_TIMEOUT);
    assert_ok(vgb_consumer_acquire(pair.consumer, PATIENCE_MS, &frame));
    assert_true(sees_frame(receiver, VGB_SIDE_VULKAN, (vgb_item){.image = frame.image}, (uint32_t)number));
    rig_close(receiver);
}

/* Only the fences tell either process of the other's work, so on a simulated stack a missing wait is a race. */
static void other_process_stays_in_order(void **state) {
    for (int i = 0; i < (stack_has(SIMULATED) ? 4 : 1); i++) {
        const receiving desc = {.name = new_node_name(),
                                .side = i % 2 ? VGB_SIDE_VULKAN : VGB_SIDE_GL,
                                .flags = i / 2 ? VGB_PIPEWIRE_NO_EXPLICIT_SYNC : 0};
        const struct child child = start_peer(desc.name, true);
        vgb_consumer *consumer = NULL;
        assert_ok(try_consumer(*state, desc, &consumer));
        for (int frames = 0; frames < 20; frames++) {
            vgb_frame frame = VGB_FRAME_INIT;
            assert_ok(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame));
            assert_true(sees_frame(*state, desc.side, (vgb_item){.image = frame.image}, (uint32_t)frame.number));
            assert_ok(vgb_consumer_release(consumer, &frame));
        }
        assert_int_equal(consumer_status(consumer).path, best_path(desc.flags));
        vgb_consumer_destroy(consumer);
        nudge(child.socket);
        finish_child(child);
    }
}

int main(int argc, char **argv) {
    if (serve_as_peer(argc, argv))
        return 0;
    const struct CMUnitTest tests[] = {
        RIG_TEST(best_path_joins_either_side_to_the_other),
        RIG_TEST(either_end_can_decline_a_path),
        RIG_TEST(frames_arrive_upright_and_as_rgba),
        RIG_TEST(resize_renegotiates_and_leaves_held_frames_alone),
        RIG_TEST(held_frame_is_not_overwritten),
        RIG_TEST(latest_skips_frames_and_returns_their_buffers),
        RIG_TEST(receivers_come_and_go),
        RIG_TEST(portal_fd_reaches_the_default_camera),
        RIG_TEST(video_keeps_its_planes_and_colours),
        RIG_TEST(planes_are_found_in_one_block),
        RIG_TEST(padding_never_becomes_alpha),
        RIG_TEST(planes_are_found_in_one_dma_buf),
        OWN_RIG_TEST(memfd_waits_for_the_drawing),
        RIG_TEST(other_process_stays_in_order),
    };
    return RUN_TESTS(tests, argc, argv);
}
