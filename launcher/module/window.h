/* A window is the module's record of one of the program's windows. Vulkan presents to the native window, so GL cannot
 * have it. GL draws to a backing instead: a hidden drawable with the window's size and configuration.
 *
 * Locks are taken in this order: a window's frame_lock, libglvnd's lock, and the lock of the list of windows. */
#ifndef LAUNCHER_WINDOW_H
#define LAUNCHER_WINDOW_H

#include "native.h"
#include "output.h"
#include "vendor.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/queue.h>

struct backing {
    unsigned references; /* the window's, and those of the threads that have the backing current */
    uintptr_t drawable;
    uintptr_t twin; /* 0 for a pbuffer */
    VkExtent2D extent;
    atomic_bool was_swapped;
};

/* What the window's GL configuration has. */
struct traits {
    int red_bits;
    int samples;
    bool has_alpha;
    bool has_depth;
    bool is_double_buffered;
};

struct window {
    LIST_ENTRY(window) link;
    unsigned references;
    const struct vendor *vendor;
    void *display;
    void *config;
    int32_t *attributes; /* of an EGL surface */
    int swap_behavior;   /* likewise; 0 until the program sets it */
    struct traits traits;
    uintptr_t handle;         /* the program's name for the window */
    uintptr_t plain_drawable; /* the driver's name for the window, if the driver has one */
    struct native *native;    /* NULL once the display has gone */
    struct backing *backing;

    atomic_bool is_closed; /* the program has destroyed its handle */
    atomic_bool is_lost;   /* the native window may be gone; true of every closed window */
    atomic_bool is_plain;  /* the window has been left to plain GL */
    atomic_bool has_drawn; /* the frame has begun, so a new backing would lose a part of it */
    atomic_bool uses_front;
    atomic_bool is_front_dirty;
    atomic_int interval;
    _Atomic(void *) last_context; /* of the program's, that was made current on the window */

    pthread_mutex_t frame_lock; /* guards these two */
    struct output output;
    void *helper; /* see helper.h */
};

/* What is current on a thread. */
struct binding {
    const struct vendor *vendor;
    void *display;
    void *context;
    uintptr_t draw;
    uintptr_t read;
};

/* What differs between GLX and EGL. */
struct api {
    /* Sets drawable and twin, for the backing's extent. */
    bool (*create_backing)(const struct window *window, struct backing *backing);
    void (*destroy_backing)(const struct window *window, const struct backing *backing, bool is_display_closing);
    /* Gives the window to the driver. The result is the plain drawable, or 0. */
    uintptr_t (*open_plain)(const struct window *window);
    void (*set_plain_interval)(const struct window *window); /* with the window current */
    void (*close_plain)(const struct window *window);        /* may be NULL */

    /* bind goes straight to the driver. make_current goes through libglvnd, and so comes back to the module. */
    bool (*bind)(const struct binding *binding);
    bool (*make_current)(const struct binding *binding);
    void *(*create_context)(const struct window *window);
    void (*destroy_context)(const struct window *window, void *context);
};

static inline bool is_same_extent(VkExtent2D a, VkExtent2D b) {
    return a.width == b.width && a.height == b.height;
}

/* A negative swap interval asks for late swaps to tear, which is only a wish. */
static inline int refreshes_of(const struct window *window) {
    const int interval = window->interval;
    return interval < 0 ? -interval : interval;
}

/* GL may discard what is drawn to a hidden window, so a pbuffer is the safer backing. Mesa discards nothing, and its
 * pbuffers are worse: in EGL they have no back buffer, on Wayland there are none, and with software rendering a flush
 * of the front buffer can raise an X error. maker is the driver's GLX_VENDOR or EGL_VENDOR. */
static inline bool prefers_pbuffers(const char *maker) {
    return !maker || !strstr(maker, "Mesa");
}

/* The window takes over the model's native and attributes, after a failure too. A handle of 0 is replaced by the
 * window's address. Like every window that these functions give, the result must be released. */
struct window *add_window(const struct window *model);

/* NULL is passed over. */
void release_window(struct window *window);

/* The first window that matches. The test runs under the list's lock. */
struct window *find_window_if(bool (*matches)(const struct window *window, const void *key), const void *key);

/* The open window with this handle, or NULL. In GLX, the native window's id is a name for the window too. */
struct window *find_window(void *display, uintptr_t handle);

/* The program has no more use for the window. It lives on while a thread has it current. */
void unlist_window(struct window *window);

/* Frees all of the window that needs the display. */
void abandon_window(struct window *window);

/* Gives the window's backing with a reference, or NULL if the window is plain or if GL refuses. With follows_size, the
 * backing is first replaced if the native window has another size. */
struct backing *take_backing(struct window *window, bool follows_size);
void release_backing(struct window *window, struct backing *backing);

/* For a window that becomes plain. */
void drop_backing(struct window *window);

/* The native window's size, as far as the server has told it. */
VkExtent2D window_extent(struct window *window);

/* Guards the list of windows, and other short lists of the module. It is recursive. */
void lock_lists(void);
void unlock_lists(void);

/* For a forked child, which can use none of its parent's windows. */
void forget_all_windows(void);

#endif
