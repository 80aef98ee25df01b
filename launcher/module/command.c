#include "command.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Unlike fork, this runs none of the program's fork handlers, and the child's end raises this signal, or none for 0.
 * The child may make only system calls. */
static pid_t split(int signal) {
    return (pid_t)syscall(SYS_clone, signal, 0, 0, 0, 0);
}

static bool succeeds(pid_t child) {
    int status = -1;
    while (child > 0 && waitpid(child, &status, __WALL) < 0 && errno == EINTR)
        continue;
    return status == 0;
}

/* A process that calls exec always ends with SIGCHLD, so a process in between takes that signal. */
__attribute__((noreturn)) static void run_and_end(const char *const *command, int output) {
    sigaction(SIGCHLD, &(const struct sigaction){.sa_handler = SIG_DFL}, NULL);
    const pid_t child = split(SIGCHLD);
    if (child == 0) {
        sigset_t none;
        sigemptyset(&none);
        dup2(output, STDOUT_FILENO);
        sigprocmask(SIG_SETMASK, &none, NULL);
        execv(command[0], (char *const *)(uintptr_t)command);
    }
    syscall(SYS_exit_group, !succeeds(child));
    __builtin_unreachable();
}

static bool run(const char *const *command, int output) {
    sigset_t all;
    sigset_t before;
    /* The program's signal handlers must not run in the child. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t child = split(0);
    if (child == 0)
        run_and_end(command, output);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return succeeds(child);
}

void *read_output_of(const char *const *command, size_t *size) {
    struct stat file;
    void *bytes = NULL;
    const int output = command[0] ? memfd_create("output", MFD_CLOEXEC) : -1;
    if (output < 0)
        return NULL;
    if (run(command, output) && fstat(output, &file) == 0 && file.st_size > 0) {
        *size = (size_t)file.st_size;
        bytes = malloc(*size);
    }
    if (bytes && pread(output, bytes, *size, 0) != (ssize_t)*size) {
        free(bytes);
        bytes = NULL;
    }
    close(output);
    return bytes;
}
