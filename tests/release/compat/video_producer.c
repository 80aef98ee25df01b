/* A program for today's library. It keeps a video stream open until its standard input ends. */
#include <stdio.h>
#include <stdlib.h>
#include <vgb/vgb.h>

int main(void) {
    const vgb_video_desc *const video = VGB_DESC(vgb_video_desc, .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
                                                 .width = 64, .height = 48, .color.matrix = VGB_YUV_MATRIX_BT709);
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    vgb_producer *producer = NULL;
    if (vgb_headless_create(NULL, &headless) != VGB_OK || vgb_bridge_create(NULL, &bridge) != VGB_OK ||
        vgb_producer_create(bridge, VGB_DESC(vgb_producer_desc, .name = "compat", .video = video), &producer) !=
            VGB_OK) {
        (void)fprintf(stderr, "video_producer: %s\n", vgb_last_error());
        return EXIT_FAILURE;
    }
    while (getchar() != EOF)
        continue;
    vgb_bridge_destroy(bridge);
    vgb_headless_destroy(headless);
    return EXIT_SUCCESS;
}
