/* vgb-run's options as they reach the program, and the lines that the module prints. */
#ifndef LAUNCHER_SETTINGS_H
#define LAUNCHER_SETTINGS_H

#include "variables.h"

#include <stdbool.h>
#include <vgb/present.h>

struct settings {
    const char *program; /* each text is NULL if it was not given */
    const char *stream;
    const char *pipewire;
    const char *effects[MAX_EFFECTS];
    unsigned effect_count;
    bool is_strict;
    bool has_present_mode;
    vgb_present_mode present_mode;
    int first_interval; /* a window's swap interval, until the program sets one */
};

const struct settings *settings(void);

/* Prints one line on stderr. */
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

/* Says that something was asked for and is not done; with --strict, it also ends the process. The same line is not
 * printed twice in a row. */
void report_shortfall(const char *what, const char *reason);

void report_plain_gl(const char *reason);

#endif
