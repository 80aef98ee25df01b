#include "stream/transport.h"

#include "base/desc.h"
#include "base/log.h"
#include "stream/consumer_worker.h"
#include "stream/producer_worker.h"

#include <unistd.h>

_Static_assert(offsetof(vgb_producer, endpoint) == 0 && offsetof(vgb_consumer, endpoint) == 0,
               "an end is freed through its endpoint");

vgb_result vgb__transport_acquire(const struct endpoint *endpoint, uint32_t timeout_ms, vgb_frame *frame) {
    TRY(CHECK_SIZE(vgb_frame, video, frame));
    vgb_frame filled = VGB_FRAME_INIT;
    TRY(endpoint->transport.acquire(endpoint->transport.user, timeout_ms, &filled));
    vgb__write_struct(frame, &filled, sizeof filled);
    return VGB_OK;
}

vgb_result vgb__transport_finish(const struct endpoint *endpoint, const vgb_frame *frame) {
    TRY(CHECK_SIZE(vgb_frame, video, frame));
    return endpoint->transport.finish(endpoint->transport.user, frame);
}

void vgb__transport_destroy(struct endpoint *endpoint) {
    /* A transport calls the drivers itself, and cannot know that the process's exit has torn them down. */
    if (!vgb__bridge_has_lost_drivers(endpoint->bridge))
        endpoint->transport.destroy(endpoint->transport.user);
    vgb__remove_dependent(endpoint->bridge, &endpoint->dependent);
    free(endpoint);
}

static void destroy_with_bridge(struct dependent *dependent) {
    vgb__transport_destroy(CONTAINER_OF(dependent, struct endpoint, dependent));
}

static vgb_result read_transport(const vgb_transport *given, bool is_producer, vgb_transport *copy) {
    TRY(READ_DESC(vgb_transport, resize_video, copy, given));
    if (!copy->acquire || !copy->finish || !copy->destroy)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "a transport needs acquire, finish and destroy");
    if (is_producer && (!copy->consumer_count || !copy->resize || !copy->resize_video))
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "a producer's transport needs consumer_count, resize and resize_video");
    return VGB_OK;
}

static void attach(struct endpoint *endpoint, vgb_bridge *bridge, const vgb_transport *transport) {
    *endpoint = (struct endpoint){.dependent.destroy = destroy_with_bridge,
                                  .bridge = bridge,
                                  .process = getpid(),
                                  .ready_fd = transport->poll_fd,
                                  .transport = *transport};
    vgb__add_dependent(bridge, &endpoint->dependent);
}

vgb_result vgb_transport_producer_create(vgb_bridge *bridge, const vgb_transport *transport, vgb_producer **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(transport);
    vgb_transport copy;
    TRY(read_transport(transport, true, &copy));
    TRY(ALLOCATE(*out, 1));
    attach(&(*out)->endpoint, bridge, &copy);
    return VGB_OK;
}

vgb_result vgb_transport_consumer_create(vgb_bridge *bridge, const vgb_transport *transport, vgb_consumer **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(transport);
    vgb_transport copy;
    TRY(read_transport(transport, false, &copy));
    TRY(ALLOCATE(*out, 1));
    attach(&(*out)->endpoint, bridge, &copy);
    return VGB_OK;
}

const vgb_transport *vgb_producer_get_transport(const vgb_producer *producer) {
    return producer && has_transport(&producer->endpoint) ? &producer->endpoint.transport : NULL;
}

const vgb_transport *vgb_consumer_get_transport(const vgb_consumer *consumer) {
    return consumer && has_transport(&consumer->endpoint) ? &consumer->endpoint.transport : NULL;
}

vgb_result vgb_transport_fail(vgb_result result, const char *message) {
    return REPORT(FAIL(result, "%s", message ? message : ""));
}

void vgb_transport_log(vgb_bridge *bridge, vgb_log_level level, const char *message) {
    if (bridge && message)
        vgb__log(vgb__bridge_logger(bridge), level, "%s", message);
}
