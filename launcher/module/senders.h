/* Sending a window's frames elsewhere, for --stream and --pipewire. One window of the process sends: the first that
 * shows a frame, and after its end, the next. */
#ifndef LAUNCHER_SENDERS_H
#define LAUNCHER_SENDERS_H

#include <stdbool.h>
#include <vgb/pass.h>
#include <vgb/stream.h>

struct sender {
    vgb_producer *producer;
    vgb_frame frame; /* it has an image while a frame is acquired */
    uint32_t width;
    uint32_t height;
    bool has_failed;
};

enum {
    SENDER_STREAM,
    SENDER_PIPEWIRE,
    SENDER_COUNT,
};

struct senders {
    struct sender each[SENDER_COUNT];
    vgb_pass *copy;
};

/* Whether there is somewhere to send to, and this window is the window that sends. */
bool is_sending(struct senders *senders);

/* These three surround the submit of one frame. A failure is reported, and ends that sender. */
void acquire_sent_frames(struct senders *senders, vgb_bridge *bridge, const vgb_image *picture);
void record_sent_frames(struct senders *senders, VkCommandBuffer commands, vgb_image *picture);
void publish_sent_frames(struct senders *senders);

/* Reports vgb_last_error, and ends every sender. */
void stop_sending(struct senders *senders);

void close_senders(struct senders *senders);

/* For a forked child. */
void forget_sending_window(void);

#endif
