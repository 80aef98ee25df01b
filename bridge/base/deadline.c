#include "base/deadline.h"

#include <time.h>

uint64_t vgb__now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

bool vgb__poll_until(struct pollfd *fds, nfds_t count, uint64_t deadline_ns) {
    for (uint64_t now = vgb__now_ns(); now < deadline_ns; now = vgb__now_ns()) {
        const uint64_t left = deadline_ns - now;
        const struct timespec timeout = {(time_t)(left / 1000000000), (long)(left % 1000000000)};
        if (ppoll(fds, count, &timeout, NULL) > 0)
            return true;
    }
    return false;
}
