#include "base/fd_limit.h"

#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/resource.h>

/* A step that runs out closes the few that it had opened before it fails. */
enum {
    FEW_FDS = 4
};

#define OUT_OF_FDS "out of fds"
#define ADVICE " at the limit of %d; close some, or raise ulimit -n"

/* The process's limit if few fds are left under it, or else 0. It opens none, since another thread may need the last.
 */
static int limit_if_near(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur > INT_MAX)
        return 0;
    int unused = 0;
    for (int fd = (int)limit.rlim_cur - 1; fd >= 0 && unused < FEW_FDS; fd--) {
        struct pollfd probe = {.fd = fd};
        unused += poll(&probe, 1, 0) > 0 && probe.revents == POLLNVAL;
    }
    return unused < FEW_FDS ? (int)limit.rlim_cur : 0;
}

bool vgb__is_near_fd_limit(void) {
    return limit_if_near() > 0;
}

vgb_result vgb__require_spare_fds(void) {
    const int limit = limit_if_near();
    return limit ? FAIL(VGB_ERROR_OUT_OF_MEMORY, OUT_OF_FDS ADVICE, limit) : VGB_OK;
}

vgb_result vgb__blame_fd_limit(vgb_result result) {
    const bool may_be_symptom = result == VGB_ERROR_UNSUPPORTED || result == VGB_ERROR_BAD_FD ||
                                result == VGB_ERROR_DRIVER || result == VGB_ERROR_OUT_OF_MEMORY ||
                                result == VGB_ERROR_NO_DEVICE;
    if (!may_be_symptom || strncmp(vgb_last_error(), OUT_OF_FDS, strlen(OUT_OF_FDS)) == 0)
        return result;
    const int limit = limit_if_near();
    return limit ? FAIL(VGB_ERROR_OUT_OF_MEMORY, OUT_OF_FDS ADVICE " (%s)", limit, vgb_last_error()) : result;
}
