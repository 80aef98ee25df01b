#include "stream/wire.h"

#include <stdbool.h>
#include <string.h>

static const struct {
    const char *name;
    size_t size;
    size_t fd_count;
} types[] = {
    [MESSAGE_HELLO] = {"HELLO", 16, 0},
    [MESSAGE_WELCOME] = {"WELCOME", 16, 0},
    [MESSAGE_REFUSAL] = {"REFUSAL", 16, 0},
    [MESSAGE_OPAQUE_IMAGE] = {"OPAQUE_IMAGE", 104, 1},
    [MESSAGE_DMA_BUF_IMAGE] = {"DMA_BUF_IMAGE", 64, 1},
    [MESSAGE_FRAME] = {"FRAME", 32, 0},
    [MESSAGE_RELEASE] = {"RELEASE", 8, 0},
    [MESSAGE_FORGET] = {"FORGET", 8, 0},
    [MESSAGE_VIDEO] = {"VIDEO", 32, 0},
};

_Static_assert(sizeof(struct message) == 104 && sizeof(struct wire_dma_buf_image) == 56 &&
                   sizeof(struct wire_frame) == 24,
               "the structs must have the protocol's layout");

size_t vgb__message_size(uint32_t type) {
    return type < COUNT_OF(types) ? types[type].size : 0;
}

static bool is_dimension(uint32_t value) {
    return value >= 1 && value <= WIRE_MAX_DIMENSION;
}

/* Imports check the rest of an image's description. */
static bool is_in_range(const struct message *m) {
    switch (m->type) {
    case MESSAGE_HELLO:
        return m->hello.lowest_version <= m->hello.highest_version;
    case MESSAGE_WELCOME:
        return m->welcome.version >= WIRE_IMAGE_VERSION && m->welcome.version <= WIRE_VIDEO_VERSION &&
               m->welcome.mode <= 1;
    case MESSAGE_OPAQUE_IMAGE:
        return is_dimension(m->opaque.width) && is_dimension(m->opaque.height) && is_dimension(m->opaque.depth) &&
               is_dimension(m->opaque.layers) && m->opaque.dedicated <= 1 && !m->opaque.reserved;
    case MESSAGE_DMA_BUF_IMAGE:
        return is_dimension(m->dma_buf.width) && is_dimension(m->dma_buf.height) && m->dma_buf.plane_count >= 1 &&
               m->dma_buf.plane_count <= COUNT_OF(m->dma_buf.offsets);
    case MESSAGE_VIDEO:
        return is_dimension(m->video.width) && is_dimension(m->video.height);
    case MESSAGE_FRAME:
        return m->frame.number && m->frame.origin <= 1 && !m->frame.reserved;
    default:
        return true;
    }
}

vgb_result vgb__parse_message(const void *bytes, size_t size, size_t fd_count, struct message *out) {
    *out = (struct message){0};
    if (size < sizeof out->type)
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a short message of %zu bytes", size);
    memcpy(&out->type, bytes, sizeof out->type);
    const size_t expected = vgb__message_size(out->type);
    if (!expected)
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a message of the unknown type %u", out->type);
    const char *const name = types[out->type].name;
    if (size != expected)
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent a%s %s, which must be %zu bytes",
                    size < expected ? " short" : "n oversized", name, expected);
    if (fd_count != types[out->type].fd_count)
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent %s with too %s fds", name,
                    fd_count < types[out->type].fd_count ? "few" : "many");
    memcpy(out, bytes, size);
    const bool has_subject = out->type <= MESSAGE_REFUSAL ? out->subject == WIRE_MAGIC : out->subject < WIRE_MAX_SLOTS;
    if (!has_subject || !is_in_range(out))
        return FAIL(VGB_ERROR_DISCONNECTED, "it sent %s with a field out of range", name);
    return VGB_OK;
}
