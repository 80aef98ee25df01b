#include "settings.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_LINE = 2048
};

static struct settings values;

/* A copy, since the program may change its environment. */
static const char *read_text(const char *name) {
    const char *const value = secure_getenv(name);
    return value ? strdup(value) : NULL;
}

static bool is_zero(const char *name) {
    const char *const value = secure_getenv(name);
    return value && strcmp(value, "0") == 0;
}

static void read_settings(void) {
    const char *const mode = secure_getenv(VARIABLE_PRESENT_MODE);
    values.program = read_text(VARIABLE_PROGRAM);
    values.stream = read_text(VARIABLE_STREAM);
    values.pipewire = read_text(VARIABLE_PIPEWIRE);
    values.is_strict = secure_getenv(VARIABLE_STRICT) != NULL;
    values.has_present_mode = mode != NULL;
    values.present_mode = mode ? (vgb_present_mode)strtoul(mode, NULL, 10) : VGB_PRESENT_MODE_FIFO;
    /* These are Mesa's and NVIDIA's own switches. */
    values.first_interval = is_zero("vblank_mode") || is_zero("__GL_SYNC_TO_VBLANK") ? 0 : 1;
    for (; values.effect_count < MAX_EFFECTS; values.effect_count++) {
        char name[32];
        (void)snprintf(name, sizeof name, VARIABLE_EFFECT, values.effect_count);
        values.effects[values.effect_count] = read_text(name);
        if (!values.effects[values.effect_count])
            break;
    }
}

const struct settings *settings(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_settings);
    return &values;
}

void say(const char *format, ...) {
    char line[LONGEST_LINE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    dprintf(STDERR_FILENO, "vgb-run: %s\n", line);
}

static unsigned hash_text(unsigned hash, const char *text) {
    for (; *text; text++)
        hash = hash * 31 + (unsigned char)*text;
    return hash;
}

void report_shortfall(const char *what, const char *reason) {
    static atomic_uint last_line;
    const unsigned line = hash_text(hash_text(1, what), reason);
    if (atomic_exchange(&last_line, line) != line)
        say("%s: %s", what, reason);
    /* The program's exit handlers could wait for a lock that this thread holds. */
    if (settings()->is_strict)
        _exit(EXIT_LAUNCHER_FAILED);
}

void report_plain_gl(const char *reason) {
    report_shortfall(settings()->is_strict ? "Vulkan cannot present a window" : "using plain GL for a window", reason);
}
