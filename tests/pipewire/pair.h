/* A PipeWire producer and a consumer of it, which exchange pattern frames. */
#ifndef TEST_PIPEWIRE_PAIR_H
#define TEST_PIPEWIRE_PAIR_H

#include "child.h"
#include "ends.h"

#include <vgb/pipewire.h>

enum {
    WIDTH = 70,
    HEIGHT = 46,
};

struct pair {
    struct rig *rig;
    vgb_side sending_side;
    vgb_side receiving_side;
    vgb_producer *producer;
    vgb_consumer *consumer;
};

/* A name that no earlier node had. It lasts until the next call. */
const char *new_node_name(void);

/* These fill in struct_size and a long time limit. A producer gets RGBA frames of WIDTH x HEIGHT by default. */
vgb_result try_producer(const struct rig *rig, vgb_pipewire_producer_desc desc, vgb_producer **out);
vgb_result try_consumer(const struct rig *rig, vgb_pipewire_consumer_desc desc, vgb_consumer **out);

/* Names the producer, and waits until it has its consumer. */
struct pair open_pair(struct rig *rig, vgb_pipewire_producer_desc producer, vgb_pipewire_consumer_desc consumer);
void close_pair(struct pair pair);

/* Publishes the pattern frame that has the frame's own number, and returns that number. */
uint64_t publish_pattern(const struct pair *pair, vgb_origin origin);

/* PipeWire loses frames while a link starts, so this publishes until a frame arrives, and uses up what arrives. */
void await_flow(const struct pair *pair);

/* Publishes one frame, and acquires that same frame. */
vgb_frame pass_frame(const struct pair *pair, vgb_origin origin);

/* Another process, which sends pattern frames under this name, or joins that node and never acquires a frame. It ends
 * at a nudge. In main, serve_as_peer says whether this process was such a peer. */
struct child start_peer(const char *name, bool sends);
bool serve_as_peer(int argc, char **argv);

/* Reads an image that side owns, without padding. */
void download_image(struct rig *rig, vgb_side side, vgb_image *image, uint8_t *pixels);

vgb_pipewire_status consumer_status(const vgb_consumer *consumer);
vgb_pipewire_status producer_status(const vgb_producer *producer);

#endif
