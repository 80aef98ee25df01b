/* The command line that every windowed demo takes. */
#ifndef DEMO_OPTIONS_H
#define DEMO_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

struct demo {
    const char *name;
    const char *summary;
    const char *keys;        /* beyond those that every demo has; may be NULL */
    const char *own_option;  /* such as "--name"; may be NULL */
    const char *own_help;    /* its line in --help */
    const char *own_default; /* its value if it is not given */
    bool presents_with_vulkan;
};

struct options {
    uint32_t width;
    uint32_t height;
    uint32_t frames; /* 0: no limit */
    const char *screenshot;
    double frozen_time; /* negative: the animation runs */
    bool hides_hud;
    const char *own_value;
};

/* Exits for --help, and for what it cannot use. */
struct options parse_options(const struct demo *demo, int argc, char **argv);

_Noreturn void reject_option(const char *option, const char *value, const char *expected);

#endif
