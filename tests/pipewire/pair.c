#include "pair.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

const char *new_node_name(void) {
    static char name[64];
    static int count;
    (void)snprintf(name, sizeof name, "test \"%d\" = {%d}", getpid(), ++count);
    return name;
}

vgb_result try_producer(const struct rig *rig, vgb_pipewire_producer_desc desc, vgb_producer **out) {
    const vgb_image_desc image = rgba8_desc(WIDTH, HEIGHT);
    desc.struct_size = sizeof desc;
    desc.timeout_ms = desc.timeout_ms ? desc.timeout_ms : PATIENCE_MS;
    desc.image = desc.image || desc.video ? desc.image : &image;
    return vgb_pipewire_producer_create(rig->bridge, &desc, out);
}

vgb_result try_consumer(const struct rig *rig, vgb_pipewire_consumer_desc desc, vgb_consumer **out) {
    desc.struct_size = sizeof desc;
    desc.timeout_ms = desc.timeout_ms ? desc.timeout_ms : PATIENCE_MS;
    return vgb_pipewire_consumer_create(rig->bridge, &desc, out);
}

struct pair open_pair(struct rig *rig, vgb_pipewire_producer_desc producer, vgb_pipewire_consumer_desc consumer) {
    struct pair pair = {.rig = rig, .sending_side = producer.side, .receiving_side = consumer.side};
    producer.name = consumer.name = new_node_name();
    assert_ok(try_producer(rig, producer, &pair.producer));
    assert_ok(try_consumer(rig, consumer, &pair.consumer));
    await_flow(&pair);
    return pair;
}

void close_pair(struct pair pair) {
    vgb_consumer_destroy(pair.consumer);
    vgb_producer_destroy(pair.producer);
}

uint64_t publish_pattern(const struct pair *pair, vgb_origin origin) {
    vgb_frame frame = VGB_FRAME_INIT;
    assert_ok(vgb_producer_acquire(pair->producer, PATIENCE_MS, &frame));
    if (frame.image)
        write_frame(pair->rig, pair->sending_side, (vgb_item){.image = frame.image}, (uint32_t)frame.number, 0);
    frame.origin = origin;
    frame.timestamp_ns = 1000 * frame.number;
    assert_ok(vgb_producer_publish(pair->producer, &frame));
    return frame.number;
}

void await_flow(const struct pair *pair) {
    const double deadline = seconds_now() + PATIENCE_MS / 1000.0;
    vgb_frame frame = VGB_FRAME_INIT;
    uint64_t first = 0;
    for (uint64_t last = 0; !last || frame.number < first;) {
        assert_true(seconds_now() < deadline);
        last = publish_pattern(pair, VGB_ORIGIN_TOP_LEFT);
        first = first ? first : last;
        while (frame.number < last &&
               vgb_consumer_acquire(pair->consumer, frame.number >= first ? PATIENCE_MS : 200, &frame) == VGB_OK)
            assert_ok(vgb_consumer_release(pair->consumer, &frame));
    }
}

vgb_frame pass_frame(const struct pair *pair, vgb_origin origin) {
    vgb_frame frame = VGB_FRAME_INIT;
    const uint64_t number = publish_pattern(pair, origin);
    assert_ok(vgb_consumer_acquire(pair->consumer, PATIENCE_MS, &frame));
    assert_int_equal(frame.number, number);
    assert_int_equal(frame.timestamp_ns, 1000 * number);
    assert_int_equal(frame.origin, VGB_ORIGIN_TOP_LEFT);
    return frame;
}

struct peer_orders {
    char name[64];
    bool sends;
};

struct child start_peer(const char *name, bool sends) {
    struct peer_orders orders = {.sends = sends};
    (void)snprintf(orders.name, sizeof orders.name, "%s", name);
    const struct child child = start_child("peer", &orders, sizeof orders);
    await_nudge(child.socket);
    return child;
}

bool serve_as_peer(int argc, char **argv) {
    struct peer_orders orders;
    if (!is_child(argc, argv, "peer", &orders, sizeof orders))
        return false;
    struct pair pair = {.rig = open_vulkan_rig()};
    assert_ok(orders.sends ? try_producer(pair.rig, (vgb_pipewire_producer_desc){.name = orders.name}, &pair.producer)
                           : try_consumer(pair.rig, (vgb_pipewire_consumer_desc){.name = orders.name}, &pair.consumer));
    nudge(PARENT_SOCKET);
    while (poll(&(struct pollfd){.fd = PARENT_SOCKET, .events = POLLIN}, 1, 10) == 0)
        if (orders.sends)
            (void)publish_pattern(&pair, VGB_ORIGIN_TOP_LEFT);
    rig_close(pair.rig);
    return true;
}

void download_image(struct rig *rig, vgb_side side, vgb_image *image, uint8_t *pixels) {
    const vgb_image_desc *const desc = vgb_image_get_desc(image);
    const vgb_format_info *const format = vgb_format_get_info(desc->format);
    const size_t size = (size_t)desc->width * desc->height * format->block_bytes;
    if (side == VGB_SIDE_GL) {
        const GLuint framebuffer = gl_framebuffer(image, NULL);
        glPixelStorei(GL_PACK_ALIGNMENT, 1);
        glReadPixels(0, 0, (GLsizei)desc->width, (GLsizei)desc->height, format->gl_format, format->gl_type, pixels);
        glDeleteFramebuffers(1, &framebuffer);
        return;
    }
    struct host_buffer buffer = host_buffer_create(&rig->kit, size);
    vk_download(vk_begin(&rig->kit), vgb_image_vk(image), &buffer, desc->width, desc->height);
    vk_submit(&rig->kit);
    vk_wait(&rig->kit);
    memcpy(pixels, buffer.data, size);
    host_buffer_destroy(&rig->kit, &buffer);
}

vgb_pipewire_status consumer_status(const vgb_consumer *consumer) {
    vgb_pipewire_status status = VGB_PIPEWIRE_STATUS_INIT;
    assert_ok(vgb_pipewire_consumer_get_status(consumer, &status));
    return status;
}

vgb_pipewire_status producer_status(const vgb_producer *producer) {
    vgb_pipewire_status status = VGB_PIPEWIRE_STATUS_INIT;
    assert_ok(vgb_pipewire_producer_get_status(producer, &status));
    return status;
}
