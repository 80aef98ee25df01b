#include "json_report.h"

#include "json.h"

#include <stdio.h>
#include <stdlib.h>

static void print_json_driver(const char *before, const struct driver *driver) {
    printf("%s%s", before, driver->name[0] ? "" : "null");
    if (!driver->name[0])
        return;
    print_json_string("{\"name\": ", driver->name);
    print_json_string(", \"version\": ", driver->version);
    printf(", \"device_uuid\": \"%s\", \"driver_uuid\": \"%s\"}", driver->device_uuid, driver->driver_uuid);
}

static void print_json_outcome(const char *before, const char *name, const struct outcome *outcome) {
    printf("%s{\"name\": \"%s\", \"status\": \"%s\"", before, name, status_name(outcome->status));
    print_json_string(", \"reason\": ", outcome->reason[0] ? outcome->reason : NULL);
}

static void print_json_formats(const struct outcome *outcomes) {
    printf(",\n  \"formats\": [");
    for (uint32_t format = 0; format < format_count(); format++) {
        print_json_outcome(format ? ",\n    " : "\n    ", format_name(format), &outcomes[case_index(format, 0)]);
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

static void print_json_sync(const struct outcome *outcomes) {
    printf(",\n  \"sync\": [");
    for (uint32_t i = 0; i < SYNC_CASE_COUNT; i++) {
        const struct sync_case what = sync_case_at(i);
        const struct outcome *const outcome = &outcomes[i];
        printf("%s\n    {\"memory_path\": \"%s\", \"sync_path\": \"%s\", \"resource\": \"%s\", \"producer\": \"%s\"",
               i ? "," : "", vgb_memory_path_name(what.memory_path), vgb_sync_path_name(what.sync_path),
               what.is_buffer ? "buffer" : "image", what.producer == VGB_SIDE_GL ? "gl" : "vulkan");
        printf(", \"status\": \"%s\", \"frames\": %u", status_name(outcome->status), outcome->frames);
        if (outcome->frames && outcome->status != STATUS_UNCHECKED)
            printf(", \"wrong_frames\": %u", outcome->wrong_frames);
        else
            printf(", \"wrong_frames\": null");
        print_json_string(", \"reason\": ", outcome->reason[0] ? outcome->reason : NULL);
        putchar('}');
    }
    putchar(']');
}

static void print_json_drivers(const char *name, const struct driver *drivers, uint32_t count) {
    printf(",\n  \"%s\": [", name);
    for (uint32_t i = 0; i < count; i++)
        print_json_driver(i ? ",\n    " : "\n    ", &drivers[i]);
    putchar(']');
}

static void print_json_devices(const struct devices *devices) {
    print_json_drivers("gl_devices", devices->gl, devices->gl_count);
    print_json_drivers("vulkan_devices", devices->vulkan, devices->vulkan_count);
    printf(",\n  \"pairs\": [");
    for (uint32_t gl = 0; gl < devices->gl_count; gl++) {
        for (uint32_t vulkan = 0; vulkan < devices->vulkan_count; vulkan++) {
            const struct pair *const pair = &devices->pairs[gl][vulkan];
            printf("%s\n    {\"gl\": %u, \"vulkan\": %u, \"status\": \"%s\"", gl || vulkan ? "," : "", gl, vulkan,
                   status_name(pair->outcome.status));
            print_json_string(", \"memory_path\": ",
                              pair->memory_path ? vgb_memory_path_name(pair->memory_path) : NULL);
            print_json_string(", \"sync_path\": ", pair->sync_path ? vgb_sync_path_name(pair->sync_path) : NULL);
            print_json_string(", \"reason\": ", pair->outcome.reason[0] ? pair->outcome.reason : NULL);
            putchar('}');
        }
    }
    putchar(']');
}

static void print_json_surroundings(const struct report *report) {
    print_json_string(",\n  \"system\": ", report->system);
    printf(",\n  \"environment\": {");
    uint32_t position = 0;
    const char *separator = "";
    for (const char *name = next_variable(&position); name; name = next_variable(&position)) {
        print_json_string(separator, name);
        print_json_string(": ", getenv(name));
        separator = ", ";
    }
    printf("},\n  \"draws_pixels\": %s", !report->has_context ? "null" : report->draws_pixels ? "true" : "false");
}

void print_json(const struct report *report) {
    const struct bridge_facts *const bridge = &report->bridge;
    print_json_string("{\n  \"version\": ", vgb_version());
    print_json_string(",\n  \"error\": ", report->has_bridge ? NULL : report->error);
    print_json_driver(",\n  \"gl\": ", &report->gl);
    print_json_driver(",\n  \"vulkan\": ", &report->vulkan[0]);
    print_json_string(",\n  \"memory_path\": ", report->has_bridge ? vgb_memory_path_name(bridge->memory_path) : NULL);
    print_json_string(",\n  \"memory_reason\": ", report->has_bridge ? bridge->memory_reason : NULL);
    print_json_string(",\n  \"sync_path\": ", report->has_bridge ? vgb_sync_path_name(bridge->sync_path) : NULL);
    print_json_string(",\n  \"sync_reason\": ", report->has_bridge ? bridge->sync_reason : NULL);
    printf(",\n  \"capabilities\": [");
    for (uint32_t i = 0, printed = 0; capability_name(i); i++)
        if (bridge->capabilities >> i & 1)
            print_json_string(printed++ ? ", " : "", capability_name(i));
    printf("],\n  \"quirks\": [");
    for (uint32_t i = 0; i < bridge->quirk_count; i++)
        print_json_string(i ? ", " : "", bridge->quirks[i]);
    putchar(']');
    print_json_surroundings(report);
    print_json_devices(&report->devices);
    if (report->formats)
        print_json_formats(report->formats);
    if (report->sync)
        print_json_sync(report->sync);
    printf("\n}\n");
}
