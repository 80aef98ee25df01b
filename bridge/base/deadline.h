/* The clock, and waiting for fds until a time on it. */
#ifndef VGB_BASE_DEADLINE_H
#define VGB_BASE_DEADLINE_H

#include <poll.h>
#include <stdbool.h>
#include <stdint.h>

uint64_t vgb__now_ns(void);

/* Polls through interruptions, and says whether an fd is ready. */
bool vgb__poll_until(struct pollfd *fds, nfds_t count, uint64_t deadline_ns);

static inline uint64_t deadline_after(uint32_t milliseconds) {
    return vgb__now_ns() + milliseconds * UINT64_C(1000000);
}

#endif
