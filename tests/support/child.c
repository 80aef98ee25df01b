#include "child.h"

#include "fatal.h"
#include "stack.h"

#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MAX_FDS = 16,
    PATIENCE_MS = 60000
};

union control {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(MAX_FDS * sizeof(int))];
};

struct child start_child(const char *role, const void *orders, size_t size) {
    int ends[2];
    assert_int_equal(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends), 0);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], PARENT_SOCKET);
    char *const arguments[] = {"child", "--child", (char *)role, NULL};
    struct child child = {.socket = ends[0]};
    assert_int_equal(posix_spawn(&child.pid, "/proc/self/exe", &actions, NULL, arguments, environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (size)
        send_with_fds(child.socket, orders, size, NULL, 0);
    return child;
}

bool is_child(int argc, char **argv, const char *role, void *orders, size_t size) {
    if (argc != 3 || strcmp(argv[1], "--child") != 0 || strcmp(argv[2], role) != 0)
        return false;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* Outside a test, cmocka would otherwise exit without a word. */
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    if (size)
        assert_int_equal(receive_with_fds(PARENT_SOCKET, orders, size, NULL, 0), size);
    return true;
}

void finish_child(struct child child) {
    int status = -1;
    assert_int_equal(waitpid(child.pid, &status, 0), child.pid);
    close(child.socket);
    assert_int_equal(status, 0);
}

void kill_child(struct child child) {
    int status = 0;
    assert_int_equal(kill(child.pid, SIGKILL), 0);
    assert_int_equal(waitpid(child.pid, &status, 0), child.pid);
    close(child.socket);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

void stop_child(struct child child) {
    int status = 0;
    assert_int_equal(kill(child.pid, SIGSTOP), 0);
    assert_int_equal(waitpid(child.pid, &status, WUNTRACED), child.pid);
    assert_true(WIFSTOPPED(status));
}

void send_with_fds(int socket, const void *bytes, size_t size, const int *fds, size_t fd_count) {
    struct iovec part = {(void *)bytes, size};
    union control control = {.bytes = {0}};
    const struct msghdr message = {.msg_iov = &part,
                                   .msg_iovlen = 1,
                                   .msg_control = fd_count ? control.bytes : NULL,
                                   .msg_controllen = fd_count ? CMSG_SPACE(fd_count * sizeof(int)) : 0};
    control.header.cmsg_len = CMSG_LEN(fd_count * sizeof(int));
    control.header.cmsg_level = SOL_SOCKET;
    control.header.cmsg_type = SCM_RIGHTS;
    if (fd_count)
        memcpy(CMSG_DATA(&control.header), fds, fd_count * sizeof(int));
    assert_int_equal(sendmsg(socket, &message, MSG_NOSIGNAL), size);
}

size_t receive_with_fds(int socket, void *bytes, size_t size, int *fds, size_t fd_count) {
    struct iovec part = {bytes, size};
    union control control = {.bytes = {0}};
    struct msghdr message = {.msg_iov = &part,
                             .msg_iovlen = 1,
                             .msg_control = fd_count ? control.bytes : NULL,
                             .msg_controllen = fd_count ? sizeof control.bytes : 0};
    assert_int_equal(poll(&(struct pollfd){.fd = socket, .events = POLLIN}, 1, PATIENCE_MS), 1);
    const ssize_t received = recvmsg(socket, &message, MSG_CMSG_CLOEXEC);
    if (fd_count) {
        assert_int_equal(control.header.cmsg_len, CMSG_LEN(fd_count * sizeof(int)));
        memcpy(fds, CMSG_DATA(&control.header), fd_count * sizeof(int));
    }
    return received > 0 ? (size_t)received : 0;
}

void nudge(int socket) {
    send_with_fds(socket, "!", 1, NULL, 0);
}

void await_nudge(int socket) {
    char byte = 0;
    assert_int_equal(receive_with_fds(socket, &byte, 1, NULL, 0), 1);
}
