/* Streams of video frames, and how they and streams of images keep out of each other's way. */
#include "ends.h"
#include "one_rig.h"
#include "yuv.h"

static vgb_video_desc desc_of_video(uint32_t number) {
    static const VkFormat formats[] = {NV12, I420, YUYV};
    vgb_video_desc desc = video_desc(formats[number / 3 % 3], 66 + number / 3, 18 + number / 3);
    desc.color = (vgb_yuv_color){VGB_YUV_MATRIX_BT601 + number / 3 % 3, number / 3 % 2, number / 3 % 4, 0};
    return desc;
}

static vgb_producer *open_video_producer(const struct rig *rig, vgb_side side) {
    const vgb_video_desc first = desc_of_video(1);
    vgb_producer *producer = NULL;
    assert_ok(vgb_producer_create(rig->bridge, VGB_DESC(vgb_producer_desc, .side = side, .video = &first), &producer));
    return producer;
}

static vgb_result join(const struct rig *rig, vgb_producer *producer, vgb_side side, uint32_t flags,
                       vgb_consumer **out) {
    return vgb_consumer_create(
        rig->bridge,
        VGB_DESC(vgb_consumer_desc, .side = side, .timeout_ms = PATIENCE_MS, .producer = producer, .flags = flags),
        out);
}

static void send_frame(struct rig *rig, vgb_producer *producer, vgb_side side, uint32_t number) {
    const vgb_video_desc desc = desc_of_video(number);
    vgb_frame frame = VGB_FRAME_INIT;
    if (number % 3 == 0)
        assert_ok(vgb_producer_resize_video(producer, &desc));
    assert_ok(vgb_producer_acquire(producer, PATIENCE_MS, &frame));
    assert_null(frame.image);
    const struct yuv_images planes = planes_of(frame.video);
    if (side == VGB_SIDE_GL)
        write_bars_in_gl(frame.video, number);
    else
        write_bars_in_vulkan(rig, &planes, number);
    assert_ok(vgb_producer_publish(producer, &frame));
}

static void receive_frame(struct rig *rig, vgb_consumer *consumer, vgb_side side, uint32_t number) {
    const vgb_video_desc desc = desc_of_video(number);
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame));
    vgb_video_destroy(frame.video);
    const struct yuv_images planes = planes_of(frame.video);
    assert_true(frame.number == number && planes.desc.format == desc.format && planes.desc.width == desc.width);
    assert_memory_equal(&planes.desc.color, &desc.color, sizeof desc.color);
    if (side == VGB_SIDE_GL)
        assert_gl_sees_bars(frame.video, number);
    else
        assert_vulkan_sees_bars(rig, &planes, number);
    assert_ok(vgb_consumer_release(consumer, &frame));
}

static void frames_arrive_with_their_colours_through_resizes(void **state) {
    struct rig *const rig = *state;
    for (vgb_side side = VGB_SIDE_VULKAN; side <= VGB_SIDE_GL; side++) {
        vgb_producer *const producer = open_video_producer(rig, side);
        vgb_consumer *consumer = NULL;
        assert_ok(join(rig, producer, other_side(side), VGB_CONSUMER_VIDEO, &consumer));
        for (uint32_t number = 1; number <= 10; number++) {
            send_frame(rig, producer, side, number);
            receive_frame(rig, consumer, other_side(side), number);
        }
        vgb_consumer_destroy(consumer);
        vgb_producer_destroy(producer);
    }
}

static void only_a_consumer_that_asks_gets_video(void **state) {
    struct rig *const rig = *state;
    vgb_producer *const producer = open_video_producer(rig, VGB_SIDE_VULKAN);
    vgb_consumer *consumer = NULL;
    vgb_frame old_frame = {.struct_size = offsetof(vgb_frame, video)};
    const vgb_image_desc image = rgba8_desc(4, 4);
    assert_fails(join(rig, producer, VGB_SIDE_GL, 0, &consumer), UNSUPPORTED, "set VGB_CONSUMER_VIDEO");
    assert_fails(vgb_producer_resize(producer, &image), WRONG_STATE, "vgb_producer_resize_video");
    assert_fails(vgb_producer_acquire(producer, 0, &old_frame), INVALID_ARGUMENT, "struct_size");
    vgb_producer_destroy(producer);
}

static void a_consumer_of_video_takes_images_too(void **state) {
    struct rig *const rig = *state;
    vgb_producer *const producer = open_producer(rig, NULL, VGB_SIDE_VULKAN, VGB_STREAM_FIFO);
    vgb_consumer *consumer = NULL;
    const vgb_video_desc video = desc_of_video(1);
    assert_ok(join(rig, producer, VGB_SIDE_GL, VGB_CONSUMER_VIDEO, &consumer));
    assert_fails(vgb_producer_resize_video(producer, &video), WRONG_STATE, "carries images");
    produce(rig, producer, VGB_SIDE_VULKAN, 1, 0);
    assert_int_equal(consume(rig, consumer, VGB_SIDE_GL), 1);
    vgb_consumer_destroy(consumer);
    vgb_producer_destroy(producer);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        ONE_RIG_TEST(frames_arrive_with_their_colours_through_resizes),
        ONE_RIG_TEST(only_a_consumer_that_asks_gets_video),
        ONE_RIG_TEST(a_consumer_of_video_takes_images_too),
    };
    return run_on_one_rig(tests, sizeof tests / sizeof *tests, 0, argc, argv);
}
