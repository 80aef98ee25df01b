#include "options.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_USAGE = 2,
    LARGEST_SIDE = 8192
};

static void print_help(const struct demo *demo) {
    printf("usage: vgb-demo-%s [OPTION]...\n%s\n\n", demo->name, demo->summary);
    printf("  --frames N             quit after N frames, each a sixtieth of a second of animation\n"
           "  --size WxH             the window's size, before the display's scale (960x540)\n"
           "  --screenshot FILE.png  save the last frame\n"
           "  --time SECONDS         hold the animation at this moment\n"
           "  --no-hud               hide the text\n");
    if (demo->own_option)
        printf("  %s\n", demo->own_help);
    printf("\nKeys: %s%sSpace: pause   H: text   Esc: quit\n", demo->keys ? demo->keys : "", demo->keys ? "   " : "");
}

void reject_option(const char *option, const char *value, const char *expected) {
    (void)fprintf(stderr, "%s: %s takes %s, not '%s'\n", program_invocation_short_name, option, expected, value);
    exit(EXIT_USAGE);
}

/* Returns 0 unless *text starts with a number from 1 to most that terminator follows. */
static uint32_t take_number(const char **text, long most, char terminator) {
    char *end = NULL;
    const long value = strtol(*text, &end, 10);
    *text = *end ? end + 1 : end;
    return *end == terminator && value >= 1 && value <= most ? (uint32_t)value : 0;
}

static bool take_value(struct options *options, const struct demo *demo, const char *option, const char *value) {
    const char *rest = value;
    if (strcmp(option, "--frames") == 0) {
        options->frames = take_number(&rest, INT32_MAX, '\0');
        if (!options->frames)
            reject_option(option, value, "a number from 1");
    } else if (strcmp(option, "--size") == 0) {
        options->width = take_number(&rest, LARGEST_SIDE, 'x');
        options->height = take_number(&rest, LARGEST_SIDE, '\0');
        if (!options->width || !options->height)
            reject_option(option, value, "WxH, each from 1 to 8192");
    } else if (strcmp(option, "--time") == 0) {
        char *end = NULL;
        options->frozen_time = strtod(value, &end);
        if (end == value || *end || !(options->frozen_time >= 0 && options->frozen_time <= 1e6))
            reject_option(option, value, "seconds from 0");
    } else if (strcmp(option, "--screenshot") == 0) {
        options->screenshot = value;
    } else if (demo->own_option && strcmp(option, demo->own_option) == 0) {
        options->own_value = value;
    } else {
        return false;
    }
    if (!*value)
        reject_option(option, value, "a value");
    return true;
}

struct options parse_options(const struct demo *demo, int argc, char **argv) {
    struct options options = {.width = 960, .height = 540, .frozen_time = -1, .own_value = demo->own_default};
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            print_help(demo);
            exit(EXIT_SUCCESS);
        } else if (strcmp(argv[i], "--no-hud") == 0) {
            options.hides_hud = true;
        } else if (take_value(&options, demo, argv[i], i + 1 < argc ? argv[i + 1] : "")) {
            i++;
        } else {
            (void)fprintf(stderr, "%s: unknown option '%s'; see --help\n", program_invocation_short_name, argv[i]);
            exit(EXIT_USAGE);
        }
    }
    return options;
}
