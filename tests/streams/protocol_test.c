/* Peers written from docs/protocol.md alone, as lists of words: they pin versions 1 and 2, and they misbehave. */
#include "child.h"
#include "ends.h"
#include "yuv.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    MAGIC = 0x53424756,
    HELLO = 1,
    WELCOME,
    REFUSAL,
    OPAQUE_IMAGE,
    DMA_BUF_IMAGE,
    FRAME,
    RELEASE,
    FORGET,
    VIDEO
};

#define SAY(socket, ...)                                                                                               \
    send_with_fds(socket, (const uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}), NULL, 0)
#define EXPECT(socket, ...) expect_words(socket, (const uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}))

static void expect_words(int socket, const uint32_t *expected, size_t size) {
    uint32_t words[64];
    assert_int_equal(receive_with_fds(socket, words, sizeof words, NULL, 0), size);
    assert_memory_equal(words, expected, size);
}

/* The socket of the stream called "t". */
static struct sockaddr_un address(void) {
    struct sockaddr_un result = {.sun_family = AF_UNIX};
    (void)snprintf(result.sun_path, sizeof result.sun_path, "%s/vgb/dA", getenv("XDG_RUNTIME_DIR"));
    return result;
}

static int dial(void) {
    const struct sockaddr_un where = address();
    const int peer = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    assert_int_equal(connect(peer, (const struct sockaddr *)&where, sizeof where), 0);
    return peer;
}

static int join(void) {
    const int peer = dial();
    SAY(peer, HELLO, MAGIC, 1, 7);
    EXPECT(peer, WELCOME, MAGIC, 1, VGB_STREAM_FIFO);
    return peer;
}

static void expect_hang_up(int peer) {
    char byte = 0;
    assert_int_equal(receive_with_fds(peer, &byte, 1, NULL, 0), 0);
    close(peer);
}

static vgb_payload payload_from(const uint32_t *words, int fd) {
    vgb_payload payload = {.struct_size = sizeof payload,
                           .handle = {.fd = fd, .type = VGB_FD_OPAQUE_MEMORY},
                           .allocation_size = words[2] | (uint64_t)words[3] << 32,
                           .memory_type = words[12],
                           .dedicated = words[13],
                           .usage = words[14],
                           .create_flags = words[15],
                           .type = words[16],
                           .format = words[17],
                           .width = words[18],
                           .height = words[19],
                           .depth = words[20],
                           .layers = words[21],
                           .mip_levels = words[22],
                           .samples = words[23],
                           .tiling = words[24]};
    memcpy(payload.handle.device_uuid, words + 4, VK_UUID_SIZE);
    memcpy(payload.handle.driver_uuid, words + 8, VK_UUID_SIZE);
    return payload;
}

/* A real OPAQUE_IMAGE, for slot 0, that holds frame 1. */
struct specimen {
    uint32_t words[26];
    int fd;
};

static struct specimen receive_first_frame(struct rig *rig, vgb_producer *producer, int peer) {
    struct specimen specimen;
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_producer_acquire(producer, PATIENCE_MS, &frame));
    write_frame(rig, VGB_SIDE_VULKAN, (vgb_item){.image = frame.image}, 1, 0);
    frame.timestamp_ns = UINT64_C(0x500000004), frame.origin = VGB_ORIGIN_BOTTOM_LEFT;
    assert_ok(vgb_producer_publish(producer, &frame));
    assert_int_equal(receive_with_fds(peer, specimen.words, sizeof specimen.words, &specimen.fd, 1), 104);
    assert_true(specimen.words[0] == OPAQUE_IMAGE && specimen.words[1] == 0);
    EXPECT(peer, FRAME, 0, 1, 0, 4, 5, 1, 0);
    return specimen;
}

