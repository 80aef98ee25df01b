/* A transport is another way to carry the frames of a stream. You need this header only to write a transport.
 *
 * A transport is a table of functions. libvgb wraps the table in a vgb_producer or a vgb_consumer, so a program uses
 * the calls of stream.h with every transport. The library vgb-pipewire is a transport.
 *
 * Since 1.2. */
#ifndef VGB_TRANSPORT_H
#define VGB_TRANSPORT_H

#include <vgb/bridge.h>
#include <vgb/stream.h>

/* The functions behind one producer or one consumer.
 *
 * Each function does the work of a call of stream.h, on the caller's thread. libvgb has already checked that no pointer
 * is NULL, and that a frame has all the fields of release 1.2. A function that fails returns through
 * vgb_transport_fail, or returns the result of a vgb call that failed.
 */
typedef struct vgb_transport {
    uint32_t struct_size;
    /* The fd that vgb_producer_poll_fd or vgb_consumer_poll_fd returns. The transport keeps and closes this fd. */
    int32_t poll_fd;
    /* The first argument of each function. */
    void *user;
    /* Serves vgb_producer_acquire or vgb_consumer_acquire. The frame arrives as VGB_FRAME_INIT. */
    vgb_result (*acquire)(void *user, uint32_t timeout_ms, vgb_frame *frame);
    /* Serves vgb_producer_publish or vgb_consumer_release. */
    vgb_result (*finish)(void *user, const vgb_frame *frame);
    /* Frees user, when the end or its bridge is destroyed. It is not called in a forked child. A bridge destroys its
     * ends and its video frames in the order of their creation, so create the end before its video frames. */
    void (*destroy)(void *user);
    /* Serves vgb_producer_consumer_count. A consumer leaves it NULL. */
    uint32_t (*consumer_count)(void *user);
    /* Serves vgb_producer_resize. A consumer leaves it NULL. */
    vgb_result (*resize)(void *user, const vgb_image_desc *image);
    /* Serves vgb_producer_resize_video. A consumer leaves it NULL. */
    vgb_result (*resize_video)(void *user, const vgb_video_desc *video);
} vgb_transport;
#define VGB_TRANSPORT_INIT VGB_INIT(vgb_transport)

/* Creates a producer whose calls go to the transport. The table is copied. A failure does not call destroy.
 *
 * Errors: INVALID_ARGUMENT if a function is missing.
 * Thread: any.
 * Since 1.2. */
VGB_API vgb_result vgb_transport_producer_create(vgb_bridge *bridge, const vgb_transport *transport,
                                                 vgb_producer **out);

/* Creates a consumer whose calls go to the transport. The table is copied. A failure does not call destroy.
 *
 * Errors: INVALID_ARGUMENT if a function is missing.
 * Thread: any.
 * Since 1.2. */
VGB_API vgb_result vgb_transport_consumer_create(vgb_bridge *bridge, const vgb_transport *transport,
                                                 vgb_consumer **out);

/* Returns the table of a producer, or NULL if vgb_producer_create made the producer.
 *
 * Thread: any.
 * Lifetime: the producer's.
 * Since 1.2. */
VGB_API const vgb_transport *vgb_producer_get_transport(const vgb_producer *producer);

/* Returns the table of a consumer, or NULL if vgb_consumer_create made the consumer.
 *
 * Thread: any.
 * Lifetime: the consumer's.
 * Since 1.2. */
VGB_API const vgb_transport *vgb_consumer_get_transport(const vgb_consumer *consumer);

/* Copies message into this thread's vgb_last_error, and returns result.
 *
 * Thread: any.
 * Since 1.2. */
VGB_API vgb_result vgb_transport_fail(vgb_result result, const char *message);

/* Passes a message to the bridge's log.
 *
 * Thread: any.
 * Since 1.2. */
VGB_API void vgb_transport_log(vgb_bridge *bridge, vgb_log_level level, const char *message);

#endif
