#include "report.h"

#include "json.h"

#include <stdio.h>
#include <string.h>

static const char *const status_names[] = {"verified", "unsupported", "wrong"};
static const char *const capability_names[] = {"opaque_fd", "semaphore_fd", "sync_fd", "import_dma_buf",
                                               "export_dma_buf"};
enum {
    CAPABILITY_COUNT = sizeof capability_names / sizeof capability_names[0]
};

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
        printf("  %-11s", status_names[outcomes[first].status]);
        for (uint32_t shape = first; shape < shape_count(); shape++)
            if (are_alike(&outcomes[shape], &outcomes[first]))
                printf(" %s", shape_name(shape));
        printf(outcomes[first].reason[0] ? " (%s)\n" : "%s\n", outcomes[first].reason);
    }
}

static void print_formats(const struct outcome *outcomes) {
    uint32_t formats[3] = {0};
    uint32_t cases[3] = {0};
    putchar('\n');
    for (uint32_t format = 0; format < format_count(); format++) {
        print_format(vgb_format_at(format)->name, &outcomes[case_index(format, 0)]);
        formats[outcomes[case_index(format, 0)].status]++;
    }
    for (uint32_t i = 0; i <= buffer_case(); i++)
        cases[outcomes[i].status]++;
    const struct outcome *const buffers = &outcomes[buffer_case()];
    printf(buffers->reason[0] ? "buffers\n  %s (%s)\n" : "buffers\n  %s%s\n", status_names[buffers->status],
           buffers->reason);
    printf("\nFormats as 2D images: %u verified, %u unsupported, %u wrong\n", formats[0], formats[1], formats[2]);
    printf("All cases: %u verified, %u unsupported, %u wrong\n", cases[0], cases[1], cases[2]);
}

void print_text(const struct report *report) {
    const vgb_bridge_info *const bridge = report->bridge;
    printf("vgb      %s\n", vgb_version());
    for (uint32_t i = 0; i < report->vulkan_count; i++)
        print_driver("Vulkan", &report->vulkan[i]);
    if (report->gl.name[0])
        print_driver("GL", &report->gl);
    if (!bridge) {
        printf("\nSharing is impossible: %s\n", report->error);
        return;
    }
    printf("memory   %s: %s\n", vgb_memory_path_name(bridge->memory_path), bridge->memory_reason);
    printf("sync     %s: %s\n", vgb_sync_path_name(bridge->sync_path), bridge->sync_reason);
    printf("fds     %s", bridge->capabilities ? "" : " none");
    for (uint32_t i = 0; i < CAPABILITY_COUNT; i++)
        if (bridge->capabilities >> i & 1)
            printf(" %s", capability_names[i]);
    printf("\n%s", bridge->quirk_count ? "" : "quirks   none\n");
    for (uint32_t i = 0; i < bridge->quirk_count; i++)
        printf("quirk    %s\n", bridge->quirks[i]);
    if (report->outcomes)
        print_formats(report->outcomes);
}

static void print_json_driver(const char *before, const struct driver *driver) {
    printf("%s%s", before, driver->name[0] ? "" : "null");
    if (!driver->name[0])
        return;
    print_json_string("{\"name\": ", driver->name);
    print_json_string(", \"version\": ", driver->version);
    printf(", \"device_uuid\": \"%s\", \"driver_uuid\": \"%s\"}", driver->device_uuid, driver->driver_uuid);
}

static void print_json_outcome(const char *before, const char *name, const struct outcome *outcome) {
    printf("%s{\"name\": \"%s\", \"status\": \"%s\"", before, name, status_names[outcome->status]);
    print_json_string(", \"reason\": ", outcome->reason[0] ? outcome->reason : NULL);
}

static void print_json_formats(const struct outcome *outcomes) {
    printf(",\n  \"formats\": [");
    for (uint32_t format = 0; format < format_count(); format++) {
        print_json_outcome(format ? ",\n    " : "\n    ", vgb_format_at(format)->name,
                           &outcomes[case_index(format, 0)]);
        printf(", \"shapes\": [");
        for (uint32_t shape = 0; shape < shape_count(); shape++) {
            print_json_outcome(shape ? ",\n      " : "\n      ", shape_name(shape),
                               &outcomes[case_index(format, shape)]);
            putchar('}');
        }
        printf("]}");
    }
    print_json_outcome("],\n  \"buffers\": ", "buffers", &outcomes[buffer_case()]);
    putchar('}');
}

void print_json(const struct report *report) {
    static const vgb_bridge_info none;
    const vgb_bridge_info *const bridge = report->bridge ? report->bridge : &none;
    print_json_string("{\n  \"version\": ", vgb_version());
    print_json_string(",\n  \"error\": ", report->bridge ? NULL : report->error);
    print_json_driver(",\n  \"gl\": ", &report->gl);
    print_json_driver(",\n  \"vulkan\": ", &report->vulkan[0]);
    print_json_string(",\n  \"memory_path\": ", report->bridge ? vgb_memory_path_name(bridge->memory_path) : NULL);
    print_json_string(",\n  \"memory_reason\": ", bridge->memory_reason);
    print_json_string(",\n  \"sync_path\": ", report->bridge ? vgb_sync_path_name(bridge->sync_path) : NULL);
    print_json_string(",\n  \"sync_reason\": ", bridge->sync_reason);
    printf(",\n  \"capabilities\": [");
    for (uint32_t i = 0, printed = 0; i < CAPABILITY_COUNT; i++)
        if (bridge->capabilities >> i & 1)
            print_json_string(printed++ ? ", " : "", capability_names[i]);
    printf("],\n  \"quirks\": [");
    for (uint32_t i = 0; i < bridge->quirk_count; i++)
        print_json_string(i ? ", " : "", bridge->quirks[i]);
    putchar(']');
    if (report->bridge && report->outcomes)
        print_json_formats(report->outcomes);
    printf("\n}\n");
}
