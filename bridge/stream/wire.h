/* The messages of docs/protocol.md. Their bytes are a promise to other releases. */
#ifndef VGB_STREAM_WIRE_H
#define VGB_STREAM_WIRE_H

#include "base/error.h"

enum {
    WIRE_MAGIC = 0x53424756, /* "VGBS" */
    WIRE_IMAGE_VERSION = 1,  /* that a stream of images speaks */
    WIRE_VIDEO_VERSION = 2,
    WIRE_MAX_SLOTS = 64,
    WIRE_MAX_DIMENSION = 65536,
};

enum message_type {
    MESSAGE_HELLO = 1,
    MESSAGE_WELCOME = 2,
    MESSAGE_REFUSAL = 3,
    MESSAGE_OPAQUE_IMAGE = 4,
    MESSAGE_DMA_BUF_IMAGE = 5,
    MESSAGE_FRAME = 6,
    MESSAGE_RELEASE = 7,
    MESSAGE_FORGET = 8,
    MESSAGE_VIDEO = 9,
};

enum refusal {
    REFUSAL_FULL = 1,
    REFUSAL_VERSION = 2
};

struct wire_opaque_image {
    uint64_t allocation_size;
    uint8_t device_uuid[16];
    uint8_t driver_uuid[16];
    uint32_t memory_type, dedicated, usage, create_flags;
    uint32_t type, format, width, height, depth, layers, mip_levels, samples, tiling, reserved;
};

struct wire_dma_buf_image {
    uint64_t modifier;
    uint32_t fourcc, width, height, plane_count;
    uint32_t offsets[4];
    uint32_t strides[4];
};

struct wire_video {
    uint32_t format, width, height, matrix, range, siting;
};

struct wire_frame {
    uint64_t number;
    uint64_t timestamp_ns;
    uint32_t origin, reserved;
};

struct message {
    uint32_t type;
    uint32_t subject; /* WIRE_MAGIC in the handshake, and a slot after it */
    union {
        struct {
            uint32_t lowest_version, highest_version;
        } hello;
        struct {
            uint32_t version, mode;
        } welcome;
        struct {
            uint32_t version, reason;
        } refusal;
        struct wire_opaque_image opaque;
        struct wire_dma_buf_image dma_buf;
        struct wire_video video;
        struct wire_frame frame;
    };
};

size_t vgb__message_size(uint32_t type);

/* Accepts only a whole, known message whose fields are in range and which came with as many fds as its type has. */
vgb_result vgb__parse_message(const void *bytes, size_t size, size_t fd_count, struct message *out);

#endif
