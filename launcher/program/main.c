/* vgb-run: puts its options into the environment, and then becomes the program. */
#include "compile.h"
#include "variables.h"

#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vgb/present.h>

static const char usage[] =
    "usage: vgb-run [OPTION...] PROGRAM [ARGUMENT...]\n"
    "\n"
    "Runs a GL program on its own GL driver, and shows its frames through a Vulkan swapchain.\n"
    "\n"
    "  --effect FILE        run this shader over each frame: GLSL or SPIR-V; may be repeated\n"
    "  --stream NAME        publish the frames as a vgb stream\n"
    "  --pipewire NAME      send the frames to PipeWire, as a node with this name\n"
    "  --present-mode MODE  fifo, mailbox or immediate, whatever the program's swap interval is\n"
    "  --strict             end with status 125 in place of falling back to plain GL\n"
    "  --compile FILE       run no program; check an effect, and write its SPIR-V to standard output\n"
    "  --help, --version\n";

__attribute__((noreturn, format(printf, 1, 2))) static void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)fputs("vgb-run: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_LAUNCHER_FAILED);
}

__attribute__((format(printf, 2, 3))) static void set_variable(const char *name, const char *format, ...) {
    va_list arguments;
    char *value = NULL;
    va_start(arguments, format);
    const int length = vasprintf(&value, format, arguments);
    va_end(arguments);
    if (length < 0 || setenv(name, value, 1) != 0)
        fail("cannot set %s: %s", name, strerror(errno));
    free(value);
}

static void set_present_mode(const char *name) {
    static const char *const names[] = {[VGB_PRESENT_MODE_FIFO] = "fifo",
                                        [VGB_PRESENT_MODE_MAILBOX] = "mailbox",
                                        [VGB_PRESENT_MODE_IMMEDIATE] = "immediate"};
    for (unsigned mode = 0; mode < sizeof names / sizeof *names; mode++) {
        if (strcmp(name, names[mode]) == 0) {
            set_variable(VARIABLE_PRESENT_MODE, "%u", mode);
            return;
        }
    }
    fail("--present-mode is '%s'; give fifo, mailbox or immediate", name);
}

static void set_name(const char *option, const char *variable, const char *name) {
    const size_t length = strlen(name);
    if (length == 0 || length > VGB_MAX_STREAM_NAME)
        fail("the name after %s has %zu bytes; give 1 to %d", option, length, VGB_MAX_STREAM_NAME);
    for (const char *at = name; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            fail("the name after %s has a control character", option);
    set_variable(variable, "%s", name);
}

/* The effect goes after those of a vgb-run that has started this vgb-run. */
static void add_effect(const char *path) {
    char variable[32];
    char directory[PATH_MAX] = "";
    unsigned index = 0;
    do {
        (void)snprintf(variable, sizeof variable, VARIABLE_EFFECT, index);
    } while (getenv(variable) && ++index < MAX_EFFECTS);
    if (index == MAX_EFFECTS)
        fail("there can be at most %d effects", MAX_EFFECTS);
    if (!compile_effect(path, -1))
        exit(EXIT_LAUNCHER_FAILED);
    /* The program may change its directory. */
    if (path[0] != '/' && !getcwd(directory, sizeof directory))
        fail("cannot find the current directory: %s", strerror(errno));
    set_variable(variable, "%s%s%s", directory, directory[0] ? "/" : "", path);
}

/* Everything is found from this program's own path, so that the prefix can move. */
static void add_audit_library(void) {
    char self[PATH_MAX];
    char relative[PATH_MAX + sizeof AUDIT_LIBRARY];
    char library[PATH_MAX];
    if (!realpath("/proc/self/exe", self))
        fail("cannot find its own path: %s", strerror(errno));
    set_variable(VARIABLE_PROGRAM, "%s", self);
    (void)snprintf(relative, sizeof relative, "%.*s/%s", (int)(strrchr(self, '/') - self), self, AUDIT_LIBRARY);
    if (!realpath(relative, library))
        fail("cannot find %s: %s", relative, strerror(errno));
    if (strchr(library, ':'))
        fail("LD_AUDIT cannot take a path with a colon, so move vgb out of %s", library);
    const char *const others = getenv("LD_AUDIT");
    if (!others || !others[0])
        set_variable("LD_AUDIT", "%s", library);
    else if (!strstr(others, strrchr(library, '/')))
        set_variable("LD_AUDIT", "%s:%s", others, library);
}

static void take_option(int option) {
    switch (option) {
    case 'e':
        add_effect(optarg);
        break;
    case 's':
        set_name("--stream", VARIABLE_STREAM, optarg);
        break;
    case 'w':
        if (!HAS_PIPEWIRE)
            fail("--pipewire needs the library vgb-pipewire; install libpipewire's headers, and build vgb again");
        set_name("--pipewire", VARIABLE_PIPEWIRE, optarg);
        break;
    case 'm':
        set_present_mode(optarg);
        break;
    case 'S':
        set_variable(VARIABLE_STRICT, "1");
        break;
    case 'c':
        exit(compile_effect(optarg, STDOUT_FILENO) ? EXIT_SUCCESS : EXIT_LAUNCHER_FAILED);
    case 'h':
        (void)fputs(usage, stdout);
        exit(EXIT_SUCCESS);
    case 'v':
        printf("vgb-run %s\n", vgb_version());
        exit(EXIT_SUCCESS);
    default:
        fail("see vgb-run --help");
    }
}

int main(int argc, char **argv) {
    static const struct option options[] = {{"effect", required_argument, NULL, 'e'},
                                            {"stream", required_argument, NULL, 's'},
                                            {"pipewire", required_argument, NULL, 'w'},
                                            {"present-mode", required_argument, NULL, 'm'},
                                            {"strict", no_argument, NULL, 'S'},
                                            {"compile", required_argument, NULL, 'c'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'v'},
                                            {NULL, 0, NULL, 0}};
    /* The plus sign leaves alone all that follows the program's name. */
    for (int option = 0; (option = getopt_long(argc, argv, "+h", options, NULL)) != -1;)
        take_option(option);
    if (optind == argc) {
        (void)fputs(usage, stderr);
        return EXIT_LAUNCHER_FAILED;
    }
    add_audit_library();
    execvp(argv[optind], argv + optind);
    const int error = errno;
    (void)fprintf(stderr, "vgb-run: cannot run %s: %s\n", argv[optind], strerror(error));
    return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}
