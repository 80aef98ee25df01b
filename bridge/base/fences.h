/* Sync files, and the implicit fences that the kernel keeps in a dma-buf. A sync file of -1 has signalled. */
#ifndef VGB_BASE_FENCES_H
#define VGB_BASE_FENCES_H

#include "base/error.h"

#include <stdbool.h>

/* Waits on the CPU for a sync file, or for the fences that a read or a write of a dma-buf must follow. */
vgb_result vgb__await_fences(int fd, bool is_write, uint32_t timeout_ms);

/* Adds the dma-buf's fences to *sync_file. Where the kernel cannot give them out, it waits for them on the CPU. */
vgb_result vgb__collect_fences(int dma_buf, bool is_write, uint32_t timeout_ms, int *sync_file);

/* Adds sync_file to the dma-buf's fences. Where the kernel cannot take it, it waits for it on the CPU. */
vgb_result vgb__attach_fence(int dma_buf, bool is_write, uint32_t timeout_ms, int sync_file);

#endif
