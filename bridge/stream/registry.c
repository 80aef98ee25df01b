#include "stream/registry.h"

#include "base/fd.h"
#include "stream/socket.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    BACKLOG = 64,
    CLAIM_ATTEMPTS = 8
};

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

static vgb_result check_name(const char *name) {
    const size_t length = strnlen(name, VGB_MAX_STREAM_NAME + 1);
    if (length == 0 || length > VGB_MAX_STREAM_NAME)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "a stream's name must be 1 to %d bytes", VGB_MAX_STREAM_NAME);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)name[i] < ' ' || name[i] == 0x7f)
            return FAIL(VGB_ERROR_INVALID_ARGUMENT, "the stream's name has a control character at byte %zu", i);
    return VGB_OK;
}

static struct file_name encode(const char *name, const char *suffix) {
    struct file_name file = {0};
    const size_t bits = strlen(name) * 8;
    size_t used = 0;
    for (size_t bit = 0; bit < bits; bit += 6) {
        const unsigned char *const pair = (const unsigned char *)name + bit / 8;
        file.chars[used++] = alphabet[(pair[0] << 8 | pair[1]) >> (10 - bit % 8) & 63];
    }
    memcpy(file.chars + used, suffix, strlen(suffix) + 1);
    return file;
}

static bool decode_lock_name(const char *file, char name[VGB_MAX_STREAM_NAME + 1]) {
    const size_t length = strspn(file, alphabet);
    if (length > LONGEST_ENCODING)
        return false;
    uint32_t pending = 0;
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        pending = pending << 6 | (uint32_t)(strchr(alphabet, file[i]) - alphabet);
        if (i % 4)
            name[used++] = (char)(pending >> (6 - i % 4 * 2) & 0xff);
    }
    name[used] = '\0';
    return check_name(name) == VGB_OK && strcmp(encode(name, ".lock").chars, file) == 0;
}

static vgb_result open_directory(int *out) {
    const char *const runtime = secure_getenv("XDG_RUNTIME_DIR");
    char path[PATH_MAX];
    const int length = runtime && runtime[0] == '/' ? snprintf(path, sizeof path, "%s/vgb", runtime)
                                                    : snprintf(path, sizeof path, "/tmp/vgb-%u", geteuid());
    if ((size_t)length >= sizeof path)
        return FAIL(VGB_ERROR_INVALID_ARGUMENT, "XDG_RUNTIME_DIR is too long");
    struct stat status;
    if ((mkdir(path, S_IRWXU) != 0 && errno != EEXIST) ||
        (*out = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)) < 0 || fstat(*out, &status) != 0) {
        const vgb_result result = vgb__fail_errno("opening it");
        return FAIL(result, "streams live in %.1024s, but %.200s; check XDG_RUNTIME_DIR", path, vgb_last_error());
    }
    if (status.st_uid != geteuid() || (status.st_mode & (S_IRWXG | S_IRWXO)))
        return FAIL(VGB_ERROR_UNSUPPORTED, "%.1024s is another user's, or open to others; it must have mode 700", path);
    return VGB_OK;
}

/* Through the directory's fd, since its path may not fit in a socket address. */
static struct sockaddr_un address_of(int directory, const struct file_name *file) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%u/%.84s", (unsigned)directory % 100000000,
                   file->chars);
    return address;
}

static bool is_still_named(int directory, const struct file_name *file, int fd) {
    struct stat named;
    struct stat held;
    return fstatat(directory, file->chars, &named, AT_SYMLINK_NOFOLLOW) == 0 && fstat(fd, &held) == 0 &&
           named.st_ino == held.st_ino;
}

/* The kernel drops the lock when its holder dies, so whoever gets it may take over what is left. */
static vgb_result take_lock(struct claim *claim, const char *name) {
    for (int attempt = 0; attempt < CLAIM_ATTEMPTS; attempt++) {
        struct flock lock = {.l_type = F_WRLCK};
        int fd = openat(claim->directory, claim->lock_name.chars, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
                        S_IRUSR | S_IWUSR);
        if (fd < 0)
            return vgb__fail_errno("creating the stream's lock");
        if (fcntl(fd, F_OFD_SETLK, &lock) != 0) {
            const vgb_result result = errno == EAGAIN || errno == EACCES
                                          ? FAIL(VGB_ERROR_IN_USE, "a living producer has the name '%s'", name)
                                          : vgb__fail_errno("locking the stream's name");
            vgb__fd_close(&fd);
            return result;
        }
        /* A producer that was leaving may have removed the file since we opened it. */
        if (is_still_named(claim->directory, &claim->lock_name, fd)) {
            claim->lock = fd;
            return VGB_OK;
        }
        vgb__fd_close(&fd);
    }
    return FAIL(VGB_ERROR_IN_USE, "other producers keep taking the name '%s'", name);
}

