/* vgb-bench: vgb against hand-written interop, interleaved in one process. docs/performance.md has the method. */
#include "contender.h"
#include "results.h"
#include "streams.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum {
    TRIPS_PER_SAMPLE = 16,
    ROUNDS_PER_COPY = 32,
    SETUPS = 10,
    UHD_WIDTH = 3840,
    UHD_HEIGHT = 2160
};

static const char usage[] = "usage: vgb-bench [--json] [--seconds N] [--help] [--version]\n"
                            "\n"
                            "Times hand-offs against hand-written baselines, and creation and streams.\n"
                            "\n"
                            "  --json     print JSON\n"
                            "  --seconds  about how long to measure (20)\n";

/* Microseconds for one round trip, with the wait for the last one to be over. */
static double time_trips(struct contender *contender, int trips) {
    VkQueue queue = vgb_bridge_vulkan(contender->kit->bridge)->queue;
    const double start = seconds_now();
    for (int i = 0; i < trips; i++) {
        contender->to_gl(contender);
        contender->to_vulkan(contender);
    }
    VK(vkQueueWaitIdle(queue));
    return (seconds_now() - start) * 1e6 / trips;
}

/* One round trip first, untimed, so that no one pays for what the contender before it left behind. */
static void sample(const char *name, struct contender *contender) {
    time_trips(contender, 1);
    add_sample(name, time_trips(contender, TRIPS_PER_SAMPLE));
}

static void measure_round_trips(struct vk_kit *kit, double seconds) {
    struct entry {
        const char *name;
        contender_factory create;
        uint32_t count;
        struct contender *contender;
    } entries[] = {
        {"vgb_1_us", with_vgb, 1, NULL},   {"minimal_1_us", minimal, 1, NULL},
        {"vgb_8_us", with_vgb, 8, NULL},   {"minimal_8_us", minimal, 8, NULL},
        {"vgb_64_us", with_vgb, 64, NULL}, {"minimal_64_us", minimal, 64, NULL},
        {"vgb_4k_us", with_vgb, 1, NULL},  {"per_resource_8_us", per_resource, 8, NULL},
    };
    struct contender *const copy = by_copy(kit, 1, UHD_WIDTH, UHD_HEIGHT);
    prove_contender(copy, "copy");
    for (struct entry *entry = entries; entry < entries + COUNT_OF(entries); entry++) {
        const bool is_4k = strstr(entry->name, "4k") != NULL;
        entry->contender = entry->create(kit, entry->count, is_4k ? UHD_WIDTH : 64, is_4k ? UHD_HEIGHT : 64);
        prove_contender(entry->contender, entry->name);
    }
    unsigned seed = 1;
    const double end = seconds_now() + seconds;
    for (int round = 0; round == 0 || seconds_now() < end; round++) {
        /* A new order each round, so that no one always follows the same neighbour. */
        for (size_t left = COUNT_OF(entries); left > 0; left--) {
            struct entry *const chosen = &entries[(size_t)rand_r(&seed) % left];
            const struct entry entry = *chosen;
            *chosen = entries[left - 1];
            entries[left - 1] = entry;
            sample(entry.name, entry.contender);
        }
        if (round % ROUNDS_PER_COPY == 0)
            add_sample("copy_4k_us", time_trips(copy, 1));
    }
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        entries[i].contender->destroy(entries[i].contender);
    copy->destroy(copy);
}

/* Where a driver happens to place a semaphore shifts all of its times by a few per cent, so each gets several draws. */
static void measure_on_fresh_bridges(double seconds) {
    for (int i = 0; i < SETUPS; i++) {
        vgb_bridge *bridge = NULL;
        struct vk_kit kit;
        check(vgb_bridge_create(NULL, &bridge));
        vk_kit_init(&kit, bridge);
        measure_round_trips(&kit, seconds / SETUPS);
        vk_kit_finish(&kit);
        vgb_bridge_destroy(bridge);
    }
}

/* Two bridges, so that the two cases can be interleaved. */
static void measure_idle_images(double seconds) {
    static const char *const names[] = {"idle_100_us", "idle_1000_us"};
    struct vk_kit kits[2];
    struct contender *contenders[2];
    for (size_t i = 0; i < 2; i++) {
        vgb_bridge *bridge = NULL;
        check(vgb_bridge_create(NULL, &bridge));
        vk_kit_init(&kits[i], bridge);
        for (int idle = 0; idle < (i ? 1000 : 100); idle++)
            create_rgba8(bridge, 8, 8);
        contenders[i] = with_vgb(&kits[i], 1, 64, 64);
    }
    const double end = seconds_now() + seconds;
    for (size_t turn = 0; turn == 0 || turn % 2 || seconds_now() < end; turn++)
        sample(names[turn % 2], contenders[turn % 2]);
    for (size_t i = 0; i < 2; i++) {
        vgb_bridge *const bridge = kits[i].bridge;
        contenders[i]->destroy(contenders[i]);
        vk_kit_finish(&kits[i]);
        vgb_bridge_destroy(bridge);
    }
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
    measure_on_fresh_bridges(seconds * 0.6);
    measure_creation(bridge);
    measure_memory(&kit);
    measure_streams(bridge, seconds * 0.1);
    measure_idle_images(seconds * 0.15);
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
