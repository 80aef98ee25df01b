#include "reading.h"

#include "errors.h"

#include <errno.h>
#include <inttypes.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

struct place {
    const struct spa_data *data;
    uint64_t offset;
    uint64_t stride;
    uint64_t end; /* of the bytes that the sender says are valid */
};

/* A plane that has no block of its own follows the plane before it, as V4L2 and GStreamer lay them out. */
static struct place follow(const struct place *before, const struct planes *planes, uint32_t index) {
    const uint64_t rows_before = index == 1 ? 2 * (uint64_t)planes->at[1].height : planes->at[1].height;
    struct place place = *before;
    place.offset += before->stride * rows_before;
    if (planes->count == 3 && index == 1) {
        /* GStreamer pads the two chroma planes' rows to 4 bytes, and V4L2 does not. The frame's size tells which. */
        const uint64_t padded = (before->stride / 2 + 3) / 4 * 4;
        place.stride = place.offset + padded * rows_before <= place.end ? padded : before->stride / 2;
    }
    return place;
}

static vgb_result find_planes(const struct spa_buffer *buffer, uint32_t data_count, const struct planes *planes,
                              struct place places[VGB_MAX_PLANES]) {
    for (uint32_t i = 0; i < VGB_MAX_PLANES && (i < data_count || i < planes->count); i++) {
        if (i >= data_count) {
            places[i] = follow(&places[i - 1], planes, i);
            continue;
        }
        const struct spa_chunk chunk = *(volatile const struct spa_chunk *)buffer->datas[i].chunk;
        if (chunk.stride < 0)
            return FAIL(VGB_ERROR_BAD_FD, "plane %u has the negative stride %d", i, chunk.stride);
        places[i] = (struct place){&buffer->datas[i], chunk.offset, (uint64_t)chunk.stride,
                                   (uint64_t)chunk.offset + chunk.size};
        if (!chunk.stride && i < planes->count)
            places[i].stride = planes->at[i].padded_row_size;
    }
    return VGB_OK;
}

vgb_result describe_dma_buf(const struct spa_buffer *buffer, uint32_t data_count, const struct agreement *agreement,
                            vgb_dma_buf *out) {
    const struct shape *const shape = &agreement->shape;
    const struct planes planes = planes_of(shape);
    struct place places[VGB_MAX_PLANES] = {0};
    TRY(find_planes(buffer, data_count, &planes, places));
    *out = (vgb_dma_buf){.struct_size = sizeof *out,
                         .fourcc = shape->format->fourcc,
                         .modifier = agreement->modifiers.at[0],
                         .width = shape->width,
                         .height = shape->height,
                         .color = shape->color};
    for (const struct place *place = places; place < places + VGB_MAX_PLANES && place->data; place++) {
        if (place->offset > UINT32_MAX)
            return FAIL(VGB_ERROR_BAD_FD, "plane %u starts past the end of any dma-buf", out->plane_count);
        out->planes[out->plane_count++] =
            (vgb_plane){(int32_t)place->data->fd, (uint32_t)place->offset, (uint32_t)place->stride};
    }
    return VGB_OK;
}

static void copy_rows(const uint8_t *source, uint64_t stride, const struct plane *plane, uint8_t *target) {
    for (size_t y = 0; y < plane->height; y++)
        memcpy(target + y * plane->row_size, source + y * stride, plane->row_size);
}

/* A camera's "memfd" is a dma-buf. It cannot be read like a file, and it cannot shrink. */
static bool read_mapped(int fd, uint64_t start, uint64_t end, uint64_t stride, const struct plane *plane,
                        uint8_t *target) {
    const off_t size = lseek(fd, 0, SEEK_END);
    uint8_t *const bytes = size < (off_t)end ? MAP_FAILED : mmap(NULL, (size_t)end, PROT_READ, MAP_SHARED, fd, 0);
    if (bytes == MAP_FAILED)
        return false;
    (void)ioctl(fd, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ});
    copy_rows(bytes + start, stride, plane, target);
    (void)ioctl(fd, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ});
    munmap(bytes, (size_t)end);
    return true;
}

/* A mapping would raise SIGBUS if the sender shortened the file. */
static bool read_file(int fd, uint64_t start, uint64_t stride, const struct plane *plane, uint8_t *target) {
    const size_t rows = stride == plane->row_size ? plane->height : 1;
    const size_t size = rows * plane->row_size;
    for (size_t y = 0; y < plane->height; y += rows)
        if (pread(fd, target + y * plane->row_size, size, (off_t)(start + y * stride)) != (ssize_t)size)
            return false;
    return true;
}

static vgb_result read_plane(const struct place *place, const struct plane *plane, uint8_t *target) {
    const struct spa_data *const data = place->data;
    const uint64_t end = place->offset + place->stride * (plane->height - 1) + plane->row_size;
    const uint64_t limit = SPA_MIN(place->end, (uint64_t)data->maxsize);
    if (place->stride < plane->row_size || end > limit)
        return FAIL(VGB_ERROR_BAD_FD,
                    "%u rows of %u bytes, with stride %" PRIu64 " from offset %" PRIu64
                    ", do not fit in the buffer's %" PRIu64 " bytes",
                    plane->height, plane->row_size, place->stride, place->offset, limit);
    if (data->type == SPA_DATA_MemPtr && data->data) {
        copy_rows((const uint8_t *)data->data + place->offset, place->stride, plane, target);
        return VGB_OK;
    }
    const int fd = (int)data->fd;
    const uint64_t start = data->mapoffset + place->offset;
    errno = 0;
    if (read_file(fd, start, place->stride, plane, target) ||
        (errno && read_mapped(fd, start, data->mapoffset + end, place->stride, plane, target)))
        return VGB_OK;
    return FAIL(VGB_ERROR_BAD_FD, "the buffer cannot be read, or is shorter than the %u bytes that it claims",
                data->maxsize);
}

vgb_result read_frame(const struct spa_buffer *buffer, const struct shape *shape, uint8_t *staging) {
    const struct planes planes = planes_of(shape);
    struct place places[VGB_MAX_PLANES] = {0};
    TRY(find_planes(buffer, buffer->n_datas, &planes, places));
    for (uint32_t i = 0; i < planes.count && places[i].data; i++)
        TRY(read_plane(&places[i], &planes.at[i], staging + planes.at[i].offset));
    if (!is_video(shape->format))
        convert_row(staging, planes.size, shape->format->vulkan != formats[0].vulkan, shape->format->is_opaque);
    return VGB_OK;
}
