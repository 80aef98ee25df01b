/* The calls of a stream reach a transport's functions, and a transport lives no longer than its bridge. */
#include "ends.h"

#include <vgb/transport.h>

struct calls {
    uint64_t finished_number;
    uint32_t width;
    int destroys;
};

static vgb_result acquire(void *user, uint32_t timeout_ms, vgb_frame *frame) {
    (void)user;
    frame->number = 100 + timeout_ms;
    return timeout_ms ? VGB_OK : vgb_transport_fail(VGB_ERROR_TIMEOUT, "100%s late");
}

static vgb_result finish(void *user, const vgb_frame *frame) {
    ((struct calls *)user)->finished_number = frame->number;
    return VGB_OK;
}

static void destroy(void *user) {
    ((struct calls *)user)->destroys++;
}

static uint32_t count(void *user) {
    return ((struct calls *)user)->width;
}

static vgb_result resize(void *user, const vgb_image_desc *image) {
    ((struct calls *)user)->width = image->width;
    return VGB_OK;
}

static vgb_result resize_video(void *user, const vgb_video_desc *video) {
    ((struct calls *)user)->width = video->width;
    return VGB_OK;
}

static void calls_reach_the_transport(void **state) {
    struct rig *const rig = open_vulkan_rig();
    struct calls calls = {0};
    vgb_transport table = {sizeof table, 77, &calls, acquire, finish, destroy, NULL, resize, resize_video};
    vgb_producer *producer = NULL;
    vgb_consumer *consumer = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    (void)state;
    assert_fails(vgb_transport_producer_create(rig->bridge, &table, &producer), INVALID_ARGUMENT, "consumer_count");
    assert_ok(vgb_transport_consumer_create(rig->bridge, &table, &consumer));
    table.consumer_count = count;
    assert_ok(vgb_transport_producer_create(rig->bridge, &table, &producer));
    assert_ptr_equal(vgb_consumer_get_transport(consumer)->user, &calls);
    assert_int_equal(vgb_producer_poll_fd(producer), 77);

    assert_fails(vgb_producer_acquire(producer, 0, &frame), TIMEOUT, "100%s late");
    assert_int_equal(frame.number, 0);
    assert_ok(vgb_producer_acquire(producer, 5, &frame));
    assert_ok(vgb_producer_publish(producer, &frame));
    assert_int_equal(calls.finished_number, 105);
    assert_ok(vgb_consumer_acquire(consumer, 6, &frame));
    assert_ok(vgb_consumer_release(consumer, &frame));
    assert_int_equal(calls.finished_number, 106);
    assert_ok(vgb_producer_resize(producer, VGB_DESC(vgb_image_desc, .width = 3)));
    assert_int_equal(vgb_producer_consumer_count(producer), 3);
    assert_ok(vgb_producer_resize_video(producer, VGB_DESC(vgb_video_desc, .width = 4)));
    assert_int_equal(vgb_producer_consumer_count(producer), 4);

    vgb_consumer *inside = NULL;
    assert_fails(vgb_consumer_create(rig->bridge, VGB_DESC(vgb_consumer_desc, .producer = producer), &inside),
                 INVALID_ARGUMENT, "transport");
    vgb_transport_log(rig->bridge, VGB_LOG_INFO, "a word from the transport");
    assert_true(rig_logged(rig, "a word from the transport"));
    vgb_producer_destroy(producer);
    assert_int_equal(calls.destroys, 1);
    rig_close(rig);
    assert_int_equal(calls.destroys, 2);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(calls_reach_the_transport)};
    return RUN_TESTS(tests, argc, argv);
}
