/* A real dma-buf, made outside Vulkan, with the test's own mapping of it. */
#ifndef TEST_UDMABUF_H
#define TEST_UDMABUF_H

#include <stddef.h>
#include <vgb/dma_buf.h>

#define FOURCC(text)                                                                                                   \
    ((uint32_t)(text)[0] | (uint32_t)(text)[1] << 8 | (uint32_t)(text)[2] << 16 | (uint32_t)(text)[3] << 24)

struct udmabuf {
    int fd;
    uint8_t *bytes;
    size_t size;
};

struct udmabuf udmabuf_create(size_t size);
void udmabuf_destroy(struct udmabuf buffer);

/* One linear plane. */
vgb_dma_buf udmabuf_image(struct udmabuf buffer, const char *fourcc, uint32_t width, uint32_t height, uint32_t offset,
                          uint32_t stride);

#endif
