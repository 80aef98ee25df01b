/* vgb-bench: vgb against hand-written interop, interleaved in one process. docs/performance.md has the method. */
#include "adoption.h"
#include "contender.h"
#include "frames.h"
#include "growth.h"
#include "results.h"
#include "rounds.h"
#include "streams.h"
#include "video.h"
#include "windows.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum {
    ROUNDS_PER_COPY = 32,
    SETUPS = 10,
    UHD_WIDTH = 3840,
    UHD_HEIGHT = 2160
};

static const char usage[] =
    "usage: vgb-bench [--json] [--seconds N] [--help] [--version]\n"
    "\n"
    "Times hand-offs, frames and the presenter against hand-written baselines, and creation,\n"
    "adoption, streams, video frames, and how costs grow with the number of images. The presenter\n"
    "needs an X11 display, on which it opens small windows, and then windows of 1920x1080.\n"
    "\n"
    "  --json     print JSON\n"
    "  --seconds  about how long to measure (20)\n";

static void measure_round_trips(struct vk_kit *kit, double seconds) {
    static const struct {
        const char *series;
        contender_factory create;
        uint32_t count;
    } entries[] = {
        {"vgb_1_us", with_vgb, 1},   {"minimal_1_us", minimal, 1},
        {"vgb_8_us", with_vgb, 8},   {"minimal_8_us", minimal, 8},
        {"vgb_64_us", with_vgb, 64}, {"minimal_64_us", minimal, 64},
        {"vgb_4k_us", with_vgb, 1},  {"per_resource_8_us", per_resource, 8},
    };
    struct entrant entrants[COUNT_OF(entries)];
    struct contender *const copy = by_copy(kit, 1, UHD_WIDTH, UHD_HEIGHT);
    prove_contender(copy, "copy");
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        const bool is_4k = strstr(entries[i].series, "4k") != NULL;
        entrants[i] =
            (struct entrant){entries[i].series, time_trips,
                             entries[i].create(kit, entries[i].count, is_4k ? UHD_WIDTH : 64, is_4k ? UHD_HEIGHT : 64)};
        prove_contender(entrants[i].state, entrants[i].series);
    }
    const double end = seconds_now() + seconds;
    for (int round = 0; round == 0 || seconds_now() < end; round++) {
        run_round(entrants, COUNT_OF(entrants));
        if (round % ROUNDS_PER_COPY == 0)
            add_sample("copy_4k_us", time_trips(copy, 1));
    }
    for (size_t i = 0; i < COUNT_OF(entrants); i++) {
        struct contender *const contender = entrants[i].state;
        contender->destroy(contender);
    }
    copy->destroy(copy);
}

static void measure_frames(vgb_bridge *bridge, double seconds) {
    struct entrant entrants[] = {{"frame_us", time_frames, frames_create(bridge, FRAMES_WITH_VGB)},
                                 {"frame_floor_us", time_frames, frames_create(bridge, FRAMES_AT_FLOOR)}};
    for (size_t i = 0; i < COUNT_OF(entrants); i++)
        prove_frames(entrants[i].state, entrants[i].series);
    run_rounds(entrants, COUNT_OF(entrants), seconds);
    for (size_t i = 0; i < COUNT_OF(entrants); i++)
        frames_destroy(entrants[i].state);
}

/* Where a driver happens to place a semaphore shifts all of its times by a few per cent, so each gets several draws. */
static void measure_on_fresh_bridges(double seconds) {
    for (int i = 0; i < SETUPS; i++) {
        vgb_bridge *bridge = NULL;
        struct vk_kit kit;
        check(vgb_bridge_create(NULL, &bridge));
        vk_kit_init(&kit, bridge);
        measure_round_trips(&kit, seconds * 0.75 / SETUPS);
        measure_frames(bridge, seconds * 0.25 / SETUPS);
        vk_kit_finish(&kit);
        vgb_bridge_destroy(bridge);
    }
}

/* A round trip of one image, on a bridge that differs from the usual. */
struct variant {
    const char *series;
    uint32_t flags;
    int idle_images;
};

static void compare_bridges(struct variant first, struct variant second, double seconds) {
    const struct variant variants[] = {first, second};
    struct vk_kit kits[2];
    struct contender *contenders[2];
    struct entrant entrants[2];
    for (size_t i = 0; i < 2; i++) {
        const vgb_bridge_desc desc = {.struct_size = sizeof desc, .flags = variants[i].flags};
        vgb_bridge *bridge = NULL;
        check(vgb_bridge_create(&desc, &bridge));
        vk_kit_init(&kits[i], bridge);
        for (int idle = 0; idle < variants[i].idle_images; idle++)
            create_rgba8(bridge, 8, 8);
        contenders[i] = with_vgb(&kits[i], 1, 64, 64);
        prove_contender(contenders[i], variants[i].series);
        entrants[i] = (struct entrant){variants[i].series, time_trips, contenders[i]};
    }
    run_rounds(entrants, 2, seconds);
    for (size_t i = 0; i < 2; i++) {
        vgb_bridge *const bridge = kits[i].bridge;
        contenders[i]->destroy(contenders[i]);
        vk_kit_finish(&kits[i]);
        vgb_bridge_destroy(bridge);
    }
}

