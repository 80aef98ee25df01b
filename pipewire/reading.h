/* Where the pixels lie in a buffer that has arrived. Its sender is not trusted, and may change the buffer meanwhile. */
#ifndef VGB_PIPEWIRE_READING_H
#define VGB_PIPEWIRE_READING_H

#include "params.h"

#include <spa/buffer/buffer.h>

/* Fails with BAD_FD if the buffer does not describe a frame of the agreed shape. */
vgb_result describe_dma_buf(const struct spa_buffer *buffer, uint32_t data_count, const struct agreement *agreement,
                            vgb_dma_buf *out);

/* Copies a frame from shared memory into a staging buffer, with RGB frames as RGBA. Fails with BAD_FD if the memory is
 * too short. */
vgb_result read_frame(const struct spa_buffer *buffer, const struct shape *shape, uint8_t *staging);

#endif
