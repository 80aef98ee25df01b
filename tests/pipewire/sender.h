/* A sender that is written on libpipewire alone, so that its buffers can have any layout, and can lie about it. */
#ifndef TEST_PIPEWIRE_SENDER_H
#define TEST_PIPEWIRE_SENDER_H

#include "pair.h"

#include <spa/buffer/buffer.h>
#include <spa/param/video/raw.h>

/* Every buffer is one block, which starts with the bytes at frame_row(0, 0). The frames are WIDTH x HEIGHT. */
struct sender_plan {
    uint32_t format; /* SPA's */
    uint32_t claimed_size;
    uint32_t true_size; /* default: claimed_size */
    struct spa_chunk chunk;
    bool is_udmabuf;   /* a dma-buf that is called a memfd, as a camera's is */
    bool has_modifier; /* offers linear dma-bufs before memfds */
};

struct sender *start_sender(const char *name, struct sender_plan plan);
void stop_sender(struct sender *sender);

#endif
