/* Receives four RGB or YUV frames from PipeWire in GL, and saves them as pipewire-NUMBER.png. Without a name, it
 * receives from the default camera.
 *
 *     gst-launch-1.0 videotestsrc ! video/x-raw,format=NV12 ! pipewiresink mode=provide \
 *         stream-properties=properties,node.name=NAME,media.class=Stream/Output/Video
 *     vgb-example-pipewire-receive [NAME] */
#include "pictures.h"

#include <stdio.h>
#include <vgb/pipewire.h>

enum {
    FRAME_COUNT = 4
};

static void save_video(vgb_bridge *bridge, vgb_video *video, int number) {
    const vgb_video_info *const info = vgb_video_get_info(video);
    vgb_image *const picture = create_picture(bridge, (int)info->width, (int)info->height);
    check(vgb_to_gl(bridge, &(const vgb_item){.image = picture}, 1));
    check(vgb_video_to_rgb(video, vgb_image_gl(picture), 0));
    save_with_gl(bridge, picture, "pipewire", number);
    vgb_image_destroy(picture);
}

int main(int argc, char **argv) {
    if (argc > 2)
        die("usage: vgb-example-pipewire-receive [NAME]");
    vgb_headless *context = NULL;
    vgb_bridge *bridge = NULL;
    vgb_consumer *consumer = NULL;
    check(vgb_headless_create(NULL, &context));
    check(vgb_bridge_create(NULL, &bridge));
    /* Few senders describe their colours, and most webcams use BT.601. */
    check(vgb_pipewire_consumer_create(bridge,
                                       VGB_DESC(vgb_pipewire_consumer_desc, .name = argv[1], .side = VGB_SIDE_GL,
                                                .color.matrix = VGB_YUV_MATRIX_BT601, .timeout_ms = 30000),
                                       &consumer));
    vgb_pipewire_status status = VGB_PIPEWIRE_STATUS_INIT;
    check(vgb_pipewire_consumer_get_status(consumer, &status));
    printf("receiving %s\n", status.description);

    for (int number = 0; number < FRAME_COUNT; number++) {
        vgb_frame frame = VGB_FRAME_INIT;
        check(vgb_consumer_acquire(consumer, 30000, &frame));
        if (frame.video)
            save_video(bridge, frame.video, number);
        else
            save_with_gl(bridge, frame.image, "pipewire", number);
        check(vgb_consumer_release(consumer, &frame));
    }
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(context);
}
