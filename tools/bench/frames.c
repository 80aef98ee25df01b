#include "frames.h"

#include "bench_shaders.h"
#include "picture.h"
#include "raw_image.h"
#include "raw_sync.h"
#include "vk_pass.h"

#include <stdlib.h>

enum {
    SIDE = 64
};

struct frames {
    struct vk_kit kit;
    VkQueue queue;
    vgb_item item; /* empty at the floor, which has the next three */
    struct raw_image raw;
    struct raw_sync sync;
    bool is_with_gl;

    VkImage image;
    struct vk_pass pass;
    struct gl_painter painter;
    GLuint framebuffer;
    uint8_t stamp; /* of the last drawing */
};

struct frames *frames_create(vgb_bridge *bridge, enum frame_style style) {
    struct frames *const frames = allocate(1, sizeof *frames);
    vk_kit_init(&frames->kit, bridge);
    frames->queue = vgb_bridge_vulkan(bridge)->queue;
    if (style == FRAMES_WITH_VGB) {
        frames->item.image = create_rgba8(bridge, SIDE, SIDE);
        frames->image = vgb_image_vk(frames->item.image);
        frames->framebuffer = framebuffer_of(vgb_image_gl(frames->item.image));
    } else {
        frames->raw = raw_image_create(&frames->kit, VK_FORMAT_R8G8B8A8_UNORM, SIDE, SIDE);
        frames->image = frames->raw.handle;
        frames->framebuffer = framebuffer_of(frames->raw.texture);
        raw_sync_init(&frames->sync, &frames->kit);
    }
    const struct vk_pass_desc pass = {.vertex = &fullscreen_vert,
                                      .fragment = &stamped_frag,
                                      .color_format = VK_FORMAT_R8G8B8A8_UNORM,
                                      .uniform_size = sizeof(uint32_t)};
    vk_pass_init(&frames->pass, &frames->kit, &pass);
    vk_pass_set_target(&frames->pass, frames->image, VK_NULL_HANDLE, SIDE, SIDE);
    frames->painter = gl_painter_create();
    return frames;
}

void frames_destroy(struct frames *frames) {
    glFinish();
    gl_painter_destroy(&frames->painter);
    glDeleteFramebuffers(1, &frames->framebuffer);
    vk_pass_finish(&frames->pass);
    if (frames->item.image) {
        vgb_image_destroy(frames->item.image);
    } else {
        raw_sync_finish(&frames->sync);
        raw_image_destroy(&frames->kit, &frames->raw);
    }
    vk_kit_finish(&frames->kit);
    free(frames);
}

static void record_transfer(const struct frames *frames, VkCommandBuffer commands, vgb_side to) {
    const VkImageMemoryBarrier barrier = raw_image_transfer(&frames->kit, frames->image, to);
    record_barriers(commands, &barrier, 1);
}

static void submit_with_vgb(const struct frames *frames, VkCommandBuffer commands, VkFence fence) {
    const vgb_queue_submit_desc desc = {.struct_size = sizeof desc,
                                        .acquire_count = 1,
                                        .acquires = &frames->item,
                                        .command_buffer_count = 1,
                                        .command_buffers = &commands,
                                        .release_count = 1,
                                        .releases = &frames->item,
                                        .fence = fence};
    check(vgb_queue_submit(frames->kit.bridge, &desc));
}

static void submit_at_floor(struct frames *frames, VkCommandBuffer commands, VkFence fence) {
    struct raw_sync *const sync = &frames->sync;
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = sync->has_semaphores && frames->is_with_gl,
                                 .pWaitSemaphores = &sync->to_vulkan,
                                 .pWaitDstStageMask = &stage,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &commands,
                                 .signalSemaphoreCount = sync->has_semaphores,
                                 .pSignalSemaphores = &sync->to_gl};
    if (frames->is_with_gl)
        raw_sync_gl_signal(sync, &frames->raw.texture, 1);
    VK(vkQueueSubmit(frames->queue, 1, &submit, fence));
    raw_sync_gl_wait(sync, fence, &frames->raw.texture, 1);
    frames->is_with_gl = true;
}

/* Takes the image from GL, draws, and gives it back. If found is set, it gets the image as GL left it. */
static void draw_with_vulkan(struct frames *frames, const struct host_buffer *found) {
    VkCommandBuffer commands = vk_begin(&frames->kit);
    VkFence fence = frames->kit.fences[frames->kit.current];
    const uint32_t stamp = ++frames->stamp;
    if (frames->is_with_gl)
        record_transfer(frames, commands, VGB_SIDE_VULKAN);
    if (found)
        vk_download(commands, frames->image, found, SIDE, SIDE);
    vk_pass_draw(&frames->pass, commands, &stamp, VK_NULL_HANDLE, 3);
    if (!frames->item.image)
        record_transfer(frames, commands, VGB_SIDE_GL);
    VK(vkEndCommandBuffer(commands));
    VK(vkResetFences(frames->kit.device, 1, &fence));
    if (frames->item.image)
        submit_with_vgb(frames, commands, fence);
    else
        submit_at_floor(frames, commands, fence);
}

void draw_frames(struct frames *frames, int count) {
    glBindFramebuffer(GL_FRAMEBUFFER, frames->framebuffer);
    for (int i = 0; i < count; i++) {
        draw_with_vulkan(frames, NULL);
        gl_paint(&frames->painter, SIDE, ++frames->stamp);
    }
}

double time_frames(void *frames, int count) {
    const double start = seconds_now();
    draw_frames(frames, count);
    glFinish();
    return (seconds_now() - start) * 1e6 / count;
}

void prove_frames(struct frames *frames, const char *name) {
    uint8_t seen[SIDE * SIDE * 4];
    struct host_buffer found = host_buffer_create(&frames->kit, sizeof seen);
    draw_frames(frames, 1);
    for (int i = 0; i < 3; i++) {
        const uint8_t gl_stamp = frames->stamp;
        draw_with_vulkan(frames, &found);
        glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, seen);
        if (!is_picture(seen, SIDE, frames->stamp))
            die("%s did not get Vulkan's drawing to GL", name);
        vk_wait(&frames->kit);
        if (!is_picture(found.data, SIDE, gl_stamp))
            die("%s did not get GL's drawing to Vulkan", name);
        gl_paint(&frames->painter, SIDE, ++frames->stamp);
    }
    glFinish();
    host_buffer_destroy(&frames->kit, &found);
}
