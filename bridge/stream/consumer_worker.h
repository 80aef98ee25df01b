/* The consumer's state, and its thread, which receives frames, and gives each back once the device has read it. */
#ifndef VGB_STREAM_CONSUMER_WORKER_H
#define VGB_STREAM_CONSUMER_WORKER_H

#include "stream/connection.h"
#include "stream/endpoint.h"
#include "stream/wire.h"

enum view_state {
    VIEW_UNKNOWN, /* or not yet wholly described */
    VIEW_AT_REST,
    VIEW_WAITING,
    VIEW_READING,
    VIEW_FINISHING
};

/* One of the producer's slots, as the consumer has it. */
struct view {
    enum view_state state;
    struct description description; /* it keeps its fds until the import, which needs the app's thread */
    struct content content;         /* empty until then */
    struct content outdated;        /* forgotten, and for the app's thread to destroy */
    struct wire_frame frame;
    vgb_ticket ticket;
    /* Its hand-off failed, perhaps after Vulkan's half, so it must be finished and cannot be superseded. */
    bool is_half_taken;
};

struct vgb_consumer {
    struct endpoint endpoint;
    vgb_stream_mode mode;
    bool takes_video;
    bool is_video; /* the producer has said so */
    uint32_t image_flags;
    struct connection connection;

    /* Under the lock. */
    struct view views[WIRE_MAX_SLOTS];
    uint64_t last_frame;
    bool ran_out_of_fds; /* and no acquire has said so */
};

void *vgb__consumer_work(void *argument);

/* These need the lock. */
struct view *vgb__oldest_view(vgb_consumer *consumer, enum view_state state);
void vgb__consumer_give_back(vgb_consumer *consumer, struct view *view);

/* Cuts the producer off, for the reason that is recorded. Its frames are no longer trusted. */
void vgb__consumer_drop_producer(vgb_consumer *consumer);

#endif