static void a_consumer_of_version_1_is_served(void **state) {
    struct rig *const rig = *state;
    vgb_producer *const producer = open_producer(rig, "t", VGB_SIDE_VULKAN, VGB_STREAM_FIFO);
    const int peer = join();
    const struct specimen specimen = receive_first_frame(rig, producer, peer);
    const vgb_payload payload = payload_from(specimen.words, specimen.fd);
    vgb_item item = {0};
    assert_ok(vgb_image_import(rig->bridge, &payload, 0, &item.image));
    assert_ok(vgb_to_gl(rig->bridge, &item, 1));
    assert_true(sees_frame(rig, VGB_SIDE_GL, item, 1));
    SAY(peer, RELEASE, 0);

    const int from_the_future = dial();
    SAY(from_the_future, HELLO, MAGIC, 2, 3);
    EXPECT(from_the_future, REFUSAL, MAGIC, 1, 2);
    expect_hang_up(from_the_future);
    assert_int_equal(vgb_producer_consumer_count(producer), 1);
    vgb_producer_destroy(producer);
    expect_hang_up(peer);
    close(specimen.fd);
}

struct offence {
    uint32_t words[80];
    size_t size;
    size_t fd_count;
    const char *reason;
};

static void commit_offence(int peer, const struct offence *offence, int fd) {
    const int fds[] = {fd, fd, fd, fd, fd, fd, fd, fd, fd};
    send_with_fds(peer, offence->words, offence->size, fds, offence->fd_count);
}

static void a_bad_consumer_is_dropped_with_a_reason(void **state) {
    struct rig *const rig = *state;
    static const struct offence offences[] = {
        {{RELEASE}, 3, 0, "a short message of 3 bytes"},
        {{RELEASE}, 7, 0, "a short RELEASE"},
        {{RELEASE}, 320, 0, "an oversized RELEASE"},
        {{99}, 8, 0, "unknown type 99"},
        {{RELEASE}, 8, 1, "RELEASE with too many fds"},
        {{RELEASE}, 8, 9, "RELEASE with too many fds"},
        {{RELEASE, 64}, 8, 0, "RELEASE with a field out of range"},
        {{RELEASE, 5}, 8, 0, "slot 5, which it does not hold"},
        {{HELLO, MAGIC, 1, 1}, 16, 0, "type 1 out of turn"},
    };
    vgb_producer *const producer = open_producer(rig, "t", VGB_SIDE_VULKAN, VGB_STREAM_FIFO);
    vgb_consumer *const bystander = open_consumer(rig, "t", NULL, VGB_SIDE_GL);
    /* Not after a hang-up, which the peer sees before the producer's thread has closed its own end. */
    const int fds = count_settled_fds();
    const int silent = dial();
    expect_hang_up(silent);
    assert_true(rig_logged(rig, "did not say hello"));
    assert_fd_count(fds);
    for (size_t i = 0; i < COUNT_OF(offences); i++) {
        const int peer = join();
        commit_offence(peer, &offences[i], STDERR_FILENO);
        expect_hang_up(peer);
        assert_true(rig_logged(rig, offences[i].reason));
        assert_fd_count(fds);
    }
    produce(rig, producer, VGB_SIDE_VULKAN, 1, 0);
    assert_int_equal(consume(rig, bystander, VGB_SIDE_GL), 1);
    vgb_consumer_destroy(bystander);
    vgb_producer_destroy(producer);
}

struct impostor {
    int listener;
    int peer;
    uint32_t version;
};

static void *welcome(void *argument) {
    struct impostor *const impostor = argument;
    impostor->peer = accept4(impostor->listener, NULL, NULL, SOCK_CLOEXEC);
    EXPECT(impostor->peer, HELLO, MAGIC, 1, impostor->version);
    SAY(impostor->peer, WELCOME, MAGIC, impostor->version, VGB_STREAM_FIFO);
    return NULL;
}

static vgb_consumer *lure(const struct rig *rig, struct impostor *impostor) {
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, welcome, impostor), 0);
    vgb_consumer *consumer = NULL;
    assert_ok(vgb_consumer_create(rig->bridge,
                                  VGB_DESC(vgb_consumer_desc, .side = VGB_SIDE_GL, .timeout_ms = PATIENCE_MS,
                                           .name = "t", .flags = impostor->version == 2 ? VGB_CONSUMER_VIDEO : 0),
                                  &consumer));
    pthread_join(thread, NULL);
    return consumer;
}

