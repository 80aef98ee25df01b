/* FFmpeg's Vulkan frames go into GL and back: vgb-example-ffmpeg WIDTH HEIGHT <in.nv12 >out.nv12
 *
 * The input is raw NV12 in BT.709. FFmpeg uploads each frame, where a player would decode it. GL saves the frame as a
 * PNG, draws a square on it, and converts it into a second Vulkan frame, as an encoder would get it. */
#include "canvas.h"

#include <libavutil/hwcontext.h>
#include <libavutil/hwcontext_vulkan.h>
#include <stdio.h>
#include <stdlib.h>

/* FFmpeg 6.1 and 7.1 each changed the description of the device and its frames. */
#define HAS_IMAGE_FLAGS (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(58, 29, 0))
#define HAS_FAMILY_LIST (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(59, 39, 0))

struct filter {
    vgb_bridge *bridge;
    VkSharingMode sharing_mode;
    AVBufferRef *device;
    AVBufferRef *frames;
    struct canvas canvas;
};

static void check_av(int status, const char *what) {
    if (status < 0)
        die("FFmpeg failed to %s: %s", what, av_err2str(status));
}

/* Returns the family that does graphics. FFmpeg shares its images among all the families that it uses. */
static uint32_t find_queue_family(const AVVulkanDeviceContext *vulkan, VkSharingMode *sharing_mode) {
    bool has_others = false;
#if HAS_FAMILY_LIST
    int family = 0;
    for (int i = 0; i < vulkan->nb_qf; i++) {
        family = vulkan->qf[i].flags & VK_QUEUE_GRAPHICS_BIT ? vulkan->qf[i].idx : family;
        has_others |= vulkan->qf[i].idx != vulkan->qf[0].idx;
    }
#else
    const int family = vulkan->queue_family_index;
    has_others = vulkan->queue_family_comp_index != family || vulkan->queue_family_tx_index != family;
#endif
    *sharing_mode = has_others ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE;
    return (uint32_t)family;
}

/* The bridge takes FFmpeg's device. This program has one thread, so the two need no lock for the queue. */
static void open_device(struct filter *filter) {
    check_av(av_hwdevice_ctx_create(&filter->device, AV_HWDEVICE_TYPE_VULKAN, NULL, NULL, 0), "open a Vulkan device");
    const AVVulkanDeviceContext *const vulkan = ((AVHWDeviceContext *)filter->device->data)->hwctx;
    vgb_bridge_desc desc = VGB_BRIDGE_DESC_INIT;
    desc.instance = vulkan->inst;
    desc.physical_device = vulkan->phys_dev;
    desc.device = vulkan->act_dev;
    desc.device_extensions = vulkan->enabled_dev_extensions;
    desc.device_extension_count = (uint32_t)vulkan->nb_enabled_dev_extensions;
    desc.queue_family = find_queue_family(vulkan, &filter->sharing_mode);
    vkGetDeviceQueue(desc.device, desc.queue_family, 0, &desc.queue);
    check(vgb_bridge_create(&desc, &filter->bridge));

    filter->frames = av_hwframe_ctx_alloc(filter->device);
    if (!filter->frames)
        die("FFmpeg is out of memory");
    AVHWFramesContext *const frames = (AVHWFramesContext *)filter->frames->data;
    frames->format = AV_PIX_FMT_VULKAN;
    frames->sw_format = AV_PIX_FMT_NV12;
    frames->width = (int)filter->canvas.width;
    frames->height = (int)filter->canvas.height;
    check_av(av_hwframe_ctx_init(filter->frames), "make Vulkan frames");
}

/* FFmpeg gives an image memory of its own if the driver prefers that. */
static vgb_allocation allocation_of(const struct filter *filter, const AVVkFrame *frame, size_t index) {
    const VkImageMemoryRequirementsInfo2 image = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, NULL,
                                                  frame->img[index]};
    VkMemoryDedicatedRequirements dedicated = {.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS};
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, .pNext = &dedicated};
    vkGetImageMemoryRequirements2(vgb_bridge_vulkan(filter->bridge)->device, &image, &requirements);
    const bool is_dedicated = dedicated.prefersDedicatedAllocation || dedicated.requiresDedicatedAllocation;
    return *VGB_DESC(vgb_allocation, .flags = is_dedicated ? VGB_ALLOCATION_DEDICATED : 0, .memory = frame->mem[index],
                     .size = frame->size[index], .offset = (VkDeviceSize)frame->offset[index],
                     .memory_type = VGB_UNKNOWN);
}

/* A player keeps one vgb_video for each frame of FFmpeg's pool. This program has only two frames. */
static vgb_video *wrap(const struct filter *filter, const AVVkFrame *frame) {
    const AVVulkanFramesContext *const pool = ((AVHWFramesContext *)filter->frames->data)->hwctx;
    vgb_allocation allocations[VGB_MAX_VIDEO_PLANES];
    vgb_video_wrap_desc images = VGB_VIDEO_WRAP_DESC_INIT;
    for (size_t i = 0; i < VGB_MAX_VIDEO_PLANES && frame->img[i]; i++) {
        images.images[i] = frame->img[i];
        allocations[i] = allocation_of(filter, frame, i);
        images.allocations[i] = &allocations[i];
    }
    images.usage = pool->usage;
    images.tiling = frame->tiling;
    images.sharing_mode = filter->sharing_mode;
    images.handle_types = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
#if HAS_IMAGE_FLAGS
    images.create_flags = pool->img_flags;
#else
    images.create_flags = VK_IMAGE_CREATE_ALIAS_BIT;
#endif
    const vgb_video_desc *const desc =
        VGB_DESC(vgb_video_desc, .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, .width = filter->canvas.width,
                 .height = filter->canvas.height, .color.matrix = VGB_YUV_MATRIX_BT709);
    vgb_video *video = NULL;
    check(vgb_video_wrap(filter->bridge, desc, &images, &video));
    return video;
}

