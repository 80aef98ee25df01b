/* libplacebo has a device of its own, and exports a texture. GL paints it, libplacebo turns it, and GL saves it. */
#include "painter.h"
#include "pictures.h"
#include "placebo_chores.h"

#include <stdio.h>
#include <string.h>

enum {
    WIDTH = 320,
    HEIGHT = 180
};

static pl_vulkan create_device(pl_log log, const vgb_bridge *bridge) {
    /* libplacebo 4 calls this extension wherever the loader has it, enabled or not. */
    const char *const extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    struct pl_vulkan_params params = pl_vulkan_default_params;
    params.instance_params = pl_vk_inst_params(.opt_extensions = &extension, .num_opt_extensions = 1);
    memcpy(params.device_uuid, vgb_bridge_get_info(bridge)->vulkan->device_uuid, VK_UUID_SIZE);
    params.allow_software = true;
    params.async_compute = params.async_transfer = false; /* vgb's side of the image is exclusive to one family */
    pl_vulkan vulkan = pl_vulkan_create(log, &params);
    if (!vulkan)
        die("libplacebo could not use the bridge's physical device");
    return vulkan;
}

static pl_tex create_texture(pl_gpu gpu, enum pl_handle_type export_handle) {
    pl_tex texture = pl_tex_create(
        gpu, pl_tex_params(.w = WIDTH, .h = HEIGHT, .format = pl_find_named_fmt(gpu, "rgba8"), .sampleable = true,
                           .renderable = true, .blit_src = true, .blit_dst = true, .export_handle = export_handle));
    if (!texture)
        die("libplacebo could not make a texture");
    return texture;
}

static vgb_image *import_texture(vgb_bridge *bridge, pl_gpu gpu, pl_tex texture) {
    vgb_payload payload = VGB_PAYLOAD_INIT;
    payload.handle = (vgb_fd){.fd = texture->shared_mem.handle.fd, .type = VGB_FD_OPAQUE_MEMORY};
    payload.allocation_size = texture->shared_mem.size;
    payload.offset = texture->shared_mem.offset;
    payload.memory_type = payload.dedicated = VGB_UNKNOWN;
    payload.width = WIDTH;
    payload.height = HEIGHT;
    payload.layout = VK_IMAGE_LAYOUT_GENERAL;
    pl_vulkan_unwrap(gpu, texture, &payload.format, &payload.usage);
    vgb_image *image = NULL;
    check(vgb_image_import(bridge, &payload, 0, &image));
    return image;
}

/* The two devices share no semaphore here, since not every driver can, so the CPU waits for each in turn. */
static void take_from_placebo(pl_gpu gpu, pl_tex texture, pl_vulkan_sem *timeline) {
    timeline->value++;
    if (!pl_vulkan_hold(gpu, texture, VK_IMAGE_LAYOUT_GENERAL, *timeline))
        die("libplacebo did not let go of its texture");
    pl_gpu_finish(gpu);
}

static void run(vgb_bridge *bridge, pl_vulkan vulkan, pl_renderer renderer) {
    pl_gpu gpu = vulkan->gpu;
    pl_tex texture = create_texture(gpu, PL_HANDLE_FD);
    pl_tex turned = create_texture(gpu, 0);
    pl_vulkan_sem timeline = create_timeline(vulkan->device);
    const vgb_item item = {.image = import_texture(bridge, gpu, texture)};
    take_from_placebo(gpu, texture, &timeline);
    check(vgb_to_gl(bridge, &item, 1));

    for (int frame = 0; frame < 3; frame++) {
        paint_with_gl(bridge, item.image, frame);
        check(vgb_to_external(bridge, &item, 1, NULL));
        pl_vulkan_release(gpu, texture, VK_IMAGE_LAYOUT_GENERAL, (pl_vulkan_sem){0});
        render_half_turn(renderer, texture, turned);
        pl_tex_blit(gpu, pl_tex_blit_params(.src = turned, .dst = texture));
        take_from_placebo(gpu, texture, &timeline);
        check(vgb_to_gl(bridge, &item, 1));
        save_with_gl(bridge, item.image, "placebo-export", frame);
    }

    vgb_image_destroy(item.image);
    pl_tex_destroy(gpu, &turned);
    pl_tex_destroy(gpu, &texture);
    VK(vkDeviceWaitIdle(vulkan->device));
    vkDestroySemaphore(vulkan->device, timeline.sem, NULL);
}

int main(int argc, char **argv) {
    if (argc > 1) {
        printf("usage: %s\nImports a texture from libplacebo, and writes placebo-export-NNN.png.\n", argv[0]);
        return strcmp(argv[1], "--help") == 0 ? 0 : 2;
    }
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    check(vgb_headless_create(NULL, &headless));
    check(vgb_bridge_create(NULL, &bridge));
    pl_log log = create_log();
    pl_vulkan vulkan = create_device(log, bridge);
    pl_renderer renderer = pl_renderer_create(log, vulkan->gpu);

    run(bridge, vulkan, renderer);

    pl_renderer_destroy(&renderer);
    pl_vulkan_destroy(&vulkan);
    pl_log_destroy(&log);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
    return 0;
}
