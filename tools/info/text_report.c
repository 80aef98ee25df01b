#include "text_report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_driver(const char *api, const struct driver *driver) {
    printf("%-8s %s\n         %s\n         device %s, driver %s\n", api, driver->name, driver->version,
           driver->device_uuid, driver->driver_uuid);
}

static bool are_alike(const struct outcome *a, const struct outcome *b) {
    return a->status == b->status && strcmp(a->reason, b->reason) == 0;
}

/* One line for each group of shapes with the same outcome. */
static void print_format(const char *name, const struct outcome *outcomes) {
    printf("%s\n", name);
    for (uint32_t first = 0; first < shape_count(); first++) {
        uint32_t earlier = 0;
        while (!are_alike(&outcomes[earlier], &outcomes[first]))
            earlier++;
        if (earlier < first)
            continue;
        printf("  %-11s", status_name(outcomes[first].status));
        for (uint32_t shape = first; shape < shape_count(); shape++)
            if (are_alike(&outcomes[shape], &outcomes[first]))
                printf(" %s", shape_name(shape));
        printf(outcomes[first].reason[0] ? " (%s)\n" : "%s\n", outcomes[first].reason);
    }
}

static void print_totals(const char *title, const uint32_t counts[STATUS_COUNT], bool draws_pixels) {
    const enum status accepted = draws_pixels ? STATUS_VERIFIED : STATUS_UNCHECKED;
    printf("%s: %u %s, %u unsupported, %u wrong\n", title, counts[accepted], status_name(accepted),
           counts[STATUS_UNSUPPORTED], counts[STATUS_WRONG]);
}

static void print_formats(const struct outcome *outcomes, bool draws_pixels) {
    uint32_t formats[STATUS_COUNT] = {0};
    uint32_t cases[STATUS_COUNT] = {0};
    putchar('\n');
    for (uint32_t format = 0; format < format_count(); format++) {
        print_format(format_name(format), &outcomes[case_index(format, 0)]);
        formats[outcomes[case_index(format, 0)].status]++;
    }
    for (uint32_t i = 0; i <= buffer_case(); i++)
        cases[outcomes[i].status]++;
    const struct outcome *const buffers = &outcomes[buffer_case()];
    printf(buffers->reason[0] ? "buffers\n  %s (%s)\n" : "buffers\n  %s%s\n", status_name(buffers->status),
           buffers->reason);
    print_totals("\nFormats as 2D images", formats, draws_pixels);
    print_totals("All cases", cases, draws_pixels);
}

static void print_sync_case(struct sync_case what, const struct outcome *outcome) {
    printf("  %-11s %-6s %s", status_name(outcome->status), what.is_buffer ? "buffer" : "image",
           what.producer == VGB_SIDE_GL ? "GL to Vulkan" : "Vulkan to GL");
    if (outcome->frames && outcome->status != STATUS_UNCHECKED)
        printf(": %u of %u frames wrong", outcome->wrong_frames, outcome->frames);
    printf(outcome->reason[0] ? " (%s)\n" : "%s\n", outcome->reason);
}

/* A path that the drivers do not offer takes one line. */
static void print_sync(const struct outcome *outcomes, bool draws_pixels) {
    uint32_t counts[STATUS_COUNT] = {0};
    putchar('\n');
    for (uint32_t first = 0; first < SYNC_CASE_COUNT; first += CASES_PER_PATH) {
        const struct sync_case path = sync_case_at(first);
        bool is_refused = outcomes[first].status == STATUS_UNSUPPORTED;
        for (uint32_t i = first; i < first + CASES_PER_PATH; i++) {
            is_refused &= are_alike(&outcomes[i], &outcomes[first]);
            counts[outcomes[i].status]++;
        }
        printf("%s with %s\n", vgb_memory_path_name(path.memory_path), vgb_sync_path_name(path.sync_path));
        if (is_refused)
            printf("  unsupported (%s)\n", outcomes[first].reason);
        for (uint32_t i = first; !is_refused && i < first + CASES_PER_PATH; i++)
            print_sync_case(sync_case_at(i), &outcomes[i]);
    }
    print_totals("\nSync cases", counts, draws_pixels);
}

static void print_bridge(const struct bridge_facts *bridge) {
    printf("memory   %s: %s\n", vgb_memory_path_name(bridge->memory_path), bridge->memory_reason);
    printf("sync     %s: %s\n", vgb_sync_path_name(bridge->sync_path), bridge->sync_reason);
    printf("fds     %s", bridge->capabilities ? "" : " none");
    for (uint32_t i = 0; capability_name(i); i++)
        if (bridge->capabilities >> i & 1)
            printf(" %s", capability_name(i));
    printf("\n%s", bridge->quirk_count ? "" : "quirks   none\n");
    for (uint32_t i = 0; i < bridge->quirk_count; i++)
        printf("quirk    %s\n", bridge->quirks[i]);
}

static void print_pair(uint32_t gl, uint32_t vulkan, const struct pair *pair) {
    printf("GL %u with Vulkan %u: %s", gl, vulkan, status_name(pair->outcome.status));
    if (pair->memory_path)
        printf(", %s with %s\n", vgb_memory_path_name(pair->memory_path), vgb_sync_path_name(pair->sync_path));
    else
        printf(" (%s)\n", pair->outcome.reason);
}

static void print_device(const char *api, uint32_t index, const struct driver *driver) {
    char title[32];
    (void)snprintf(title, sizeof title, "%s %u", api, index);
    if (driver->name[0])
        print_driver(title, driver);
    else
        printf("%-8s gives no context\n", title);
}

static void print_devices(const struct devices *devices) {
    printf("\nAll devices and pairs\n");
    for (uint32_t gl = 0; gl < devices->gl_count; gl++)
        print_device("GL", gl, &devices->gl[gl]);
    for (uint32_t vulkan = 0; vulkan < devices->vulkan_count; vulkan++)
        print_device("Vulkan", vulkan, &devices->vulkan[vulkan]);
    for (uint32_t gl = 0; gl < devices->gl_count; gl++)
        for (uint32_t vulkan = 0; vulkan < devices->vulkan_count; vulkan++)
            print_pair(gl, vulkan, &devices->pairs[gl][vulkan]);
}

void print_text(const struct report *report) {
    printf("vgb      %s\n", vgb_version());
    printf("system   %s\n", report->system);
    uint32_t position = 0;
    for (const char *name = next_variable(&position); name; name = next_variable(&position))
        printf("env      %s=%s\n", name, getenv(name));
    for (uint32_t i = 0; i < report->vulkan_count; i++)
        print_driver("Vulkan", &report->vulkan[i]);
    if (report->gl.name[0])
        print_driver("GL", &report->gl);
    if (report->has_bridge)
        print_bridge(&report->bridge);
    else
        printf("\nSharing is impossible: %s\n", report->error);
    if (report->devices.gl_count)
        print_devices(&report->devices);
    if (!report->draws_pixels)
        printf("\nThese drivers draw no pixels, so no contents were compared.\n");
    if (report->formats)
        print_formats(report->formats, report->draws_pixels);
    if (report->sync)
        print_sync(report->sync, report->draws_pixels);
}