/* Whoever uses a frame waits for each image's timeline semaphore, signals its next value, and notes the layout. */
static void hand_over(vgb_video *video, AVVkFrame *frame, vgb_side to, uint32_t flags) {
    vgb_semaphore_use semaphores[VGB_MAX_VIDEO_PLANES];
    vgb_video_handoff_desc handoff = *VGB_DESC(vgb_video_handoff_desc, .flags = flags, .semaphores = semaphores);
    handoff.layout = to == VGB_SIDE_GL ? frame->layout[0] : VK_IMAGE_LAYOUT_GENERAL;
    for (size_t i = 0; i < VGB_MAX_VIDEO_PLANES && frame->img[i]; i++) {
        frame->sem_value[i] += to == VGB_SIDE_VULKAN;
        frame->layout[i] = handoff.layout;
        semaphores[handoff.semaphore_count++] =
            (vgb_semaphore_use){.semaphore = frame->sem[i], .value = frame->sem_value[i]};
    }
    check(to == VGB_SIDE_GL ? vgb_video_to_gl(video, &handoff) : vgb_video_to_vulkan(video, &handoff));
}

static void filter_frame(const struct filter *filter, vgb_video *const videos[2], AVVkFrame *const frames[2],
                         int number) {
    hand_over(videos[0], frames[0], VGB_SIDE_GL, 0);
    check(vgb_video_to_rgb(videos[0], filter->canvas.texture, VGB_VIDEO_FLIP));
    hand_over(videos[0], frames[0], VGB_SIDE_VULKAN, VGB_ITEM_UNCHANGED);

    save_canvas(&filter->canvas, "ffmpeg", number);
    glEnable(GL_SCISSOR_TEST);
    glScissor(16 * number, 16, 32, 32);
    glClearColor(1, 0.5F, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);

    hand_over(videos[1], frames[1], VGB_SIDE_GL, VGB_ITEM_DISCARD);
    check(vgb_video_from_rgb(videos[1], filter->canvas.texture, VGB_VIDEO_FLIP));
    hand_over(videos[1], frames[1], VGB_SIDE_VULKAN, 0);
}

/* Reads a raw frame from stdin, or writes it to stdout. */
static bool pipe_frame(const AVFrame *frame, bool is_input) {
    for (ptrdiff_t row = 0; row < frame->height * 3 / 2; row++) {
        const int plane = row >= frame->height;
        uint8_t *const bytes = frame->data[plane] + row % frame->height * frame->linesize[plane];
        if (is_input ? !fread(bytes, (size_t)frame->width, 1, stdin) : !fwrite(bytes, (size_t)frame->width, 1, stdout))
            return false;
    }
    return true;
}

static void filter_all(const struct filter *filter) {
    AVFrame *raw = av_frame_alloc();
    AVFrame *held[] = {av_frame_alloc(), av_frame_alloc()};
    AVVkFrame *frames[2];
    vgb_video *videos[2];
    if (!raw || !held[0] || !held[1])
        die("FFmpeg is out of memory");
    raw->format = AV_PIX_FMT_NV12;
    raw->width = (int)filter->canvas.width;
    raw->height = (int)filter->canvas.height;
    check_av(av_frame_get_buffer(raw, 0), "allocate a frame");
    for (size_t i = 0; i < 2; i++) {
        check_av(av_hwframe_get_buffer(filter->frames, held[i], 0), "allocate a Vulkan frame");
        frames[i] = (AVVkFrame *)held[i]->data[0];
        videos[i] = wrap(filter, frames[i]);
    }
    print_sharing(videos[0]);
    for (int number = 1; pipe_frame(raw, true); number++) {
        check_av(av_hwframe_transfer_data(held[0], raw, 0), "upload a frame");
        filter_frame(filter, videos, frames, number);
        check_av(av_hwframe_transfer_data(raw, held[1], 0), "download a frame");
        if (!pipe_frame(raw, false))
            die("cannot write to stdout");
    }
    for (size_t i = 0; i < 2; i++) {
        vgb_video_destroy(videos[i]);
        av_frame_free(&held[i]);
    }
    av_frame_free(&raw);
}

int main(int argc, char **argv) {
    const long width = argc == 3 ? strtol(argv[1], NULL, 10) : 0;
    const long height = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    if (width < 2 || height < 2 || width > 16384 || height > 16384 || width % 2 || height % 2)
        die("usage: vgb-example-ffmpeg WIDTH HEIGHT <in.nv12 >out.nv12, with an even width and height");
    vgb_headless *headless = NULL;
    check(vgb_headless_create(NULL, &headless));
    struct filter filter = {.canvas = create_canvas((uint32_t)width, (uint32_t)height)};
    open_device(&filter);
    filter_all(&filter);
    vgb_bridge_destroy(filter.bridge);
    av_buffer_unref(&filter.frames);
    av_buffer_unref(&filter.device);
    vgb_headless_destroy(headless);
    return EXIT_SUCCESS;
}
