#include "base/fd.h"

#include "base/fd_limit.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/kcmp.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

enum {
    MEMORY_DEVICES_MAJOR = 1 /* /dev/null and its kin */
};

struct proc_path {
    char chars[40];
};

static struct proc_path path_of(int fd) {
    struct proc_path path;
    (void)snprintf(path.chars, sizeof path.chars, "/proc/thread-self/fd/%d", fd);
    return path;
}

static bool is_shared_memory(int fd, const struct stat *status) {
    return S_ISREG(status->st_mode) && status->st_nlink == 0 && fcntl(fd, F_GET_SEALS) >= 0;
}

static void classify_anonymous(int fd, struct fd_facts *facts) {
    char target[64] = {0};
    if (readlink(path_of(fd).chars, target, sizeof target - 1) < 0)
        return;
    if (strstr(target, "sync_file")) {
        facts->kind = FD_SYNC_FILE;
        facts->noun = "a sync file";
    } else if (strstr(target, "syncobj_file")) {
        facts->kind = FD_SYNCOBJ;
        facts->noun = "a DRM sync object";
    }
}

vgb_result vgb__fd_inspect(int fd, struct fd_facts *facts) {
    struct stat status;
    struct statfs file_system;
    if (fd < 0 || fstat(fd, &status) != 0 || fstatfs(fd, &file_system) != 0)
        return FAIL(VGB_ERROR_BAD_FD, "fd %d is not open", fd);
    *facts = (struct fd_facts){.noun = "some other kind of file", .device = status.st_dev, .inode = status.st_ino};

    if (file_system.f_type == DMA_BUF_MAGIC) {
        const off_t end = lseek(fd, 0, SEEK_END);
        facts->kind = FD_DMA_BUF;
        facts->noun = "a dma-buf";
        facts->has_size = end >= 0;
        facts->size = (uint64_t)end;
    } else if (file_system.f_type == ANON_INODE_FS_MAGIC) {
        classify_anonymous(fd, facts);
    } else if (is_shared_memory(fd, &status)) {
        facts->kind = FD_SHARED_MEMORY;
        facts->noun = "shared memory";
        facts->has_size = true;
        facts->size = (uint64_t)status.st_size;
    } else if (S_ISCHR(status.st_mode)) {
        facts->kind = major(status.st_rdev) == MEMORY_DEVICES_MAJOR || isatty(fd) ? FD_OTHER : FD_DEVICE;
        facts->noun = "a character device";
    } else if (S_ISREG(status.st_mode)) {
        facts->noun = "an ordinary file";
    } else if (S_ISFIFO(status.st_mode)) {
        facts->noun = "a pipe";
    } else if (S_ISSOCK(status.st_mode)) {
        facts->noun = "a socket";
    }
    return VGB_OK;
}

vgb_result vgb__fd_inspect_plane(int fd, uint32_t index, struct fd_facts *facts) {
    TRY(vgb__fd_inspect(fd, facts));
    if (facts->kind != FD_DMA_BUF || !facts->has_size)
        return FAIL(VGB_ERROR_BAD_FD, "planes[%u].fd, %d, is %s, and no dma-buf", index, fd, facts->noun);
    return VGB_OK;
}

vgb_result vgb__fd_duplicate(int fd, int *out) {
    *out = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    return *out < 0 ? vgb__fail_errno("duplicating an fd") : VGB_OK;
}

vgb_result vgb__fd_duplicate_memory(int fd, int *out) {
    struct stat status;
    if (fstat(fd, &status) == 0 && is_shared_memory(fd, &status)) {
        const int mode = fcntl(fd, F_GETFL);
        *out = mode < 0 ? -1 : open(path_of(fd).chars, (mode & O_ACCMODE) | O_CLOEXEC);
        if (*out >= 0)
            return VGB_OK;
    }
    return vgb__fd_duplicate(fd, out);
}

vgb_result vgb__fd_adopt(int *fd) {
    if (*fd < 0)
        return vgb__blame_fd_limit(FAIL(VGB_ERROR_DRIVER, "the driver exported no fd"));
    if (fcntl(*fd, F_SETFD, FD_CLOEXEC) == 0)
        return VGB_OK;
    const vgb_result result = vgb__fail_errno("setting close-on-exec");
    vgb__fd_close(fd);
    return result;
}

/* Sandboxes often refuse kcmp. Only duplicates share their status flags, and O_APPEND means nothing to a GPU's fd. */
static bool are_duplicates(int a, int b) {
    const long order = syscall(SYS_kcmp, gettid(), gettid(), KCMP_FILE, a, b);
    if (order >= 0)
        return order == 0;
    const int flags = fcntl(b, F_GETFL);
    if (flags < 0 || fcntl(a, F_GETFL) != flags || fcntl(b, F_SETFL, flags ^ O_APPEND) != 0)
        return false;
    const bool has_followed = fcntl(a, F_GETFL) != flags;
    (void)fcntl(b, F_SETFL, flags);
    return has_followed;
}

/* Shared memory was opened anew, but has an inode of its own. All sync files have one inode, as do all NVIDIA's fds. */
void vgb__fd_close_refused(int duplicate, int original) {
    struct stat ours;
    struct stat theirs;
    if (fstat(duplicate, &ours) == 0 && fstat(original, &theirs) == 0 && ours.st_dev == theirs.st_dev &&
        ours.st_ino == theirs.st_ino && (is_shared_memory(original, &theirs) || are_duplicates(duplicate, original)))
        close(duplicate);
}

void vgb__fd_close(int *fd) {
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

int vgb__ioctl(int fd, unsigned long request, void *argument) {
    int status = 0;
    do
        status = ioctl(fd, request, argument);
    while (status < 0 && (errno == EINTR || errno == EAGAIN));
    return status;
}
