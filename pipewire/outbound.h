/* A producer's side of PipeWire: its state, and the cycles of the graph that carry its frames. */
#ifndef VGB_PIPEWIRE_OUTBOUND_H
#define VGB_PIPEWIRE_OUTBOUND_H

#include "node.h"

enum {
    MAX_LINKS = 256 /* that are counted */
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

/* Both need the node's lock. The first starts the copy of a picture for the receivers, or drops the picture. Only the
 * app's thread may call it. */
vgb_result send_picture(struct producer *producer, struct picture *picture);
bool has_sent_everything(const struct node *node);

#endif
