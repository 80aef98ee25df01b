/* What vgb-info has found, and its two forms. */
#ifndef VGB_INFO_REPORT_H
#define VGB_INFO_REPORT_H

#include "cases.h"

enum {
    MAX_DRIVERS = 16
};

struct driver {
    char name[256];
    char version[600];
    char device_uuid[2 * VK_UUID_SIZE + 1];
    char driver_uuid[2 * VK_UUID_SIZE + 1];
};

struct report {
    const vgb_bridge_info *bridge; /* NULL if sharing is impossible */
    char error[2048];
    struct driver gl; /* with an empty name if there is none */
    struct driver vulkan[MAX_DRIVERS];
    uint32_t vulkan_count;          /* with a bridge, only its own */
    const struct outcome *outcomes; /* NULL without --formats */
};

void print_text(const struct report *report);
void print_json(const struct report *report);

#endif
