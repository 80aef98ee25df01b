/* What a producer and a consumer have in common: a connection to the daemon, a stream, and a thread that serves both.
 *
 * That thread runs every callback with the node's lock held. It never uses GL or the bridge's queue. */
#ifndef VGB_PIPEWIRE_NODE_H
#define VGB_PIPEWIRE_NODE_H

#include "params.h"
#include "picture.h"

#include <pipewire/pipewire.h>
#include <vgb/pipewire.h>

enum {
    NS_PER_MS = 1000000,
    /* A peer that skips a buffer may never signal that buffer's point, so nothing waits longer for one. */
    POINT_PATIENCE_MS = 250,
};

struct node;

struct node_role {
    struct pw_stream_events stream_events;
    /* Hears of each node and link that the daemon has. A removed one comes without type and properties. */
    void (*see_object)(struct node *node, uint32_t id, const char *type, const struct spa_dict *properties);
    /* Does the work that can be done now, and says whether some is left, for which it is then called again soon. */
    bool (*advance)(struct node *node);
};

struct node {
    const struct node_role *role;
    struct device device;
    vgb_side side;
    uint32_t flags;
    int ready_fd;
    int syncobj_device;           /* -1 without explicit sync */
    const char *implicit_because; /* the descriptions of the two lesser paths */
    const char *memfd_because;

    struct pw_thread_loop *loop;
    struct pw_context *context;
    struct pw_core *core;
    struct pw_registry *registry;
    struct pw_stream *stream;
    struct pw_proxy *link; /* a consumer's link to its sender */
    struct spa_hook core_listener;
    struct spa_hook registry_listener;
    struct spa_hook stream_listener;
    struct spa_source *timer;
    struct spa_source *wake_event;

    /* The lock guards these, and all else that a producer or a consumer changes. */
    bool has_listed_objects;
    bool has_daemon_explicit_sync;
    bool is_ready;
    struct agreement agreement;
    vgb_pipewire_path path;
    uint64_t dropped_frames;
    struct spa_list pictures;
    vgb_result failure; /* why the node can go no further */
    char reason[MESSAGE_SIZE];
};

struct node_desc {
    const struct node_role *role;
    vgb_side side;
    uint32_t flags;
    uint32_t timeout_ms;
    int fd;
};

/* Connects, and shows the role every object that exists. Close the node after a failure too. */
vgb_result open_node(struct node *node, vgb_bridge *bridge, const struct node_desc *desc);
void close_node(struct node *node);

void lock_node(const struct node *node);
void unlock_node(const struct node *node);

/* Takes the lock itself. */
vgb_result read_status(struct node *node, vgb_pipewire_status *status);

/* The rest need the lock. start_stream takes over the properties. */
vgb_result start_stream(struct node *node, struct pw_properties *properties, enum pw_direction direction,
                        enum pw_stream_flags flags, struct params *offers);
void advance_node(struct node *node);
void set_ready(struct node *node, bool is_ready);
void set_path(struct node *node, const struct spa_buffer *buffer);

/* Makes vgb_last_error() the reason for the node's failure, unless result is VGB_OK or the node has failed already. */
void fail_node(struct node *node, vgb_result result);
vgb_result check_node(const struct node *node);

/* Lets go of the lock until is_done holds, or the node fails. At the deadline it returns TIMEOUT without a message. */
vgb_result wait_until(struct node *node, bool (*is_done)(const struct node *node), uint64_t deadline_ns);

/* Whether an object is a link that has this node at the end that key names. */
bool is_own_link(const struct node *node, const char *type, const struct spa_dict *properties, const char *key);

/* Whether the submit is over. A lost device fails the node. */
bool has_passed(struct node *node, vgb_ticket ticket);

/* The points of a buffer that has explicit sync, or NULL. */
struct sync_points *points_of(const struct spa_buffer *buffer);

uint64_t now_ns(void);

static inline uint64_t ms_from_now(uint32_t milliseconds) {
    return now_ns() + (uint64_t)milliseconds * NS_PER_MS;
}

#endif
