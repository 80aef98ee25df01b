/* vgb-info: what this machine's drivers really share. */
#include "report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_IMPOSSIBLE = 1,
    EXIT_USAGE = 2,
    EXIT_WRONG = 3
};

static const char usage[] =
    "usage: vgb-info [--formats] [--json] [--timeout SECONDS] [--help] [--version]\n"
    "\n"
    "Shows the Vulkan and GL drivers, how vgb shares between them, and why.\n"
    "\n"
    "  --formats  send a pattern each way through every format and shape\n"
    "  --json     print JSON\n"
    "  --timeout  how long one case of --formats may take before it counts as a hang (30)\n"
    "\n"
    "VGB_MEMORY (opaque_fd, dma_buf, copy) and VGB_SYNC (semaphore_fd, sync_fd, host) demand a path.\n"
    "Exit status: 0, or 1 if sharing is impossible, 2 for bad usage, 3 if a case was wrong.\n";

struct options {
    bool formats;
    bool json;
    uint32_t timeout;
};

static void leave_for_usage(const char *problem, const char *argument) {
    (void)fprintf(stderr, "vgb-info: %s '%s'; see --help\n", problem, argument);
    exit(EXIT_USAGE);
}

static struct options parse(int argc, char **argv) {
    struct options options = {.timeout = 30};
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--formats") == 0) {
            options.formats = true;
        } else if (strcmp(argv[i], "--json") == 0) {
            options.json = true;
        } else if (strcmp(argv[i], "--timeout") == 0) {
            const char *const value = ++i < argc ? argv[i] : "";
            char *end = NULL;
            const long seconds = strtol(value, &end, 10);
            if (*end || seconds < 1 || seconds > 3600)
                leave_for_usage("--timeout takes 1 to 3600 seconds, not", value);
            options.timeout = (uint32_t)seconds;
        } else if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            printf("%s", usage);
            exit(EXIT_SUCCESS);
        } else if (strcmp(argv[i], "--version") == 0) {
            printf("vgb-info %s\n", vgb_version());
            exit(EXIT_SUCCESS);
        } else {
            leave_for_usage("unknown option", argv[i]);
        }
    }
    return options;
}

static void note_driver(void *user, vgb_side side, const vgb_driver_info *info) {
    struct report *const report = user;
    if (side == VGB_SIDE_VULKAN && report->vulkan_count == MAX_DRIVERS)
        return;
    struct driver *const driver = side == VGB_SIDE_GL ? &report->gl : &report->vulkan[report->vulkan_count++];
    (void)snprintf(driver->name, sizeof driver->name, "%s", info->name);
    (void)snprintf(driver->version, sizeof driver->version, "%s", info->version);
    for (size_t i = 0; i < VK_UUID_SIZE; i++) {
        (void)snprintf(driver->device_uuid + 2 * i, 3, "%02x", info->device_uuid[i]);
        (void)snprintf(driver->driver_uuid + 2 * i, 3, "%02x", info->driver_uuid[i]);
    }
}

int main(int argc, char **argv) {
    const struct options options = parse(argc, argv);
    struct outcome *const outcomes = options.formats ? calloc(buffer_case() + 1, sizeof *outcomes) : NULL;
    if (options.formats && !outcomes) {
        perror("vgb-info");
        return EXIT_FAILURE;
    }
    if (outcomes)
        run_cases(outcomes, options.timeout);

    static struct report report;
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    int status = EXIT_SUCCESS;
    if (vgb_headless_create(NULL, &headless) == VGB_OK && vgb_bridge_create(NULL, &bridge) == VGB_OK) {
        report.bridge = vgb_bridge_get_info(bridge);
        report.outcomes = outcomes;
        note_driver(&report, VGB_SIDE_VULKAN, report.bridge->vulkan);
        note_driver(&report, VGB_SIDE_GL, report.bridge->gl);
        for (uint32_t i = 0; outcomes && i <= buffer_case(); i++)
            status = outcomes[i].status == STATUS_WRONG ? EXIT_WRONG : status;
    } else {
        (void)snprintf(report.error, sizeof report.error, "%s", vgb_last_error());
        (void)vgb_driver_list(NULL, note_driver, &report);
        status = EXIT_IMPOSSIBLE;
    }
    (options.json ? print_json : print_text)(&report);
    if (fflush(stdout) != 0) {
        perror("vgb-info: writing the report");
        status = EXIT_FAILURE;
    }
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
    free(outcomes);
    return status;
}
