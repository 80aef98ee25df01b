/* Running a command from inside somebody else's program. */
#ifndef LAUNCHER_COMMAND_H
#define LAUNCHER_COMMAND_H

#include <stddef.h>

/* Waits for the command, and gives what it wrote to stdout, or NULL if it wrote nothing or failed. The caller frees the
 * result. The program gets no SIGCHLD, and its own wait does not see the command. */
void *read_output_of(const char *const *command, size_t *size);

#endif
