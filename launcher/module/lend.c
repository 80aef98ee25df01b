#include "lend.h"

#include "current.h"
#include "frames.h"

static vgb_result lend(struct window *window, vgb_presenter **out, vgb_presenter_frame *frame, const char **reason) {
    struct output *const output = &window->output;
    if (output->context != current.program.context)
        close_output(output);
    output->is_lent = true;
    follow_size(window);
    window->has_drawn = true;
    const vgb_result result = begin_output(window);
    if (result != VGB_OK) {
        *reason = vgb_last_error();
        return result;
    }
    *out = output->presenter;
    *frame = output->frame;
    frame->is_resized = output->owes_resize;
    output->owes_resize = false;
    return VGB_OK;
}

vgb_result vgb_run_lend_presenter(const char *version, vgb_presenter **out, vgb_presenter_frame *frame,
                                  const char **reason) {
    struct window *const window = current.draw.window;
    /* Each copy of the library has this text at an address of its own. */
    if (version != vgb_version()) {
        *reason = "this program has a copy of vgb of its own, which cannot use vgb-run's presenter; link libvgb.so";
        return VGB_ERROR_UNSUPPORTED;
    }
    if (!window || window->is_lost || current.read.window != window) {
        *reason = "no window is current on this thread, for both drawing and reading";
        return VGB_ERROR_WRONG_CONTEXT;
    }
    /* Each flush shows a front buffer, and a hand-off flushes. */
    if (window->is_plain || !window->traits.is_double_buffered) {
        *reason = window->is_plain ? "this window runs on plain GL; vgb-run has printed why"
                                   : "this window has no back buffer; ask for a double-buffered window";
        return VGB_ERROR_UNSUPPORTED;
    }
    enter_window(window);
    const vgb_result result = lend(window, out, frame, reason);
    leave_window(window);
    return result;
}
