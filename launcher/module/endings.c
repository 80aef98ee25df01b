#include "endings.h"

#include "bridges.h"
#include "current.h"
#include "frames.h"
#include "helper.h"

void stop_presenting(struct window *window) {
    enter_window(window);
    close_output(&window->output);
    if (window->helper)
        retire_bridges(window->display, window->helper);
    destroy_helper(window);
    if (window->native->system->let_go)
        window->native->system->let_go(window->native);
    window->is_lost = true;
    leave_window(window);
}

void end_window(struct window *window) {
    enter_window(window);
    if (!window->is_closed) {
        stop_presenting(window);
        if (window->is_plain && window->vendor->api->close_plain)
            window->vendor->api->close_plain(window);
        unlist_window(window);
    }
    leave_window(window);
}

static bool uses_context(const struct window *window, const void *context) {
    return window->output.context == context;
}

void end_context(const void *display, void *context) {
    for (struct window *window = NULL; (window = find_window_if(uses_context, context)) != NULL;) {
        enter_window(window);
        if (window->output.context == context)
            close_output(&window->output);
        leave_window(window);
        release_window(window);
    }
    current.depth++;
    retire_bridges(display, context);
    current.depth--;
    current.is_context_destroyed |= current.program.context == context;
}

static bool needs_display(const struct window *window, const void *display) {
    return window->display == display && window->native;
}

void end_display(void *display) {
    current.depth++;
    for (struct window *window = NULL; (window = find_window_if(needs_display, display)) != NULL;) {
        end_window(window);
        abandon_window(window);
        release_window(window);
    }
    retire_bridges(display, NULL);
    if (current.program.display == display)
        forget_binding();
    current.depth--;
}
