/* Other processes for a test: this same program, started afresh, since drivers do not survive a fork. */
#ifndef TEST_CHILD_H
#define TEST_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum {
    PARENT_SOCKET = 100
};

struct child {
    pid_t pid;
    int socket; /* the other end is the child's PARENT_SOCKET */
};

/* The child's main gets "--child" and role, and first receives the size bytes at orders. */
struct child start_child(const char *role, const void *orders, size_t size);

/* In main: whether this process is a child with this role; if so, it receives its orders. */
bool is_child(int argc, char **argv, const char *role, void *orders, size_t size);

/* Waits, and fails the test unless the child exits with 0. */
void finish_child(struct child child);

/* These return once the signal has taken effect. */
void kill_child(struct child child);
void stop_child(struct child child);

void send_with_fds(int socket, const void *bytes, size_t size, const int *fds, size_t fd_count);

/* Returns the size received, within a minute. */
size_t receive_with_fds(int socket, void *bytes, size_t size, int *fds, size_t fd_count);

/* A message with no content, for taking turns. */
void nudge(int socket);
void await_nudge(int socket);

#endif
