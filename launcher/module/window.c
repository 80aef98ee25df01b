#include "window.h"

#include "settings.h"

#include <stdlib.h>

static pthread_mutex_t list_lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static LIST_HEAD(, window) windows;

void lock_lists(void) {
    pthread_mutex_lock(&list_lock);
}

void unlock_lists(void) {
    pthread_mutex_unlock(&list_lock);
}

void forget_all_windows(void) {
    list_lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    LIST_INIT(&windows);
}

struct window *add_window(const struct window *model) {
    struct window *const window = malloc(sizeof *window);
    if (!window) {
        model->native->system->destroy(model->native);
        free(model->attributes);
        report_plain_gl("there is no memory left");
        return NULL;
    }
    *window = *model;
    window->references = 2; /* the program's, and the caller's */
    window->handle = model->handle ? model->handle : (uintptr_t)window;
    window->interval = settings()->first_interval;
    window->frame_lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    lock_lists();
    LIST_INSERT_HEAD(&windows, window, link);
    unlock_lists();
    return window;
}

void release_backing(struct window *window, struct backing *backing) {
    lock_lists();
    if (backing && --backing->references == 0) {
        if (window->native)
            window->vendor->api->destroy_backing(window, backing, false);
        free(backing);
    }
    unlock_lists();
}

void drop_backing(struct window *window) {
    lock_lists();
    release_backing(window, window->backing);
    window->backing = NULL;
    unlock_lists();
}

void abandon_window(struct window *window) {
    lock_lists();
    if (window->native && window->backing)
        window->vendor->api->destroy_backing(window, window->backing, true);
    if (window->native)
        window->native->system->destroy(window->native);
    window->native = NULL;
    drop_backing(window);
    unlock_lists();
}

void release_window(struct window *window) {
    lock_lists();
    if (window && --window->references == 0) {
        LIST_REMOVE(window, link);
        drop_backing(window);
        abandon_window(window);
        pthread_mutex_destroy(&window->frame_lock);
        free(window->attributes);
        free(window);
    }
    unlock_lists();
}

void unlist_window(struct window *window) {
    if (!atomic_exchange(&window->is_closed, true))
        release_window(window);
}

struct window *find_window_if(bool (*matches)(const struct window *window, const void *key), const void *key) {
    lock_lists();
    struct window *window = LIST_FIRST(&windows);
    while (window && !matches(window, key))
        window = LIST_NEXT(window, link);
    if (window)
        window->references++;
    unlock_lists();
    return window;
}

static bool has_name(const struct window *window, const void *key) {
    const struct binding *const name = key;
    if (window->is_closed || window->display != name->display)
        return false;
    const bool is_glx = window->handle != (uintptr_t)window;
    return window->handle == name->draw || (is_glx && window->native->handle == name->draw);
}

struct window *find_window(void *display, uintptr_t handle) {
    return handle ? find_window_if(has_name, &(const struct binding){.display = display, .draw = handle}) : NULL;
}

VkExtent2D window_extent(struct window *window) {
    lock_lists();
    const VkExtent2D extent = window->is_lost ? (VkExtent2D){0} : window->native->system->extent(window->native);
    unlock_lists();
    return extent;
}

/* After a failure, the window keeps the old backing, and its frames are stretched. */
static void replace_backing(struct window *window, VkExtent2D extent) {
    struct backing *const backing = calloc(1, sizeof *backing);
    if (!backing)
        return;
    backing->references = 1;
    backing->extent = extent;
    if (!window->vendor->api->create_backing(window, backing)) {
        free(backing);
        return;
    }
    drop_backing(window);
    window->backing = backing;
}

struct backing *take_backing(struct window *window, bool follows_size) {
    lock_lists();
    if (!window->is_lost && !window->is_plain && (follows_size || !window->backing)) {
        const VkExtent2D extent = window_extent(window);
        if (!window->backing || !is_same_extent(window->backing->extent, extent))
            replace_backing(window, extent);
    }
    struct backing *const backing = window->is_plain ? NULL : window->backing;
    if (backing)
        backing->references++;
    unlock_lists();
    return backing;
}
