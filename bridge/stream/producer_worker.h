/* The producer's state, and its thread, which admits consumers, sends frames as they finish, and takes them back. */
#ifndef VGB_STREAM_PRODUCER_WORKER_H
#define VGB_STREAM_PRODUCER_WORKER_H

#include "base/heap.h"
#include "stream/endpoint.h"
#include "stream/registry.h"
#include "stream/wire.h"

enum {
    /* In latest-frame mode a consumer has at most this many images: one each being read, finishing on its device,
     * waiting, and on its way. The ring grows by what consumers hold, so a stalled one costs memory and no time. */
    LATEST_CREDIT = 4,
    MAX_SLOTS = VGB_MAX_STREAM_IMAGES + VGB_MAX_CONSUMERS * LATEST_CREDIT + 1,
    MAX_PEERS = 2 * VGB_MAX_CONSUMERS, /* with those that have yet to say hello */
};
_Static_assert((int)MAX_SLOTS <= (int)WIRE_MAX_SLOTS, "a slot must fit the protocol, and a 64-bit mask");

enum slot_state {
    SLOT_EMPTY,
    SLOT_AT_REST,
    SLOT_DRAWING,
    SLOT_FINISHING
};

struct slot {
    enum slot_state state;
    struct content content;
    uint64_t generation;
    struct description description;
    struct wire_frame frame;
    vgb_ticket ticket;
};

struct peer {
    struct connection connection; /* NO_CONNECTION: no peer */
    bool is_consumer;
    uint64_t hello_deadline;
    uint64_t knows; /* a bit for each slot whose image it has */
    uint64_t holds;
    uint64_t last_frame;
};

struct vgb_producer {
    struct endpoint endpoint;
    vgb_stream_mode mode;
    bool is_video;
    uint32_t image_count;
    struct claim claim;

    /* The app's thread's. */
    vgb_image_desc desc; /* one of these two */
    vgb_video_desc video_desc;
    char *label;
    uint64_t *modifiers;
    uint64_t generation; /* counts resizes */
    uint64_t published;
    struct slot *drawing;

    /* Under the lock. */
    struct slot slots[MAX_SLOTS];
    struct peer peers[MAX_PEERS];
    struct slot *newest; /* kept for late joiners */
    bool has_logged_accept_failure;
};

void *vgb__producer_work(void *argument);

/* These need the lock. */
uint64_t vgb__held_slots(const vgb_producer *producer);
uint32_t vgb__count_consumers(const vgb_producer *producer);
void vgb__producer_update_ready(vgb_producer *producer);
void vgb__producer_forget(vgb_producer *producer, const struct slot *slot);

/* Takes socket, whatever the result. */
vgb_result vgb__producer_add_peer(vgb_producer *producer, int socket);

static inline uint64_t slot_bit(const vgb_producer *producer, const struct slot *slot) {
    return UINT64_C(1) << (slot - producer->slots);
}

#endif
