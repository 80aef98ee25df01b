#include "sync_files.h"

#include "caller.h"
#include "clock.h"
#include "files.h"
#include "objects.h"
#include "report.h"
#include "xe.h"

#include <errno.h>
#include <linux/dma-buf.h>
#include <linux/sync_file.h>

int create_sync_file(event_id fence) {
    trace("makes a sync file of #%u", fence);
    return fence ? open_for_user((struct file){FILE_SYNC_FILE, fence}, 0, true) : -EINVAL;
}

static int give_sync_file(event_id fence, __s32 *out) {
    const int fd = create_sync_file(fence);
    if (fd < 0)
        return fd;
    *out = fd;
    return 0;
}

static int describe(event_id fence, struct sync_file_info *info) {
    info->status = observe(fence, false);
    if (info->num_fences)
        *(struct sync_fence_info *)(uintptr_t)info->sync_fence_info = (struct sync_fence_info){.status = info->status};
    info->num_fences = 1;
    return 0;
}

int sync_file_ioctl(event_id fence, unsigned request, void *argument) {
    if (request == SYNC_IOC_FILE_INFO)
        return describe(fence, argument);
    if (request != SYNC_IOC_MERGE)
        return -ENOTTY;
    struct sync_merge_data *const merge = argument;
    const struct file other = identify_fd(merge->fd2);
    return other.kind == FILE_SYNC_FILE ? give_sync_file(join_events(fence, other.id), &merge->fence) : -ENOENT;
}

static int export_fences(const struct buffer *buffer, struct dma_buf_export_sync_file *request) {
    const event_id fence = request->flags & DMA_BUF_SYNC_WRITE ? buffer->uses : buffer->writes;
    return give_sync_file(fence && calling_side == SIM_NEITHER ? fence : SIGNALLED, &request->fd);
}

static int import_fence(struct object *object, const struct dma_buf_import_sync_file *request) {
    struct buffer *const buffer = &object->buffer;
    const event_id fence = identify_fd(request->fd).id;
    if (calling_side != SIM_NEITHER) {
        xe_note_fence_in_dma_buf(object->id, fence);
        return 0;
    }
    buffer->uses = join_events(buffer->uses, fence);
    if (request->flags & DMA_BUF_SYNC_WRITE)
        buffer->writes = join_events(buffer->writes, fence);
    return 0;
}

/* A dma-buf keeps only the fences that a program adds itself, and shows them to no driver. So nothing can lean on a
 * driver's implicit sync. */
int dma_buf_ioctl(uint32_t buffer, unsigned request, void *argument) {
    switch (request) {
    case DMA_BUF_IOCTL_EXPORT_SYNC_FILE:
        return export_fences(&object_at(buffer)->buffer, argument);
    case DMA_BUF_IOCTL_IMPORT_SYNC_FILE:
        return import_fence(object_at(buffer), argument);
    case DMA_BUF_IOCTL_SYNC:
        return 0;
    default:
        return -ENOTTY;
    }
}
