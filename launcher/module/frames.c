#include "frames.h"

#include "current.h"
#include "endings.h"
#include "gl_hooks.h"
#include "helper.h"
#include "settings.h"

#include <epoxy/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void enter_window(struct window *window) {
    pthread_mutex_lock(&window->frame_lock);
    current.depth++;
}

void leave_window(struct window *window) {
    current.depth--;
    pthread_mutex_unlock(&window->frame_lock);
}

static bool is_served(const struct window *window) {
    return window && !window->is_lost && !window->is_plain;
}

static VkRect2D whole(const struct backing *backing) {
    return (VkRect2D){.extent = backing->extent};
}

static void give_to_driver(struct window *window) {
    if (window->native->system->let_go)
        window->native->system->let_go(window->native);
    window->plain_drawable = window->vendor->api->open_plain(window);
    window->is_plain = true;
    refresh_binding(false);
    if (current.draw.window == window && window->interval != settings()->first_interval)
        window->vendor->api->set_plain_interval(window);
}

void fall_back(struct window *window, const char *reason) {
    report_plain_gl(reason);
    struct backing *const backing = take_backing(window, false);
    close_presenter(&window->output);
    /* A plain window's frames are sent from the program's context. */
    if (window->output.context == window->helper)
        close_output(&window->output);
    give_to_driver(window);
    if (backing && window->traits.is_double_buffered)
        copy_buffer(window, backing->drawable, GL_BACK, GL_BACK, whole(backing));
    if (backing && (window->uses_front || !window->traits.is_double_buffered))
        copy_buffer(window, backing->drawable, GL_FRONT, GL_FRONT, whole(backing));
    release_backing(window, backing);
    drop_backing(window);
}

static void *move_to_helper(struct window *window) {
    if (window->output.context != helper_of(window))
        close_output(&window->output);
    return window->helper;
}

/* A presenter stays in one context. That is the program's context while one context alone shows the window's frames,
 * and the helper from the time that a second context does, or a thread without a context. */
static bool can_show_here(const struct window *window) {
    const void *const owner = window->output.context;
    return current.program.context && (owner ? owner : window->last_context) == current.program.context;
}

/* A context that cannot be made current costs one frame, as a timeout does. */
static vgb_result show_in(struct window *window, void *context, bool is_from_front, int refreshes) {
    struct binding before;
    if (!switch_to(window, context, &before))
        return VGB_ERROR_TIMEOUT;
    const vgb_result result = current.draw.backing ? present_output(window, is_from_front, refreshes) : VGB_OK;
    go_back_to(window, &before);
    return result;
}

/* A program may destroy its native window without telling GL. On X11, asking costs a round trip. */
static bool is_gone(const struct window *window) {
    const struct window_system *const system = window->native->system;
    return system->is_gone && system->is_gone(window->native);
}

static void show(struct window *window, bool is_from_front, int refreshes) {
    if (current.is_exiting)
        return;
    /* A surface for a window that has gone can raise an X error, which ends the program. SwiftShader's does. */
    if (!window->output.presenter && is_gone(window)) {
        stop_presenting(window);
        return;
    }
    vgb_result result = VGB_ERROR_WRONG_STATE;
    if (can_show_here(window))
        result = show_in(window, current.program.context, is_from_front, refreshes);
    /* vgb also refuses a context that is compiling a display list. */
    if (result == VGB_ERROR_WRONG_STATE)
        result = show_in(window, move_to_helper(window), is_from_front, refreshes);
    if (result == VGB_OK || result == VGB_ERROR_TIMEOUT)
        return;
    if (result == VGB_ERROR_SURFACE_LOST || is_gone(window))
        stop_presenting(window);
    else
        fall_back(window, vgb_last_error());
}

static void send_plain_frame(struct window *window) {
    struct output *const output = &window->output;
    if (window->is_lost || current.is_exiting || current.draw.window != window || current.read.window != window)
        return;
    if (output->context && output->context != current.program.context)
        close_output(output);
    const vgb_result result = is_sending(&output->senders) ? send_output(window) : VGB_OK;
    if (result != VGB_OK && result != VGB_ERROR_TIMEOUT)
        stop_sending(&output->senders);
}

void follow_size(struct window *window) {
    if (window->has_drawn)
        return;
    release_backing(window, take_backing(window, true));
    if (current.draw.window == window || current.read.window == window)
        refresh_binding(false);
}

static void end_frame(struct window *window) {
    struct backing *const backing = take_backing(window, false);
    if (backing && window->uses_front && is_served(window) && !current.is_exiting)
        copy_buffer(window, window->handle, GL_BACK, GL_FRONT, whole(backing));
    if (backing)
        backing->was_swapped = true;
    release_backing(window, backing);
    window->has_drawn = false;
    follow_size(window);
}

