/* A producer's buffers: their memory, and which of them may be filled. Every function needs the node's lock. */
#ifndef VGB_PIPEWIRE_OUTBOUND_SLOTS_H
#define VGB_PIPEWIRE_OUTBOUND_SLOTS_H

#include "outbound.h"
#include "storage.h"

/* One of PipeWire's buffers. */
struct outbound_slot {
    struct spa_list link;
    enum {
        SLOT_AWAY,
        SLOT_BACK, /* a receiver may still be reading it */
        SLOT_FILLED,
    } state;
    struct pw_buffer *buffer;
    struct storage storage;
    vgb_ticket ticket; /* of the last copy into it */
    int acquire_syncobj;
    int release_syncobj;
    uint64_t point;        /* of its last frame, on both syncobjs */
    uint64_t sent_point;   /* of the last frame that was sent */
    uint64_t usable_cycle; /* from which it may be filled again */
    uint64_t patience_ends_ns;
};

/* PipeWire calls these two with the producer. */
void add_slot(void *user, struct pw_buffer *buffer);
void remove_slot(void *user, struct pw_buffer *buffer);

void move_slot(struct producer *producer, struct outbound_slot *slot, unsigned state);
struct outbound_slot *oldest_filled_slot(const struct producer *producer);
void take_back_slots(struct producer *producer);
void replace_lost_slots(struct producer *producer);

/* With no free slot, one frame is dropped: the oldest that waits for a cycle, or else the new one. */
vgb_result find_slot(struct producer *producer, struct outbound_slot **out);

/* Describes the frame to the receivers, and marks the slot as filled. */
void label_slot(struct producer *producer, struct outbound_slot *slot, const vgb_frame *frame);

#endif