/* The checker's cost grows with the image. */
static void measure_large_checked_image(void) {
    const vgb_bridge_desc desc = {.struct_size = sizeof desc, .flags = VGB_BRIDGE_CHECK_OWNERSHIP};
    vgb_bridge *bridge = NULL;
    struct vk_kit kit;
    check(vgb_bridge_create(&desc, &bridge));
    vk_kit_init(&kit, bridge);
    struct contender *const contender = with_vgb(&kit, 1, 1920, 1080);
    prove_contender(contender, "checked_1080p_us");
    for (int i = 0; i < 5; i++)
        add_sample("checked_1080p_us", time_trips(contender, 1));
    contender->destroy(contender);
    vk_kit_finish(&kit);
    vgb_bridge_destroy(bridge);
}

static void measure_creation(vgb_bridge *bridge) {
    for (int i = 0; i < 100; i++) {
        const double start = seconds_now();
        vgb_image *const image = create_rgba8(bridge, 1920, 1080);
        add_sample("create_image_1080p_us", (seconds_now() - start) * 1e6);
        vgb_image_destroy(image);
    }
    for (int i = 0; i < 11; i++) {
        vgb_bridge *another = NULL;
        const double start = seconds_now();
        check(vgb_bridge_create(NULL, &another));
        add_sample("create_bridge_us", (seconds_now() - start) * 1e6);
        vgb_bridge_destroy(another);
    }
}

/* The proportional set size counts a page once, however often this process maps it. */
static double resident_mib(void) {
    char text[4096] = {0};
    FILE *const file = fopen("/proc/self/smaps_rollup", "re");
    const char *const line = file && fread(text, 1, sizeof text - 1, file) ? strstr(text, "\nPss:") : NULL;
    if (!line || fclose(file) != 0)
        die("cannot read /proc/self/smaps_rollup");
    return strtod(line + strlen("\nPss:"), NULL) / 1024;
}

/* The first image also pays for the drivers' own first use, which the median leaves out. */
static void measure_memory(struct vk_kit *kit) {
    vgb_item items[5] = {0};
    const VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    for (size_t i = 0; i < COUNT_OF(items); i++) {
        const double before = resident_mib();
        items[i].image = create_rgba8(kit->bridge, UHD_WIDTH, UHD_HEIGHT);
        vkCmdClearColorImage(vk_begin(kit), vgb_image_vk(items[i].image), VK_IMAGE_LAYOUT_GENERAL,
                             &(const VkClearColorValue){{1, 0, 0, 1}}, 1, &all);
        vk_submit(kit);
        check(vgb_to_gl(kit->bridge, &items[i], 1));
        const GLuint framebuffer = gl_framebuffer(items[i].image, NULL);
        glClear(GL_COLOR_BUFFER_BIT);
        glDeleteFramebuffers(1, &framebuffer);
        check(vgb_to_vulkan(kit->bridge, &items[i], 1));
        check(vgb_bridge_finish(kit->bridge));
        add_sample("shared_4k_mib", resident_mib() - before);
    }
    add_sample("pixels_4k_mib", UHD_WIDTH * UHD_HEIGHT * 4 / 1048576.0);
    for (size_t i = 0; i < COUNT_OF(items); i++)
        vgb_image_destroy(items[i].image);
}

/* Software drivers keep an fd or two for each image. */
static void raise_fd_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        (void)setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void run(double seconds, bool as_json) {
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    struct vk_kit kit;
    raise_fd_limit();
    check(vgb_headless_create(NULL, &headless));
    check(vgb_bridge_create(NULL, &bridge));
    if (vgb_bridge_get_info(bridge)->memory_path != VGB_MEMORY_OPAQUE_FD)
        die("the baselines need the opaque_fd memory path; see vgb-info");
    vk_kit_init(&kit, bridge);
    measure_on_fresh_bridges(seconds * 0.55);
    measure_creation(bridge);
    measure_memory(&kit);
    measure_streams(bridge, seconds * 0.1);
    compare_bridges((struct variant){"idle_100_us", 0, 100}, (struct variant){"idle_1000_us", 0, 1000}, seconds * 0.06);
    compare_bridges((struct variant){"unchecked_us", 0, 0},
                    (struct variant){"checked_us", VGB_BRIDGE_CHECK_OWNERSHIP, 0}, seconds * 0.02);
    measure_large_checked_image();
    measure_adoption(&kit);
    measure_video(&kit, seconds * 0.15);
    measure_growth(seconds < 5 ? 1 : 5);
#ifdef HAS_WINDOWS
    measure_presenting(headless, seconds * 0.17);
#else
    add_note("the presenter", "this build lacks GLFW for X11");
#endif
    print_results(vgb_bridge_get_info(bridge), as_json);
    vk_kit_finish(&kit);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
}

int main(int argc, char **argv) {
    if (argc == 3 && strcmp(argv[1], PRODUCER_OPTION) == 0)
        return produce_for_bench(argv[2]) != NULL;
    double seconds = 20;
    bool as_json = false;
    for (int i = 1; i < argc; i++) {
        char *end = NULL;
        if (strcmp(argv[i], "--help") == 0)
            return printf("%s", usage) < 0;
        if (strcmp(argv[i], "--version") == 0)
            return printf("vgb-bench %s\n", vgb_version()) < 0;
        if (strcmp(argv[i], "--json") == 0) {
            as_json = true;
            continue;
        }
        const bool is_duration = strcmp(argv[i], "--seconds") == 0 && i + 1 < argc;
        seconds = is_duration ? strtod(argv[++i], &end) : 0;
        if (!is_duration || *end || !(seconds > 0 && seconds <= 3600)) {
            (void)fprintf(stderr, "vgb-bench: cannot use '%s'; see --help\n", argv[i]);
            return 2;
        }
    }
    run(seconds, as_json);
    return EXIT_SUCCESS;
}
