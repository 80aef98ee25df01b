/* libplacebo runs on the bridge's device. GL paints one image, libplacebo renders it to another, and GL saves that. */
#include "painter.h"
#include "pictures.h"
#include "placebo_chores.h"

#include <stdio.h>
#include <string.h>

enum {
    WIDTH = 320,
    HEIGHT = 180
};

struct filter {
    vgb_bridge *bridge;
    pl_gpu gpu;
    pl_renderer renderer;
    vgb_item items[2]; /* the source and the target */
    pl_tex textures[2];
    pl_vulkan_sem timelines[2];
};

static vgb_bridge *create_bridge(void) {
    const char *const extension = VK_KHR_TIMELINE_SEMAPHORE_EXTENSION_NAME;
    VkPhysicalDeviceTimelineSemaphoreFeatures timelines = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES, .timelineSemaphore = VK_TRUE};
    const VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                                .pNext = &timelines};
    vgb_bridge_desc desc = VGB_BRIDGE_DESC_INIT;
    desc.device_extensions = &extension;
    desc.device_extension_count = 1;
    desc.features = &features;
    vgb_bridge *bridge = NULL;
    check(vgb_bridge_create(&desc, &bridge));
    return bridge;
}

static void lock_queue(void *bridge, int family, int index) {
    (void)family;
    (void)index;
    vgb_bridge_lock_queue(bridge);
}

static void unlock_queue(void *bridge, int family, int index) {
    (void)family;
    (void)index;
    vgb_bridge_unlock_queue(bridge);
}

static pl_vulkan import_device(pl_log log, vgb_bridge *bridge) {
    const vgb_vulkan *const vulkan = vgb_bridge_vulkan(bridge);
    const struct pl_vulkan_import_params params = {
        .instance = vulkan->instance,
        .get_proc_addr = vulkan->get_instance_proc_addr,
        .phys_device = vulkan->physical_device,
        .device = vulkan->device,
        .queue_graphics = {.index = vulkan->queue_family, .count = 1},
        .max_api_version = vulkan->api_version,
        .extensions = vulkan->device_extensions,
        .num_extensions = (int)vulkan->device_extension_count,
        .features = vulkan->features,
        .lock_queue = lock_queue,
        .unlock_queue = unlock_queue,
        .queue_ctx = bridge,
    };
    pl_vulkan imported = pl_vulkan_import(log, &params);
    if (!imported)
        die("libplacebo did not take the bridge's device");
    return imported;
}

static pl_tex wrap(pl_gpu gpu, const vgb_image *image) {
    pl_tex texture =
        pl_vulkan_wrap(gpu, pl_vulkan_wrap_params(.image = vgb_image_vk(image), .width = WIDTH, .height = HEIGHT,
                                                  .format = VK_FORMAT_R8G8B8A8_UNORM, .usage = vgb_image_usage(image)));
    if (!texture)
        die("libplacebo did not take the image");
    return texture;
}

static vgb_semaphore_use next_value(pl_vulkan_sem *timeline) {
    return (vgb_semaphore_use){.semaphore = timeline->sem, .value = ++timeline->value};
}

static void give_to_placebo(struct filter *filter) {
    const vgb_semaphore_use signals[] = {next_value(&filter->timelines[0]), next_value(&filter->timelines[1])};
    check(vgb_queue_submit(filter->bridge, VGB_DESC(vgb_queue_submit_desc, .acquires = filter->items,
                                                    .acquire_count = 2, .signals = signals, .signal_count = 2)));
    for (size_t i = 0; i < 2; i++)
        pl_vulkan_release(filter->gpu, filter->textures[i], VK_IMAGE_LAYOUT_GENERAL, filter->timelines[i]);
}

static void give_to_gl(struct filter *filter) {
    const vgb_semaphore_use waits[] = {next_value(&filter->timelines[0]), next_value(&filter->timelines[1])};
    for (size_t i = 0; i < 2; i++)
        if (!pl_vulkan_hold(filter->gpu, filter->textures[i], VK_IMAGE_LAYOUT_GENERAL, filter->timelines[i]))
            die("libplacebo did not give the image back");
    check(vgb_queue_submit(filter->bridge, VGB_DESC(vgb_queue_submit_desc, .waits = waits, .wait_count = 2,
                                                    .releases = filter->items, .release_count = 2)));
}

static void run(struct filter *filter) {
    check(vgb_to_gl(filter->bridge, filter->items, 2));
    for (int frame = 0; frame < 3; frame++) {
        paint_with_gl(filter->bridge, filter->items[0].image, frame);
        give_to_placebo(filter);
        render_half_turn(filter->renderer, filter->textures[0], filter->textures[1]);
        give_to_gl(filter);
        save_with_gl(filter->bridge, filter->items[1].image, "placebo-device", frame);
    }
    check(vgb_bridge_finish(filter->bridge));
}

int main(int argc, char **argv) {
    if (argc > 1) {
        printf("usage: %s\nRuns libplacebo on the bridge's device, and writes placebo-device-NNN.png.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? 0 : 2;
    }
    vgb_headless *headless = NULL;
    check(vgb_headless_create(NULL, &headless));
    struct filter filter = {.bridge = create_bridge()};
    pl_log log = create_log();
    pl_vulkan vulkan = import_device(log, filter.bridge);
    filter.gpu = vulkan->gpu;
    filter.renderer = pl_renderer_create(log, filter.gpu);
    for (size_t i = 0; i < 2; i++) {
        filter.items[i].image = create_picture(filter.bridge, WIDTH, HEIGHT);
        filter.textures[i] = wrap(filter.gpu, filter.items[i].image);
        filter.timelines[i] = create_timeline(vulkan->device);
    }

    run(&filter);

    pl_gpu_finish(filter.gpu);
    for (size_t i = 0; i < 2; i++) {
        pl_tex_destroy(filter.gpu, &filter.textures[i]);
        vkDestroySemaphore(vulkan->device, filter.timelines[i].sem, NULL);
    }
    pl_renderer_destroy(&filter.renderer);
    pl_vulkan_destroy(&vulkan);
    pl_log_destroy(&log);
    vgb_bridge_destroy(filter.bridge);
    vgb_headless_destroy(headless);
    return 0;
}
