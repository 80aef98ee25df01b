#include "results.h"

#include "fatal.h"
#include "json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SERIES = 72,
    MAX_NOTES = 6,
    MAX_SAMPLES = 1 << 15
};

static struct series {
    const char *name;
    double values[MAX_SAMPLES];
    size_t count;
} all_series[MAX_SERIES];

static struct {
    const char *what;
    char text[512];
} notes[MAX_NOTES];
static size_t note_count;

/* A limit of 0 is none. The minimal baseline's ratios show what the drivers themselves cost. */
static const struct {
    const char *name;
    const char *numerator;
    const char *denominator;
    double at_most;
    double at_least;
} ratios[] = {
    {"vs_minimal", "vgb_1_us", "minimal_1_us", 1.05, 0},
    {"vs_per_resource_8", "vgb_8_us", "per_resource_8_us", 0.33, 0},
    {"size_4k_over_64", "vgb_4k_us", "vgb_1_us", 1.2, 0},
    {"batch_64_over_1", "vgb_64_us", "vgb_1_us", 2, 0},
    {"copy_over_shared_4k", "copy_4k_us", "vgb_4k_us", 0, 80},
    {"vs_minimal_64", "vgb_64_us", "minimal_64_us", 0, 0},
    {"frame_vs_floor", "frame_us", "frame_floor_us", 0, 0},
    {"present_vs_minimal", "present_us", "present_minimal_us", 0, 0},
    {"present_framebuffer_0_vs_minimal", "present_framebuffer_0_us", "present_minimal_us", 0, 0},
    {"present_vs_copy", "present_us", "present_by_copy_us", 0, 0},
    {"present_vs_gl_swap", "present_us", "gl_swap_us", 0, 0},
    {"port_vs_shared_1080p", "present_1080p_framebuffer_0_us", "present_1080p_us", 1.3, 0},
    {"port_vs_gl_swap_1080p", "present_1080p_framebuffer_0_us", "gl_swap_1080p_us", 0, 0},
    {"port_vs_zink_swap_1080p", "present_1080p_framebuffer_0_us", "zink_swap_1080p_us", 0, 0},
    {"video_copied_vs_minimal", "video_copied_4k_us", "video_copied_4k_minimal_us", 1.1, 0},
    {"video_rgb_vs_minimal", "video_rgb_4k_us", "video_rgb_4k_minimal_us", 1.1, 0},
    {"video_shared_4k_over_64", "video_shared_4k_us", "video_shared_64_us", 1.2, 0},
    {"checked_over_unchecked", "checked_us", "unchecked_us", 0, 0},
    {"minimal_vs_per_resource_8", "minimal_8_us", "per_resource_8_us", 0, 0},
    {"minimal_batch_64_over_1", "minimal_64_us", "minimal_1_us", 0, 0},
    {"idle_1000_over_100", "idle_1000_us", "idle_100_us", 0, 0},
    {"memory_over_pixels", "shared_4k_mib", "pixels_4k_mib", 0, 0},
    {"images_time_tenfold", "images_5000_us", "images_500_us", 12, 0},
    {"images_memory_tenfold", "images_5000_kib", "images_500_kib", 12, 0},
    {"lists_time_tenfold", "lists_1000_us", "lists_100_us", 12, 0},
    {"lists_memory_tenfold", "lists_1000_kib", "lists_100_kib", 12, 0},
    {"pending_time_tenfold", "pending_5000_us", "pending_500_us", 12, 0},
    {"pending_memory_tenfold", "pending_5000_kib", "pending_500_kib", 12, 0},
};

/* The series with this name, or else the first that is unused. */
static struct series *series_named(const char *name) {
    for (struct series *series = all_series; series < all_series + MAX_SERIES; series++)
        if (!series->name || strcmp(series->name, name) == 0)
            return series;
    die("there are too many series");
}

void add_sample(const char *name, double value) {
    struct series *const series = series_named(name);
    series->name = name;
    if (series->count < MAX_SAMPLES)
        series->values[series->count++] = value;
}

