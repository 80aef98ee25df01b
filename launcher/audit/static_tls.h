/* With an audit library, glibc sizes each thread's static TLS before it has seen the program's libraries. A library
 * that needs much of that memory, such as jemalloc, would then keep the program from starting. */
#ifndef LAUNCHER_STATIC_TLS_H
#define LAUNCHER_STATIC_TLS_H

#include <link.h>

/* Call it for each library that is loaded before the program starts. If the room does not suffice, it starts the
 * process again with more room. None of the program's code has run by then. */
void make_room_for_tls(const struct link_map *library);

#endif
