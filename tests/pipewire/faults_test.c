/* Bad arguments, bad buffers, and peers and daemons that stop or die give clear errors, and leak no fd. */
#include "sender.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef vgb_pipewire_producer_desc sending;
typedef vgb_pipewire_consumer_desc receiving;

enum {
    STRIDE = WIDTH * 4,
    SIZE = STRIDE * HEIGHT,
};

static pid_t daemon_pid(void) {
    const char *const text = getenv("VGB_TEST_PIPEWIRE_PID");
    const long pid = text ? strtol(text, NULL, 10) : 0;
    assert_true(pid > 1);
    return (pid_t)pid;
}

static void bad_descs_are_refused(void **state) {
    const struct rig *const rig = *state;
    vgb_producer *producer = NULL;
    vgb_consumer *consumer = NULL;
    vgb_image_desc image = rgba8_desc(8, 8);
    assert_fails(try_producer(rig, (sending){0}, &producer), INVALID_ARGUMENT, "name is NULL");
    assert_fails(try_producer(rig, (sending){.name = ""}, &producer), INVALID_ARGUMENT, "empty");
    assert_fails(try_producer(rig, (sending){.name = "42"}, &producer), INVALID_ARGUMENT, "number");
    assert_fails(try_producer(rig, (sending){.name = "a\nb"}, &producer), INVALID_ARGUMENT, "control");
    assert_fails(try_producer(rig, (sending){.name = "a", .flags = 1 << 9}, &producer), INVALID_ARGUMENT, "0x200");
    assert_fails(try_producer(rig, (sending){.name = "a", .side = 7}, &producer), INVALID_ARGUMENT, "side");
    image.mip_levels = 2;
    assert_fails(try_producer(rig, (sending){.name = "a", .image = &image}, &producer), UNSUPPORTED, "one level");
    image.format = VK_FORMAT_R16G16B16A16_SFLOAT;
    assert_fails(try_producer(rig, (sending){.name = "a", .image = &image}, &producer), UNSUPPORTED, "SFLOAT");
    assert_fails(vgb_pipewire_producer_create(rig->bridge, &(sending){0}, &producer), INVALID_ARGUMENT, "struct_size");
    assert_null(producer);

    assert_fails(try_consumer(rig, (receiving){.name = "a", .node_id = 1}, &consumer), INVALID_ARGUMENT, "at most one");
    assert_fails(try_consumer(rig, (receiving){.flags = VGB_PIPEWIRE_OPAQUE}, &consumer), INVALID_ARGUMENT, "flags");
    assert_fails(try_consumer(rig, (receiving){.mode = 2}, &consumer), INVALID_ARGUMENT, "mode");
    assert_fails(try_consumer(rig, (receiving){.color.matrix = 9}, &consumer), INVALID_ARGUMENT, "matrix 9");
    assert_fails(try_consumer(rig, (receiving){.fd = -1}, &consumer), BAD_FD, "not a socket");
    assert_fails(try_consumer(rig, (receiving){.name = "nobody"}, &consumer), NOT_FOUND, "nobody");
    assert_fails(try_consumer(rig, (receiving){.node_id = 9999}, &consumer), NOT_FOUND, "9999");
    assert_null(consumer);
}

static void calls_out_of_turn_are_refused(void **state) {
    const struct pair pair = open_pair(*state, (sending){0}, (receiving){0});
    vgb_frame frame = pass_frame(&pair, VGB_ORIGIN_TOP_LEFT);
    assert_fails(vgb_producer_publish(pair.producer, &frame), WRONG_STATE, "not the frame");
    assert_ok(vgb_consumer_release(pair.consumer, &frame));
    assert_fails(vgb_consumer_release(pair.consumer, &frame), WRONG_STATE, "does not hold");
    assert_fails(vgb_consumer_acquire(pair.consumer, 0, &frame), TIMEOUT, "no frame");
    assert_ok(vgb_producer_acquire(pair.producer, PATIENCE_MS, &frame));
    assert_fails(vgb_producer_acquire(pair.producer, 0, &frame), WRONG_STATE, "not published");

    vgb_pipewire_status status = VGB_PIPEWIRE_STATUS_INIT;
    vgb_producer *const plain = open_producer(*state, NULL, VGB_SIDE_VULKAN, VGB_STREAM_FIFO);
    assert_fails(vgb_pipewire_producer_get_status(plain, &status), INVALID_ARGUMENT, "did not make");
    assert_fails(vgb_pipewire_consumer_get_status(NULL, &status), INVALID_ARGUMENT, "NULL");
    vgb_producer *twin = NULL;
    assert_ok(try_producer(*state, (sending){.name = "twin"}, &twin));
    assert_fails(try_producer(*state, (sending){.name = "twin"}, &twin), IN_USE, "twin");
}

