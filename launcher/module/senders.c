#include "senders.h"

#include "loaded.h"
#include "settings.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <vgb/pipewire.h>

#define PIPEWIRE_LIBRARY "libvgb-pipewire.so.1"

enum {
    /* No consumer holds a producer back, so this waits only for the GPU. */
    ACQUIRE_TIMEOUT_MS = 200
};

static _Atomic(struct senders *) sending;

void forget_sending_window(void) {
    sending = NULL;
}

static const char *name_of(unsigned kind) {
    return kind == SENDER_STREAM ? settings()->stream : settings()->pipewire;
}

static bool is_wanted(const struct senders *senders, unsigned kind) {
    return name_of(kind) && !senders->each[kind].has_failed;
}

bool is_sending(struct senders *senders) {
    struct senders *other = NULL;
    if (!is_wanted(senders, SENDER_STREAM) && !is_wanted(senders, SENDER_PIPEWIRE))
        return false;
    return atomic_compare_exchange_strong(&sending, &other, senders) || other == senders;
}

static void give_up_because(struct senders *senders, unsigned kind, const char *reason) {
    report_shortfall(kind == SENDER_STREAM ? "--stream sends no frames" : "--pipewire sends no frames", reason);
    senders->each[kind].has_failed = true;
    senders->each[kind].frame.image = NULL;
}

static void give_up(struct senders *senders, unsigned kind) {
    give_up_because(senders, kind, vgb_last_error());
}

void stop_sending(struct senders *senders) {
    for (unsigned kind = 0; kind < SENDER_COUNT; kind++)
        if (is_wanted(senders, kind))
            give_up(senders, kind);
}

static vgb_result create_pipewire_producer(vgb_bridge *bridge, const vgb_image_desc *image, vgb_producer **out) {
    return (
        (__typeof__(&vgb_pipewire_producer_create))loaded_function(PIPEWIRE_LIBRARY, "vgb_pipewire_producer_create"))(
        bridge,
        VGB_DESC(vgb_pipewire_producer_desc, .flags = VGB_PIPEWIRE_OPAQUE, .name = settings()->pipewire,
                 .image = image),
        out);
}

static vgb_result acquire(struct sender *sender, unsigned kind, vgb_bridge *bridge, const vgb_image_desc *picture) {
    const VkFormat format = kind == SENDER_STREAM ? picture->format : VK_FORMAT_R8G8B8A8_UNORM;
    const vgb_image_desc *const image =
        VGB_DESC(vgb_image_desc, .format = format, .width = picture->width, .height = picture->height);
    const vgb_producer_desc *const desc =
        VGB_DESC(vgb_producer_desc, .mode = VGB_STREAM_LATEST, .name = name_of(kind), .image = image);
    vgb_result result = VGB_OK;
    if (!sender->producer)
        result = kind == SENDER_STREAM ? vgb_producer_create(bridge, desc, &sender->producer)
                                       : create_pipewire_producer(bridge, image, &sender->producer);
    else if (sender->width != image->width || sender->height != image->height)
        result = vgb_producer_resize(sender->producer, image);
    sender->width = image->width;
    sender->height = image->height;
    sender->frame = (vgb_frame)VGB_FRAME_INIT;
    return result == VGB_OK ? vgb_producer_acquire(sender->producer, ACQUIRE_TIMEOUT_MS, &sender->frame) : result;
}

void acquire_sent_frames(struct senders *senders, vgb_bridge *bridge, const vgb_image *picture) {
    const vgb_pass_desc *const upright = VGB_DESC(vgb_pass_desc, .flags = VGB_PASS_FLIP, .label = "sending");
    /* The library is loaded only here, so that other programs need no libpipewire. */
    if (is_wanted(senders, SENDER_PIPEWIRE) && !senders->each[SENDER_PIPEWIRE].producer &&
        !dlopen(PIPEWIRE_LIBRARY, RTLD_NOW))
        give_up_because(senders, SENDER_PIPEWIRE, dlerror());
    for (unsigned kind = 0; kind < SENDER_COUNT; kind++) {
        if (!is_wanted(senders, kind))
            continue;
        vgb_result result = senders->copy ? VGB_OK : vgb_pass_create(bridge, upright, &senders->copy);
        if (result == VGB_OK)
            result = acquire(&senders->each[kind], kind, bridge, vgb_image_get_desc(picture));
        if (result != VGB_OK && result != VGB_ERROR_TIMEOUT)
            give_up(senders, kind);
    }
}

void record_sent_frames(struct senders *senders, VkCommandBuffer commands, vgb_image *picture) {
    for (unsigned kind = 0; kind < SENDER_COUNT; kind++) {
        vgb_image *const target = senders->each[kind].frame.image;
        if (target && vgb_pass_record(senders->copy, commands,
                                      VGB_DESC(vgb_pass_args, .target = target, .inputs = {picture})) != VGB_OK)
            give_up(senders, kind);
    }
}

void publish_sent_frames(struct senders *senders) {
    for (unsigned kind = 0; kind < SENDER_COUNT; kind++) {
        struct sender *const sender = &senders->each[kind];
        if (sender->frame.image && vgb_producer_publish(sender->producer, &sender->frame) != VGB_OK)
            give_up(senders, kind);
        sender->frame.image = NULL;
    }
}

void close_senders(struct senders *senders) {
    for (unsigned kind = 0; kind < SENDER_COUNT; kind++)
        vgb_producer_destroy(senders->each[kind].producer);
    vgb_pass_destroy(senders->copy);
    *senders = (struct senders){0};
    (void)atomic_compare_exchange_strong(&sending, &senders, NULL);
}
