#include "streams.h"

#include "fatal.h"
#include "results.h"

#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PATIENCE_MS = 10000,
    FRAMES_PER_SAMPLE = 50,
    PACED_FRAMES = 200,
    PACE_US = 2000
};

/* First some paced frames, whose latency has no queueing in it; then as fast as the consumer takes them. */
void *produce_for_bench(void *name) {
    const vgb_bridge_desc vulkan_only = {.struct_size = sizeof vulkan_only, .flags = VGB_BRIDGE_VULKAN_ONLY};
    const vgb_image_desc image = {
        .struct_size = sizeof image, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1920, .height = 1080};
    const vgb_producer_desc desc = {.struct_size = sizeof desc, .name = name, .image = &image};
    vgb_bridge *bridge = NULL;
    vgb_producer *producer = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    check(vgb_bridge_create(&vulkan_only, &bridge));
    check(vgb_producer_create(bridge, &desc, &producer));
    for (int waited = 0; waited < PATIENCE_MS && !vgb_producer_consumer_count(producer); waited++)
        usleep(1000);
    while (vgb_producer_consumer_count(producer)) {
        if (frame.number < PACED_FRAMES)
            usleep(PACE_US);
        check(vgb_producer_acquire(producer, PATIENCE_MS, &frame));
        frame.timestamp_ns = (uint64_t)(seconds_now() * 1e9);
        check(vgb_producer_publish(producer, &frame));
    }
    vgb_producer_destroy(producer);
    vgb_bridge_destroy(bridge);
    return NULL;
}

static void consume(vgb_bridge *bridge, const char *name, double seconds, const char *latency, const char *rate) {
    const vgb_consumer_desc desc = {.struct_size = sizeof desc, .side = VGB_SIDE_GL, .name = name};
    vgb_consumer *consumer = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    vgb_result result = VGB_ERROR_NOT_FOUND;
    for (int waited = 0; waited < PATIENCE_MS && result == VGB_ERROR_NOT_FOUND; waited++) {
        usleep(1000);
        result = vgb_consumer_create(bridge, &desc, &consumer);
    }
    check(result);
    double mark = 0;
    double end = 0;
    while (frame.number < PACED_FRAMES + FRAMES_PER_SAMPLE || mark < end) {
        check(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame));
        const double now = seconds_now();
        check(vgb_consumer_release(consumer, &frame));
        if (frame.number <= PACED_FRAMES) {
            add_sample(latency, now * 1e6 - (double)frame.timestamp_ns / 1e3);
            mark = now;
            end = now + seconds;
        } else if (frame.number % FRAMES_PER_SAMPLE == 0) {
            add_sample(rate, FRAMES_PER_SAMPLE / (now - mark));
            mark = now;
        }
    }
    vgb_consumer_destroy(consumer);
}

void measure_streams(vgb_bridge *bridge, double seconds) {
    char name[32];
    (void)snprintf(name, sizeof name, "vgb-bench %d", getpid());
    pthread_t thread;
    if (pthread_create(&thread, NULL, produce_for_bench, name) != 0)
        die("cannot start a thread");
    consume(bridge, name, seconds / 2, "stream_thread_latency_us", "stream_thread_fps");
    pthread_join(thread, NULL);

    char program[] = "vgb-bench";
    char option[] = PRODUCER_OPTION;
    pid_t child = 0;
    if (posix_spawn(&child, "/proc/self/exe", NULL, NULL, (char *const[]){program, option, name, NULL}, environ) != 0)
        die("cannot start a process");
    consume(bridge, name, seconds / 2, "stream_process_latency_us", "stream_process_fps");
    waitpid(child, NULL, 0);
}