static struct specimen set_up_impostor(struct rig *rig, struct impostor *impostor) {
    vgb_producer *const producer = open_producer(rig, "t", VGB_SIDE_VULKAN, VGB_STREAM_FIFO);
    const int peer = join();
    const struct specimen specimen = receive_first_frame(rig, producer, peer);
    vgb_producer_destroy(producer);
    close(peer);
    const struct sockaddr_un where = address();
    impostor->listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(impostor->listener, (const struct sockaddr *)&where, sizeof where), 0);
    assert_int_equal(listen(impostor->listener, 1), 0);
    return specimen;
}

static void a_producer_of_version_1_is_understood_and_a_bad_one_is_dropped(void **state) {
    struct rig *const rig = *state;
    struct impostor impostor = {.version = 1};
    const struct specimen specimen = set_up_impostor(rig, &impostor);
    vgb_consumer *consumer = lure(rig, &impostor);
    send_with_fds(impostor.peer, specimen.words, sizeof specimen.words, &specimen.fd, 1);
    SAY(impostor.peer, FRAME, 0, 1, 0, 4, 5, 1, 0);
    assert_int_equal(consume(rig, consumer, VGB_SIDE_GL), 1);
    EXPECT(impostor.peer, RELEASE, 0);
    SAY(impostor.peer, FORGET, 0);
    vgb_consumer_destroy(consumer);
    expect_hang_up(impostor.peer);

    struct offence offences[] = {
        {{0}, 104, 0, "OPAQUE_IMAGE with too few fds"},
        {{0}, 104, 2, "OPAQUE_IMAGE with too many fds"},
        {{0}, 100, 1, "a short OPAQUE_IMAGE"},
        {{0}, 104, 1, "OPAQUE_IMAGE with a field out of range"},
        {{0}, 104, 1, "shorter than"},
        {{FRAME, 9, 1}, 32, 0, "slot 9, which is empty"},
        {{FORGET, 0}, 8, 0, "slot 0, which is empty"},
        {{RELEASE, 0}, 8, 0, "type 7 out of turn"},
        {{VIDEO, 0, NV12, 2, 2, 1}, 32, 0, "type 9 out of turn"},
    };
    for (size_t i = 0; i < 5; i++)
        memcpy(offences[i].words, specimen.words, sizeof specimen.words);
    offences[3].words[18] = 70000;
    offences[4].words[19] = 4000;
    const int fds = count_settled_fds();
    for (size_t i = 0; i < COUNT_OF(offences); i++) {
        vgb_frame frame = VGB_FRAME_INIT;
        consumer = lure(rig, &impostor);
        commit_offence(impostor.peer, &offences[i], specimen.fd);
        if (i == 4) {
            SAY(impostor.peer, FRAME, 0, 1, 0, 0, 0, 0, 0);
            assert_fails(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame), BAD_FD, offences[i].reason);
        }
        assert_fails(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame), DISCONNECTED, offences[i].reason);
        assert_true(rig_logged(rig, offences[i].reason));
        expect_hang_up(impostor.peer);
        vgb_consumer_destroy(consumer);
        assert_fd_count(fds);
    }
    close(specimen.fd);

    /* What is left is a stale socket. */
    close(impostor.listener);
    vgb_producer *const heir = open_producer(rig, "t", VGB_SIDE_VULKAN, VGB_STREAM_FIFO);
    close(join());
    vgb_producer_destroy(heir);
}

