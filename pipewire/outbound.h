/* A producer's side of PipeWire: what it offers, its buffers, and the cycles of the graph that carry them. */
#ifndef VGB_PIPEWIRE_OUTBOUND_H
#define VGB_PIPEWIRE_OUTBOUND_H

#include "node.h"
#include "storage.h"

enum {
    MAX_LINKS = 256 /* that are counted */
};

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

struct producer {
    struct node node;
    const char *name; /* only while the node is created */
    bool is_name_taken;

    struct shape shape;
    bool is_srgb;
    bool refuses_dma_bufs;
    struct picture *drawing;
    struct spa_list outdated; /* has the picture that was being drawn at a resize */
    uint64_t published;

    uint64_t agreement_number;
    bool is_agreement_srgb;
    struct spa_list slots;     /* in the order in which their states last changed */
    uint32_t links[MAX_LINKS]; /* the ids of the links to receivers */
    uint32_t link_count;
    bool has_lost_receiver; /* since the agreement */
    bool is_renewing;       /* an agreement on new offers is on its way */
    bool is_streaming;
    uint64_t cycle;
    uint64_t last_needed_cycle;
    uint64_t cycle_ends_ns; /* 0 between cycles */
};

extern const struct node_role producer_role;

/* All of these need the node's lock. */
void list_offers(struct producer *producer, struct params *params);
void renew_offers(struct producer *producer);

/* Whether a receiver has agreed to frames of the present shape. */
bool has_receiver(const struct producer *producer);

/* Starts the copy of a picture for the receivers, or drops the picture. Only the app's thread may call it. */
vgb_result send_picture(struct producer *producer, struct picture *picture);

bool has_sent_everything(const struct node *node);

#endif