static void no_common_format_spares_the_sender(void **state) {
    const vgb_video_desc *const video = VGB_DESC(vgb_video_desc, .format = VK_FORMAT_G8B8G8R8_422_UNORM, .width = 64,
                                                 .height = 48, .color.matrix = VGB_YUV_MATRIX_BT601);
    const char *const name = new_node_name();
    struct pair pair = {.rig = *state};
    assert_ok(try_producer(*state, (sending){.name = name, .video = video}, &pair.producer));
    assert_fails(try_consumer(*state, (receiving){.name = name}, &pair.consumer), UNSUPPORTED, "color.matrix");
    assert_ok(try_consumer(*state, (receiving){.name = name, .color = video->color}, &pair.consumer));
    await_flow(&pair);
    close_pair(pair);
}

/* Returns the result of the first acquire. A frame that comes must be the sender's. */
static vgb_result acquire_from(struct rig *rig, struct sender_plan plan, const char *words) {
    static uint8_t pixels[SIZE];
    const char *const name = new_node_name();
    plan.format = SPA_VIDEO_FORMAT_RGBA;
    struct sender *const sender = start_sender(name, plan);
    vgb_consumer *consumer = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(try_consumer(rig, (receiving){.name = name}, &consumer));
    const vgb_result result = vgb_consumer_acquire(consumer, PATIENCE_MS, &frame);
    assert_non_null(strstr(result == VGB_OK ? consumer_status(consumer).description : vgb_last_error(), words));
    if (result == VGB_OK) {
        download_image(rig, VGB_SIDE_VULKAN, frame.image, pixels);
        assert_memory_equal(pixels, frame_row(0, 0), SIZE);
    } else {
        assert_true(consumer_status(consumer).dropped_frames > 0);
    }
    vgb_consumer_destroy(consumer);
    stop_sender(sender);
    return result;
}

static void short_buffers_are_skipped(void **state) {
    const struct {
        struct sender_plan plan;
        const char *words;
    } cases[] = {
        {{.claimed_size = SIZE, .true_size = SIZE - 1, .chunk = {0, SIZE, STRIDE, 0}}, "shorter"},
        {{.claimed_size = SIZE, .true_size = 16, .chunk = {0, SIZE, STRIDE, 0}}, "shorter"},
        {{.claimed_size = SIZE - 1, .chunk = {0, SIZE, STRIDE, 0}}, "do not fit"},
        {{.claimed_size = SIZE, .chunk = {0, SIZE - 1, STRIDE, 0}}, "do not fit"},
        {{.claimed_size = SIZE, .chunk = {UINT32_MAX - 8, SIZE, STRIDE, 0}}, "do not fit"},
        {{.claimed_size = SIZE, .chunk = {0, UINT32_MAX, INT32_MAX, 0}}, "do not fit"},
        {{.claimed_size = SIZE, .chunk = {0, SIZE, STRIDE - 4, 0}}, "do not fit"},
        {{.claimed_size = SIZE, .chunk = {0, SIZE, -STRIDE, 0}}, "negative"},
    };
    assert_ok(acquire_from(*state, (struct sender_plan){.claimed_size = SIZE, .chunk = {0, SIZE, 0, 0}}, "memfds"));
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(acquire_from(*state, cases[i].plan, cases[i].words), VGB_ERROR_BAD_FD);
}

static void short_dma_bufs_are_not_read(void **state) {
    require(GUEST);
    struct sender_plan plan = {
        .claimed_size = 16384, .true_size = 4096, .chunk = {0, SIZE, STRIDE, 0}, .is_udmabuf = true};
    assert_int_equal(acquire_from(*state, plan, "shorter"), VGB_ERROR_BAD_FD);
    plan.has_modifier = true;
    assert_ok(acquire_from(*state, plan, "could not be imported"));
    assert_true(rig_logged(*state, "overruns"));
}

static vgb_result drain(vgb_consumer *consumer, uint32_t timeout_ms) {
    vgb_frame frame = VGB_FRAME_INIT;
    vgb_result result = VGB_OK;
    while ((result = vgb_consumer_acquire(consumer, timeout_ms, &frame)) == VGB_OK)
        assert_ok(vgb_consumer_release(consumer, &frame));
    return result;
}