bool swap_window(struct window *window) {
    enter_window(window);
    const bool has_interval = window->traits.is_double_buffered && !settings()->has_present_mode;
    if (is_served(window))
        show(window, false, has_interval ? refreshes_of(window) : 1);
    const bool is_plain = window->is_plain;
    if (is_plain) {
        refresh_binding(false);
        send_plain_frame(window);
    } else {
        end_frame(window);
    }
    leave_window(window);
    return !is_plain;
}

static bool is_front_selected(void) {
    GLint buffer = GL_NONE;
    glGetIntegerv(GL_DRAW_BUFFER, &buffer);
    return names_front((GLenum)buffer);
}

static bool may_have_drawn_to_front(const struct window *window) {
    return is_served(window) && (window->uses_front || !window->traits.is_double_buffered);
}

void flush_front(struct window *window) {
    /* Between glBegin and glEnd, a flush is an error, and so is this query. */
    if (!may_have_drawn_to_front(window) || !window->vendor->gl.GetString(GL_VERSION))
        return;
    enter_window(window);
    if (!window->traits.is_double_buffered) {
        show(window, false, 1);
        end_frame(window);
    } else {
        const bool is_selected = is_front_selected();
        if (atomic_exchange(&window->is_front_dirty, is_selected) || is_selected)
            show(window, true, 1);
    }
    leave_window(window);
}

/* Copying each frame to the front buffer would slow down every program, so that starts here. The last frame is still in
 * the back buffer, unless the program has drawn since; then only the screen has it. */
void start_using_front(struct window *window) {
    if (!is_served(window) || !window->traits.is_double_buffered || atomic_exchange(&window->uses_front, true))
        return;
    enter_window(window);
    struct backing *const backing = take_backing(window, false);
    if (backing && backing->was_swapped) {
        const struct window_system *const system = window->native->system;
        void *const pixels =
            window->has_drawn && system->read_pixels ? system->read_pixels(window->native, backing->extent) : NULL;
        if (pixels)
            draw_into_front(window, pixels, backing->extent);
        else
            copy_buffer(window, window->handle, GL_BACK, GL_FRONT, whole(backing));
        free(pixels);
    }
    release_backing(window, backing);
    leave_window(window);
}

void copy_to_front(struct window *window, VkRect2D area) {
    start_using_front(window);
    enter_window(window);
    if (is_served(window) && window->traits.is_double_buffered) {
        copy_buffer(window, window->handle, GL_BACK, GL_FRONT, area);
        show(window, true, 1);
    }
    leave_window(window);
}

/* No swap replaces a backing's buffer. The answer holds until the swap, so the size must too. */
int buffer_age(struct window *window) {
    follow_size(window);
    window->has_drawn = true;
    struct backing *const backing = take_backing(window, false);
    const bool has_last_frame = backing && backing->was_swapped && window->traits.is_double_buffered;
    release_backing(window, backing);
    return has_last_frame;
}

/* Leaving a window flushes it. libglvnd holds its lock here, so this neither waits for the window nor switches
 * contexts.
 */
static void flush_before_leaving(const struct binding *next) {
    struct window *const window = current.draw.window;
    const struct binding *const now = &current.program;
    if (!may_have_drawn_to_front(window) || current.read.window != window ||
        (next->context == now->context && next->draw == now->draw) || pthread_mutex_trylock(&window->frame_lock) != 0)
        return;
    current.is_leaving = true;
    /* A window that only probes GL has neither been cleared nor shown. */
    if (can_show_here(window) && (window->has_drawn || window->is_front_dirty || window->output.presenter))
        flush_front(window);
    current.is_leaving = false;
    pthread_mutex_unlock(&window->frame_lock);
}

/* For a window to which nothing has been drawn. */
static void leave_to_driver(struct window *window, const char *reason) {
    report_plain_gl(reason);
    enter_window(window);
    close_output(&window->output);
    give_to_driver(window);
    drop_backing(window);
    leave_window(window);
}

/* This cannot wait for the first swap, since such a GL could not copy its first frame to the window. */
static void refuse_old_gles(struct window *window) {
    const char *const version = (const char *)window->vendor->gl.GetString(GL_VERSION);
    char reason[160];
    if (!version || (strncmp(version, "OpenGL ES-", 10) != 0 && strncmp(version, "OpenGL ES 2", 11) != 0))
        return;
    (void)snprintf(reason, sizeof reason, "the context is %s, and sharing with Vulkan needs GLES 3", version);
    leave_to_driver(window, reason);
}

bool make_current_for_program(const struct binding *binding) {
    if (current.depth)
        return bind_for_program(binding);
    flush_before_leaving(binding);
    if (current.is_context_destroyed && binding->context != current.program.context)
        end_context(current.program.display, current.program.context);
    struct window *const window = find_window(binding->display, binding->draw);
    if (window)
        follow_size(window);
    if (is_served(window) && !window->backing)
        leave_to_driver(window, "GL cannot create a hidden drawable like the window");
    const bool is_bound = bind_for_program(binding);
    if (is_bound && is_served(window))
        refuse_old_gles(window);
    release_window(window);
    return is_bound;
}