void add_note(const char *what, const char *why) {
    for (size_t i = 0; i < note_count; i++)
        if (strcmp(notes[i].what, what) == 0)
            return;
    if (note_count == MAX_NOTES)
        die("there are too many notes");
    notes[note_count].what = what;
    (void)snprintf(notes[note_count++].text, sizeof notes->text, "%s is left out: %s", what, why);
}

static bool is_measured(size_t index) {
    return series_named(ratios[index].numerator)->count && series_named(ratios[index].denominator)->count;
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double quartile(const struct series *series, size_t which) {
    static double sorted[MAX_SAMPLES];
    memcpy(sorted, series->values, series->count * sizeof *sorted);
    qsort(sorted, series->count, sizeof *sorted, compare);
    return sorted[series->count * which / 4];
}

/* Times fall into two clusters, by where the drivers' threads happen to run, so a median can jump between them. Series
 * that were sampled in the same rounds are therefore compared round by round. */
static double ratio(size_t index) {
    static struct series quotients;
    const struct series *const above = series_named(ratios[index].numerator);
    const struct series *const below = series_named(ratios[index].denominator);
    if (above->count != below->count)
        return quartile(above, 2) / quartile(below, 2);
    quotients.count = above->count;
    for (size_t i = 0; i < quotients.count; i++)
        quotients.values[i] = above->values[i] / below->values[i];
    return quartile(&quotients, 2);
}

static void print_text(const vgb_bridge_info *info) {
    printf("Vulkan  %s, %s\nGL      %s, %s\npaths   %s, %s\n\n", info->vulkan->name, info->vulkan->version,
           info->gl->name, info->gl->version, vgb_memory_path_name(info->memory_path),
           vgb_sync_path_name(info->sync_path));
    printf("%-32s %10s %23s %8s\n", "", "median", "quartiles", "samples");
    for (struct series *s = all_series; s < all_series + MAX_SERIES && s->name; s++)
        printf("%-32s %10.1f %10.1f - %10.1f %8zu\n", s->name, quartile(s, 2), quartile(s, 1), quartile(s, 3),
               s->count);
    putchar('\n');
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        if (!is_measured(i))
            continue;
        printf("%-32s %10.3f", ratios[i].name, ratio(i));
        if (ratios[i].at_most > 0)
            printf("   target at most %g: %s", ratios[i].at_most, ratio(i) <= ratios[i].at_most ? "met" : "missed");
        if (ratios[i].at_least > 0)
            printf("   target at least %g: %s", ratios[i].at_least, ratio(i) >= ratios[i].at_least ? "met" : "missed");
        putchar('\n');
    }
    for (size_t i = 0; i < note_count; i++)
        printf("\nnote: %s\n", notes[i].text);
}

static void print_json(const vgb_bridge_info *info) {
    print_json_string("{\n  \"version\": ", vgb_version());
    print_json_string(",\n  \"vulkan\": ", info->vulkan->name);
    print_json_string(",\n  \"gl\": ", info->gl->name);
    print_json_string(",\n  \"memory_path\": ", vgb_memory_path_name(info->memory_path));
    print_json_string(",\n  \"sync_path\": ", vgb_sync_path_name(info->sync_path));
    printf(",\n  \"measurements\": {");
    for (struct series *s = all_series; s < all_series + MAX_SERIES && s->name; s++)
        printf("%s\n    \"%s\": {\"median\": %.2f, \"p25\": %.2f, \"p75\": %.2f, \"samples\": %zu}",
               s == all_series ? "" : ",", s->name, quartile(s, 2), quartile(s, 1), quartile(s, 3), s->count);
    printf("\n  },\n  \"ratios\": {");
    for (size_t i = 0; i < COUNT_OF(ratios); i++)
        if (is_measured(i))
            printf("%s\n    \"%s\": %.3f", i ? "," : "", ratios[i].name, ratio(i));
    printf("\n  },\n  \"notes\": [");
    for (size_t i = 0; i < note_count; i++)
        print_json_string(i ? ", " : "", notes[i].text);
    printf("]\n}\n");
}

void print_results(const vgb_bridge_info *info, bool as_json) {
    (as_json ? print_json : print_text)(info);
}
