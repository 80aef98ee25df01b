/* Draws with GL, and sends the frames to PipeWire as RGB or as NV12. It ends when its last receiver has left.
 *
 *     vgb-example-pipewire-send NAME [nv12]
 *     gst-launch-1.0 pipewiresrc target-object=NAME ! video/x-raw ! videoconvert ! autovideosink */
#include "painter.h"
#include "pictures.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <vgb/pipewire.h>

enum {
    WIDTH = 322,
    HEIGHT = 182,
    FRAME_US = 33333,
};

static vgb_producer *create_producer(vgb_bridge *bridge, const char *name, bool is_nv12) {
    const vgb_image_desc *const image =
        VGB_DESC(vgb_image_desc, .format = VK_FORMAT_R8G8B8A8_UNORM, .width = WIDTH, .height = HEIGHT);
    const vgb_video_desc *const video =
        VGB_DESC(vgb_video_desc, .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, .width = WIDTH, .height = HEIGHT,
                 .color.matrix = VGB_YUV_MATRIX_BT709);
    vgb_producer *producer = NULL;
    check(vgb_pipewire_producer_create(bridge,
                                       VGB_DESC(vgb_pipewire_producer_desc, .name = name, .side = VGB_SIDE_GL,
                                                .image = is_nv12 ? NULL : image, .video = is_nv12 ? video : NULL),
                                       &producer));
    return producer;
}

/* GL draws the bottom row first, and the frame's origin says so already. Receivers get the picture upright. */
static void send_frame(vgb_bridge *bridge, vgb_producer *producer, vgb_image *canvas, int32_t number) {
    vgb_frame frame = VGB_FRAME_INIT;
    check(vgb_producer_acquire(producer, 10000, &frame));
    paint_with_gl(bridge, frame.video ? canvas : frame.image, number);
    if (frame.video)
        check(vgb_video_from_rgb(frame.video, vgb_image_gl(canvas), 0));
    check(vgb_producer_publish(producer, &frame));
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3 || (argc == 3 && strcmp(argv[2], "nv12") != 0))
        die("usage: vgb-example-pipewire-send NAME [nv12]");
    vgb_headless *context = NULL;
    vgb_bridge *bridge = NULL;
    check(vgb_headless_create(NULL, &context));
    check(vgb_bridge_create(NULL, &bridge));
    vgb_image *const canvas = create_picture(bridge, WIDTH, HEIGHT);
    check(vgb_to_gl(bridge, &(const vgb_item){.image = canvas}, 1));
    vgb_producer *const producer = create_producer(bridge, argv[1], argc == 3);
    (void)fprintf(stderr, "waiting for a receiver\n");
    while (!vgb_producer_consumer_count(producer)) {
        send_frame(bridge, producer, canvas, 0);
        usleep(FRAME_US);
    }

    vgb_pipewire_status status = VGB_PIPEWIRE_STATUS_INIT;
    check(vgb_pipewire_producer_get_status(producer, &status));
    (void)fprintf(stderr, "sending %s\n", status.description);
    for (int32_t number = 0; vgb_producer_consumer_count(producer); number++) {
        send_frame(bridge, producer, canvas, number);
        usleep(FRAME_US);
    }
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(context);
}
