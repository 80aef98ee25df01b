/* GL shows a stream from another process, and waits for it whenever it is not there. */
#include "gl_present.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    FRAME_WAIT_MS = 50,
    ANSWER_WAIT_MS = 200
};

static const struct demo demo = {.name = "receive",
                                 .summary = "Shows the stream of vgb-demo-send, or any other, with GL.",
                                 .own_option = "--name",
                                 .own_help = "--name NAME            the stream's name (demo)",
                                 .own_default = "demo"};

struct receiver {
    vgb_consumer *consumer;
    vgb_frame shown; /* held until the next one comes, so that the window can be redrawn */
};

/* Interop */
static void try_to_join(struct receiver *receiver, vgb_bridge *bridge, const char *name) {
    const vgb_consumer_desc *const desc =
        VGB_DESC(vgb_consumer_desc, .name = name, .side = VGB_SIDE_GL, .timeout_ms = ANSWER_WAIT_MS);
    const vgb_result result = vgb_consumer_create(bridge, desc, &receiver->consumer);
    if (result != VGB_ERROR_NOT_FOUND && result != VGB_ERROR_TIMEOUT && result != VGB_ERROR_DISCONNECTED)
        check(result);
}

/* Interop */
static void take_next_frame(struct receiver *receiver) {
    vgb_frame next = VGB_FRAME_INIT;
    const vgb_result result = vgb_consumer_acquire(receiver->consumer, FRAME_WAIT_MS, &next);
    if (result == VGB_ERROR_DISCONNECTED) {
        vgb_consumer_destroy(receiver->consumer);
        *receiver = (struct receiver){0};
    } else if (result != VGB_ERROR_TIMEOUT) {
        check(result);
        if (receiver->shown.image)
            check(vgb_consumer_release(receiver->consumer, &receiver->shown));
        receiver->shown = next;
    }
}

static void describe(struct app *app, const vgb_frame *shown) {
    const vgb_image_desc *const image = vgb_image_get_desc(shown->image);
    if (image)
        (void)snprintf(app->status, sizeof app->status, "GL shows '%s'    frame %" PRIu64 "    %ux%u",
                       app->options.own_value, shown->number, image->width, image->height);
    else
        (void)snprintf(app->status, sizeof app->status, "Waiting for '%s': start vgb-demo-send",
                       app->options.own_value);
}

int main(int argc, char **argv) {
    static struct app app;
    app_init(&app, &demo, argc, argv);
    vgb_bridge *bridge = NULL;
    struct receiver receiver = {0};
    check(vgb_bridge_create(NULL, &bridge));
    describe(&app, &receiver.shown);

    while (app_next_frame(&app, bridge)) {
        const bool had_picture = receiver.shown.image;
        if (!receiver.consumer)
            try_to_join(&receiver, bridge, app.options.own_value);
        if (!receiver.consumer)
            glfwWaitEventsTimeout(FRAME_WAIT_MS / 1e3);
        else if (!app.is_paused || !had_picture)
            take_next_frame(&receiver);
        describe(&app, &receiver.shown);
        if (had_picture != (receiver.shown.image != NULL))
            puts(app.status);

        glClearColor(0.1F, 0.12F, 0.2F, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        gl_present(&app, receiver.shown.image, receiver.shown.origin);
    }

    vgb_consumer_destroy(receiver.consumer);
    vgb_bridge_destroy(bridge);
    app_finish(&app);
    return 0;
}