static void a_video_stream_refuses_version_1_and_serves_version_2(void **state) {
    struct rig *const rig = *state;
    vgb_video_desc video = video_desc(NV12, 67, 35);
    video.color.siting = VGB_YUV_SITING_TOP;
    vgb_producer *producer = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_producer_create(rig->bridge, VGB_DESC(vgb_producer_desc, .name = "t", .video = &video), &producer));
    assert_ok(vgb_producer_acquire(producer, PATIENCE_MS, &frame));
    frame.timestamp_ns = 4;
    assert_ok(vgb_producer_publish(producer, &frame));
    int peer = dial();
    SAY(peer, HELLO, MAGIC, 1, 1);
    EXPECT(peer, REFUSAL, MAGIC, 2, 2);
    expect_hang_up(peer);
    assert_true(rig_logged(rig, "does not take video frames"));

    peer = dial();
    SAY(peer, HELLO, MAGIC, 1, 2);
    EXPECT(peer, WELCOME, MAGIC, 2, VGB_STREAM_FIFO);
    EXPECT(peer, VIDEO, 0, NV12, 67, 35, 2, 0, 3);
    for (uint32_t i = 0; i < 2; i++) {
        struct specimen plane;
        assert_int_equal(receive_with_fds(peer, plane.words, sizeof plane.words, &plane.fd, 1), 104);
        const vgb_payload payload = payload_from(plane.words, plane.fd);
        assert_true(payload.format == video_format(NV12)->planes[i].format && payload.width == (i ? 34 : 67));
        close(plane.fd);
    }
    EXPECT(peer, FRAME, 0, 1, 0, 4, 0, 0, 0);
    vgb_producer_destroy(producer);
    close(peer);
}

static void a_bad_video_producer_is_dropped(void **state) {
    struct rig *const rig = *state;
    struct impostor impostor = {.version = 2};
    const struct specimen specimen = set_up_impostor(rig, &impostor);
    /* Each sends VIDEO if it has a format, then so many RGBA images, and then a frame. */
    static const struct {
        uint32_t format, matrix, planes;
        vgb_result result;
        const char *reason;
    } offences[] = {
        {0, 1, 1, VGB_ERROR_DISCONNECTED, "type 4 out of turn"},
        {VK_FORMAT_R8_UNORM, 1, 0, VGB_ERROR_DISCONNECTED, "unknown video format 9"},
        {NV12, 1, 1, VGB_ERROR_DISCONNECTED, "slot 0, which is empty"},
        {NV12, 1, 3, VGB_ERROR_DISCONNECTED, "slot 0, which is in use"},
        {NV12, 9, 2, VGB_ERROR_INVALID_ARGUMENT, "no vgb_yuv_matrix"},
        {NV12, 1, 2, VGB_ERROR_INVALID_ARGUMENT, "does not fit its video frame"},
    };
    const int fds = count_settled_fds();
    for (size_t i = 0; i < COUNT_OF(offences); i++) {
        vgb_frame frame = VGB_FRAME_INIT;
        vgb_consumer *const consumer = lure(rig, &impostor);
        if (offences[i].format)
            SAY(impostor.peer, VIDEO, 0, offences[i].format, 2, 2, offences[i].matrix, 0, 0);
        for (uint32_t plane = 0; plane < offences[i].planes; plane++)
            send_with_fds(impostor.peer, specimen.words, sizeof specimen.words, &specimen.fd, 1);
        /* The other offences have ended the connection by now. */
        if (offences[i].format == NV12 && offences[i].planes < 3)
            SAY(impostor.peer, FRAME, 0, 1, 0, 0, 0, 0, 0);
        expect_result(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame), offences[i].result, offences[i].reason,
                      __FILE__, __LINE__);
        expect_hang_up(impostor.peer);
        vgb_consumer_destroy(consumer);
        assert_fd_count(fds);
    }
    close(specimen.fd);
    close(impostor.listener);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_consumer_of_version_1_is_served),
        RIG_TEST(a_bad_consumer_is_dropped_with_a_reason),
        RIG_TEST(a_producer_of_version_1_is_understood_and_a_bad_one_is_dropped),
        RIG_TEST(a_video_stream_refuses_version_1_and_serves_version_2),
        RIG_TEST(a_bad_video_producer_is_dropped),
    };
    return RUN_TESTS(tests, argc, argv);
}
