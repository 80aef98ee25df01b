/* A user's program, in C and in C++: it sends frames to itself through PipeWire, until one arrives. */
#include <stdio.h>
#include <vgb/pipewire.h>
#include <vgb/vgb.h>

static vgb_result loop(vgb_bridge *bridge, vgb_frame *received) {
    vgb_image_desc image = VGB_IMAGE_DESC_INIT;
    vgb_pipewire_producer_desc sending = VGB_PIPEWIRE_PRODUCER_DESC_INIT;
    vgb_pipewire_consumer_desc receiving = VGB_PIPEWIRE_CONSUMER_DESC_INIT;
    vgb_producer *producer = NULL;
    vgb_consumer *consumer = NULL;
    image.format = VK_FORMAT_R8G8B8A8_UNORM;
    image.width = image.height = 24;
    sending.image = &image;
    sending.name = receiving.name = "loop";
    vgb_result result = vgb_pipewire_producer_create(bridge, &sending, &producer);
    if (result == VGB_OK)
        result = vgb_pipewire_consumer_create(bridge, &receiving, &consumer);
    for (int i = 0; i < 300 && result == VGB_OK && !received->image; i++) {
        vgb_frame frame = VGB_FRAME_INIT;
        result = vgb_producer_acquire(producer, 10000, &frame);
        if (result == VGB_OK)
            result = vgb_producer_publish(producer, &frame);
        (void)vgb_consumer_acquire(consumer, 100, received);
    }
    return result;
}

int main(void) {
    vgb_bridge_desc desc = VGB_BRIDGE_DESC_INIT;
    vgb_bridge *bridge = NULL;
    vgb_frame frame = VGB_FRAME_INIT;
    desc.flags = VGB_BRIDGE_VULKAN_ONLY;
    const int has_failed = vgb_bridge_create(&desc, &bridge) != VGB_OK || loop(bridge, &frame) != VGB_OK ||
                           !frame.image || vgb_image_get_desc(frame.image)->width != 24;
    if (has_failed)
        (void)fprintf(stderr, "%s\n", vgb_last_error());
    vgb_bridge_destroy(bridge);
    return has_failed;
}
