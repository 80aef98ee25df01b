/* GL's picture becomes NV12 for an encoder: vgb-example-encode stream | dma-buf [RENDER_NODE]
 *
 * The frames travel through a stream, or as dma-bufs. A dma-buf uses its implicit fences, or a DRM syncobj if you name
 * a render node, such as /dev/dri/renderD128. In place of an encoder in another process, this program receives each
 * frame itself, and saves it as a PNG. */
#include "canvas.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>

enum {
    FRAMES = 2,
    PATIENCE_MS = 10000
};

/* Each frame is wider than the frame before it. */
static vgb_video_desc desc_of_frame(uint32_t number) {
    return *VGB_DESC(vgb_video_desc, .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, .width = 128 * number, .height = 72,
                     .color.matrix = VGB_YUV_MATRIX_BT709);
}

/* The picture is blue, with an orange square at its bottom left. */
static void draw(vgb_video *video) {
    const struct canvas canvas = create_canvas(vgb_video_get_info(video)->width, vgb_video_get_info(video)->height);
    glClearColor(0, 0, 0.75F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 32, 32);
    glClearColor(1, 0.5F, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    check(vgb_video_from_rgb(video, canvas.texture, VGB_VIDEO_FLIP));
}

static void save(vgb_video *video, uint32_t number) {
    const struct canvas canvas = create_canvas(vgb_video_get_info(video)->width, vgb_video_get_info(video)->height);
    check(vgb_video_to_rgb(video, canvas.texture, VGB_VIDEO_FLIP));
    save_canvas(&canvas, "encode", (int)number);
}

static void send_by_stream(vgb_bridge *bridge) {
    vgb_video_desc desc = desc_of_frame(1);
    vgb_producer *producer = NULL;
    vgb_consumer *consumer = NULL;
    check(vgb_producer_create(bridge, VGB_DESC(vgb_producer_desc, .side = VGB_SIDE_GL, .video = &desc), &producer));
    check(vgb_consumer_create(
        bridge, VGB_DESC(vgb_consumer_desc, .side = VGB_SIDE_GL, .producer = producer, .flags = VGB_CONSUMER_VIDEO),
        &consumer));
    for (uint32_t number = 1; number <= FRAMES; number++) {
        vgb_frame frame = VGB_FRAME_INIT;
        desc = desc_of_frame(number);
        check(vgb_producer_resize_video(producer, &desc));
        check(vgb_producer_acquire(producer, PATIENCE_MS, &frame));
        draw(frame.video);
        frame.origin = VGB_ORIGIN_TOP_LEFT;
        check(vgb_producer_publish(producer, &frame));

        check(vgb_consumer_acquire(consumer, PATIENCE_MS, &frame));
        save(frame.video, number);
        check(vgb_consumer_release(consumer, &frame));
    }
}

static int create_syncobj(const char *render_node) {
    const int device = open(render_node, O_RDWR | O_CLOEXEC);
    uint32_t handle = 0;
    int syncobj = -1;
    if (device < 0 || drmSyncobjCreate(device, 0, &handle) != 0 || drmSyncobjHandleToFD(device, handle, &syncobj) != 0)
        die("cannot create a syncobj on %s: %s", render_node, strerror(errno));
    close(device);
    return syncobj;
}

static void send_as_dma_buf(vgb_bridge *bridge, uint32_t number, const char *render_node) {
    const int syncobj = render_node ? create_syncobj(render_node) : -1;
    vgb_video_desc desc = desc_of_frame(number);
    desc.flags = VGB_IMAGE_DMA_BUF;
    vgb_video *video = NULL;
    vgb_dma_buf dma_buf = VGB_DMA_BUF_INIT;
    check(vgb_video_create(bridge, &desc, &video));
    check(vgb_video_export_dma_buf(video, &dma_buf));
    check(vgb_video_to_gl(video, NULL));
    draw(video);
    const vgb_video_info *info = vgb_video_get_info(video);
    if (syncobj >= 0)
        check(vgb_syncobj_signal(bridge, VGB_SIDE_GL, info->items, info->item_count, syncobj, number));
    else
        check(vgb_dma_buf_signal(bridge, VGB_SIDE_GL, info->items, info->item_count, &dma_buf, VGB_DMA_BUF_WRITE));

    vgb_video *received = NULL;
    check(vgb_video_import_dma_buf(bridge, &dma_buf, &received));
    info = vgb_video_get_info(received);
    if (syncobj >= 0)
        check(vgb_syncobj_wait(bridge, VGB_SIDE_VULKAN, info->items, info->item_count, syncobj, number, PATIENCE_MS));
    else
        check(vgb_dma_buf_wait(bridge, VGB_SIDE_VULKAN, info->items, info->item_count, &dma_buf, VGB_DMA_BUF_READ));
    check(vgb_video_to_gl(received, NULL));
    save(received, number);
    for (uint32_t i = 0; i < dma_buf.plane_count; i++)
        close(dma_buf.planes[i].fd);
    if (syncobj >= 0)
        close(syncobj);
    vgb_video_destroy(received);
    vgb_video_destroy(video);
}

int main(int argc, char **argv) {
    const bool is_stream = argc == 2 && strcmp(argv[1], "stream") == 0;
    if (!is_stream && (argc < 2 || argc > 3 || strcmp(argv[1], "dma-buf") != 0))
        die("usage: vgb-example-encode stream | dma-buf [RENDER_NODE]");
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    check(vgb_headless_create(NULL, &headless));
    check(vgb_bridge_create(NULL, &bridge));
    if (is_stream)
        send_by_stream(bridge);
    else
        send_as_dma_buf(bridge, FRAMES, argv[2]);
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
    return EXIT_SUCCESS;
}
