/* A consumer's side of PipeWire: which node it receives from, what it offers, and the buffers that arrive. */
#ifndef VGB_PIPEWIRE_INBOUND_H
#define VGB_PIPEWIRE_INBOUND_H

#include "node.h"

/* One of PipeWire's buffers. */
struct inbound_slot {
    struct spa_list link;
    enum {
        SLOT_WITH_SENDER,
        SLOT_WAITING,
        SLOT_READING,
        SLOT_FINISHING, /* it goes back when its ticket has passed */
    } state;
    struct pw_buffer *buffer;
    vgb_ticket ticket;
    uint64_t number;
    uint64_t timestamp_ns;
    uint64_t patience_ends_ns;
    struct picture *picture; /* its dma-buf, once imported */
    vgb_dma_buf imported;
};

struct consumer {
    struct node node;
    vgb_pipewire_consumer_desc desc; /* with its name only while the node is created */
    struct modifiers modifiers[FORMAT_COUNT];

    bool is_seeking;
    uint32_t sender_id; /* 0 until the sender is found */
    int32_t sender_priority;
    char sender_serial[32];

    bool has_agreed;
    struct spa_list slots; /* those that wait are in the order of their arrival */
    uint64_t last_number;
};

extern const struct node_role consumer_role;

/* All of these need the node's lock. */
void list_wishes(const struct consumer *consumer, struct params *params);
void give_up_dma_bufs(struct consumer *consumer);
struct inbound_slot *oldest_waiting_slot(const struct consumer *consumer);

/* Both give the buffer back to the sender. */
void return_slot(struct consumer *consumer, struct inbound_slot *slot);
void drop_slot(struct consumer *consumer, struct inbound_slot *slot);

/* Destroys the pictures first, which waits until they have been read. Only the app's thread may call it. */
void return_every_slot(struct consumer *consumer);

/* The fd of a buffer's first or second syncobj. */
static inline int syncobj_of(const struct spa_buffer *buffer, bool is_release) {
    return (int)buffer->datas[buffer->n_datas - (is_release ? 1 : 2)].fd;
}

#endif
