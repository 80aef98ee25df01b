/* The parameters with which two nodes agree on a format and on buffers, in PipeWire's encoding. */
#ifndef VGB_PIPEWIRE_PARAMS_H
#define VGB_PIPEWIRE_PARAMS_H

#include "formats.h"

#include <spa/pod/builder.h>

/* Explicit sync came with PipeWire 1.2, and this library may be built with older headers than it runs with. */
enum {
    DATA_SYNCOBJ = 5,
    META_SYNC_TIMELINE = 9,
    BUFFERS_META_TYPE = 7,
    SYNCOBJS_PER_BUFFER = 2, /* for the acquire point and the release point, after the planes */
};

struct sync_points {
    uint32_t flags;
    uint32_t padding;
    uint64_t acquire;
    uint64_t release;
};

enum {
    MAX_MODIFIERS = 32
};

struct modifiers {
    uint64_t at[MAX_MODIFIERS];
    uint32_t count;
};

bool has_modifier(const struct modifiers *modifiers, uint64_t modifier);

/* A list for pw_stream_update_params. There is room for each format with and without modifiers, and for one more. */
struct params {
    struct spa_pod_builder builder;
    const struct spa_pod *at[2 * FORMAT_COUNT + 1];
    uint32_t count;
    uint64_t storage[1024];
};

void init_params(struct params *params);

/* A shape without a size offers every size. With modifiers it offers dma-bufs, and is_chosen settles on the first. */
void add_format(struct params *params, const struct shape *shape, const struct modifiers *modifiers, bool is_chosen);

/* A plane_count of 0 leaves the buffers' layout to the sender. */
void add_buffers(struct params *params, bool is_dma_buf, bool has_syncobjs, uint32_t plane_count,
                 const struct planes *planes);

/* What the daemon has found that both nodes take. */
struct agreement {
    struct shape shape;         /* without a format if there is no agreement */
    struct modifiers modifiers; /* none for memfds */
    bool is_modifier_open;      /* the sender has yet to choose */
};

/* assumed stands in for what the format does not say about YUV colours. */
vgb_result parse_format(const struct spa_pod *pod, vgb_yuv_color assumed, struct agreement *out);

#endif
