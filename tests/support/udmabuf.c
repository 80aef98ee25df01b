#include "udmabuf.h"

#include "stack.h"

#include <fcntl.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

struct udmabuf udmabuf_create(size_t size) {
    const int memory = memfd_create("test", MFD_ALLOW_SEALING | MFD_CLOEXEC);
    const int device = open("/dev/udmabuf", O_RDWR | O_CLOEXEC);
    assert_true(memory >= 0 && device >= 0);
    assert_int_equal(ftruncate(memory, (off_t)size), 0);
    assert_int_equal(fcntl(memory, F_ADD_SEALS, F_SEAL_SHRINK), 0);
    const struct udmabuf_create request = {.memfd = (uint32_t)memory, .flags = UDMABUF_FLAGS_CLOEXEC, .size = size};
    const struct udmabuf buffer = {ioctl(device, UDMABUF_CREATE, &request),
                                   mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0), size};
    close(memory);
    close(device);
    assert_true(buffer.fd >= 0 && buffer.bytes != MAP_FAILED);
    return buffer;
}

void udmabuf_destroy(struct udmabuf buffer) {
    munmap(buffer.bytes, buffer.size);
    assert_int_equal(close(buffer.fd), 0);
}

vgb_dma_buf udmabuf_image(struct udmabuf buffer, const char *fourcc, uint32_t width, uint32_t height, uint32_t offset,
                          uint32_t stride) {
    return (vgb_dma_buf){.struct_size = sizeof(vgb_dma_buf),
                         .fourcc = FOURCC(fourcc),
                         .width = width,
                         .height = height,
                         .plane_count = 1,
                         .planes = {{buffer.fd, offset, stride}}};
}