static void sender_that_stops_and_dies(void **state) {
    const char *const name = new_node_name();
    const struct child child = start_peer(name, true);
    vgb_consumer *consumer = NULL;
    vgb_frame held = VGB_FRAME_INIT;
    assert_ok(try_consumer(*state, (receiving){.name = name, .side = VGB_SIDE_GL}, &consumer));
    assert_ok(vgb_consumer_acquire(consumer, PATIENCE_MS, &held));
    stop_child(child);
    assert_fails(drain(consumer, 100), TIMEOUT, "no frame");
    kill_child(child);
    assert_fails(drain(consumer, PATIENCE_MS), DISCONNECTED, "has gone");
    assert_int_equal(poll(&(struct pollfd){.fd = vgb_consumer_poll_fd(consumer), .events = POLLIN}, 1, 0), 1);
    assert_true(sees_frame(*state, VGB_SIDE_GL, (vgb_item){.image = held.image}, (uint32_t)held.number));
    assert_ok(vgb_consumer_release(consumer, &held));
}

static void outlive_receiver(struct rig *rig, bool has_other_receiver) {
    const char *const name = new_node_name();
    struct pair pair = {.rig = rig};
    assert_ok(try_producer(rig, (sending){.name = name}, &pair.producer));
    const struct child child = start_peer(name, false);
    assert_true(await_consumers(pair.producer, 1));
    for (int i = 0; i < 40; i++) {
        if (i == 20)
            stop_child(child);
        (void)publish_pattern(&pair, VGB_ORIGIN_TOP_LEFT);
    }
    assert_true(producer_status(pair.producer).dropped_frames > 0);
    if (has_other_receiver)
        assert_ok(try_consumer(rig, (receiving){.name = name}, &pair.consumer));
    kill_child(child);
    assert_true(await_consumers(pair.producer, has_other_receiver));
    if (!has_other_receiver)
        assert_ok(try_consumer(rig, (receiving){.name = name}, &pair.consumer));
    await_flow(&pair);
    const vgb_frame frame = pass_frame(&pair, VGB_ORIGIN_TOP_LEFT);
    assert_true(sees_frame(rig, VGB_SIDE_VULKAN, (vgb_item){.image = frame.image}, (uint32_t)frame.number));
    close_pair(pair);
}

static void receiver_that_stops_and_dies(void **state) {
    outlive_receiver(*state, false);
    outlive_receiver(*state, true);
}

static void ends_leave_no_fd(void **state) {
    int count = 0;
    for (int round = 0; round < 2; round++) {
        count = count_settled_fds();
        const int inheritable = count_inheritable_fds();
        const struct pair pair = open_pair(*state, (sending){0}, (receiving){0});
        /* lavapipe's own fd behind each dma-buf is inheritable. */
        assert_true(stack_has(GUEST) || count_inheritable_fds() == inheritable);
        close_pair(pair);
        assert_ok(vgb_bridge_finish(((struct rig *)*state)->bridge));
    }
    assert_fd_count(count);
}

/* It ends the daemon, so it comes last. */
static void daemon_that_stops_and_dies(void **state) {
    /* The bridge keeps the render node that its first pair needs. */
    close_pair(open_pair(*state, (sending){0}, (receiving){0}));
    const int count = count_settled_fds();
    struct pair pair = open_pair(*state, (sending){0}, (receiving){0});
    vgb_producer *late = NULL;
    assert_int_equal(kill(daemon_pid(), SIGSTOP), 0);
    assert_fails(try_producer(*state, (sending){.name = "late", .timeout_ms = 200}, &late), TIMEOUT,
                 "PipeWire daemon did not");
    assert_int_equal(kill(daemon_pid(), SIGKILL), 0);
    assert_fails(drain(pair.consumer, PATIENCE_MS), DISCONNECTED, "has gone");
    assert_true(await_consumers(pair.producer, 0));
    assert_fails(vgb_producer_acquire(pair.producer, 0, &(vgb_frame)VGB_FRAME_INIT), DISCONNECTED, "daemon has gone");
    close_pair(pair);
    assert_fails(try_producer(*state, (sending){.name = "late"}, &late), NOT_FOUND, "no PipeWire daemon");
    assert_fails(try_consumer(*state, (receiving){.name = "late"}, &pair.consumer), NOT_FOUND, "no PipeWire daemon");
    assert_ok(vgb_bridge_finish(pair.rig->bridge));
    assert_fd_count(count);
}

int main(int argc, char **argv) {
    if (serve_as_peer(argc, argv))
        return 0;
    const struct CMUnitTest tests[] = {
        RIG_TEST(bad_descs_are_refused),
        RIG_TEST(calls_out_of_turn_are_refused),
        RIG_TEST(no_common_format_spares_the_sender),
        RIG_TEST(short_buffers_are_skipped),
        RIG_TEST(short_dma_bufs_are_not_read),
        RIG_TEST(sender_that_stops_and_dies),
        RIG_TEST(receiver_that_stops_and_dies),
        RIG_TEST(ends_leave_no_fd),
        RIG_TEST(daemon_that_stops_and_dies),
    };
    return RUN_TESTS(tests, argc, argv);
}
