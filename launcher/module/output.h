/* A window's output is all that the window has on a bridge: its presenter, its effects and its senders. Hold the
 * window's frame_lock. All but the two closing functions need the window to be current, in the output's context if the
 * output has one. After a failure, vgb_last_error has the reason. */
#ifndef LAUNCHER_OUTPUT_H
#define LAUNCHER_OUTPUT_H

#include "effects.h"
#include "senders.h"

#include <vgb/present.h>

struct window;

struct output {
    _Atomic(void *) context; /* the bridge's; NULL while the output is closed */
    vgb_bridge *bridge;
    vgb_presenter *presenter;
    vgb_present_mode mode;
    vgb_presenter_frame frame;
    bool has_begun;
    bool has_asked_for_depth;
    bool is_lent;       /* the program has asked for the presenter */
    bool owes_resize;   /* the program has not yet been told of the frame's new images */
    vgb_image *picture; /* for a frame that is not the presenter's: a front buffer, or a plain window's frame */
    struct effects effects;
    struct senders senders;
};

/* Opens what is missing, and begins the presenter's frame. */
vgb_result begin_output(struct window *window);

/* Shows the back buffer, or the front buffer, for this many refreshes of the display. */
vgb_result present_output(struct window *window, bool is_from_front, int refreshes);

/* Gives a plain window's frame to the effects and the senders. */
vgb_result send_output(struct window *window);

void close_presenter(struct output *output);
void close_output(struct output *output);

#endif
