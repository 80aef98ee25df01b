/* Ends whose calls go to another library's table of functions. Such an end uses nothing but its struct endpoint. */
#ifndef VGB_STREAM_TRANSPORT_H
#define VGB_STREAM_TRANSPORT_H

#include "stream/endpoint.h"

static inline bool has_transport(const struct endpoint *endpoint) {
    return endpoint->transport.destroy != NULL;
}

vgb_result vgb__transport_acquire(const struct endpoint *endpoint, uint32_t timeout_ms, vgb_frame *frame);
vgb_result vgb__transport_finish(const struct endpoint *endpoint, const vgb_frame *frame);

/* Frees the whole end. */
void vgb__transport_destroy(struct endpoint *endpoint);

#endif