vgb_result vgb__claim_name(struct claim *claim, const char *name) {
    TRY(check_name(name));
    claim->socket_name = encode(name, "");
    claim->lock_name = encode(name, ".lock");
    TRY(open_directory(&claim->directory));
    TRY(take_lock(claim, name));
    (void)unlinkat(claim->directory, claim->socket_name.chars, 0);
    const struct sockaddr_un address = address_of(claim->directory, &claim->socket_name);
    claim->listener = socket(AF_UNIX, SOCKET_TYPE, 0);
    /* The file takes its mode from the socket. */
    if (claim->listener < 0 || fchmod(claim->listener, S_IRUSR | S_IWUSR) != 0 ||
        bind(claim->listener, (const struct sockaddr *)&address, sizeof address) != 0 ||
        listen(claim->listener, BACKLOG) != 0)
        return vgb__fail_errno("creating the stream's socket");
    return VGB_OK;
}

void vgb__give_up_name(struct claim *claim) {
    if (claim->lock >= 0) {
        (void)unlinkat(claim->directory, claim->socket_name.chars, 0);
        (void)unlinkat(claim->directory, claim->lock_name.chars, 0);
    }
    vgb__fd_close(&claim->listener);
    vgb__fd_close(&claim->lock);
    vgb__fd_close(&claim->directory);
}

static vgb_result connect_in(int directory, const char *name, int *out) {
    const struct file_name file = encode(name, "");
    const struct sockaddr_un address = address_of(directory, &file);
    *out = socket(AF_UNIX, SOCKET_TYPE, 0);
    if (*out >= 0 && connect(*out, (const struct sockaddr *)&address, sizeof address) == 0)
        return vgb__check_same_user(*out);
    if (errno == ENOENT || errno == ECONNREFUSED)
        return FAIL(VGB_ERROR_NOT_FOUND, "no stream is called '%s'", name);
    if (errno == EAGAIN)
        return FAIL(VGB_ERROR_TIMEOUT, "the producer of '%s' is not answering", name);
    return vgb__fail_errno("connecting to the stream");
}

vgb_result vgb__connect_to_name(const char *name, int *socket) {
    TRY(check_name(name));
    int directory = -1;
    vgb_result result = open_directory(&directory);
    if (result == VGB_OK)
        result = connect_in(directory, name, socket);
    vgb__fd_close(&directory);
    return result;
}

static vgb_result check_locked(int directory, const char *file, bool *is_locked) {
    struct flock lock = {.l_type = F_WRLCK};
    int fd = openat(directory, file, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    const bool is_known = fd >= 0 ? fcntl(fd, F_OFD_GETLK, &lock) == 0 : errno == ENOENT || errno == ELOOP;
    const vgb_result result = is_known ? VGB_OK : vgb__fail_errno("examining a stream's lock");
    *is_locked = is_known && fd >= 0 && lock.l_type != F_UNLCK;
    vgb__fd_close(&fd);
    return result;
}

vgb_result vgb_stream_list(void (*visit)(void *user, const char *name), void *user) {
    REQUIRE(visit);
    int directory = -1;
    vgb_result result = open_directory(&directory);
    DIR *const entries = result == VGB_OK ? fdopendir(directory) : NULL;
    if (!entries) {
        result = result == VGB_OK ? vgb__fail_errno("listing streams") : result;
        vgb__fd_close(&directory);
        return result;
    }
    for (const struct dirent *entry = readdir(entries); entry && result == VGB_OK; entry = readdir(entries)) {
        char name[VGB_MAX_STREAM_NAME + 1] = {0};
        bool is_locked = false;
        if (decode_lock_name(entry->d_name, name))
            result = check_locked(directory, entry->d_name, &is_locked);
        if (is_locked)
            visit(user, name);
    }
    closedir(entries);
    return result;
}
