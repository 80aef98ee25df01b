/* Messages and fds over a SOCK_SEQPACKET socket. Nothing here blocks. */
#ifndef VGB_STREAM_SOCKET_H
#define VGB_STREAM_SOCKET_H

#include "stream/wire.h"

#include <stdbool.h>
#include <sys/socket.h>

#define SOCKET_TYPE (SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK)

/* fd is borrowed, or -1. A peer that has gone is no error here: what it sent before is still to be read. */
vgb_result vgb__send_message(int socket, const struct message *message, int fd);

enum reception {
    RECEIVED,
    NOTHING_YET,
    HUNG_UP,
    BROKEN /* with the reason recorded */
};

/* *fd is the caller's, or -1. */
enum reception vgb__receive_message(int socket, struct message *message, int *fd);

vgb_result vgb__check_same_user(int socket);

#endif
