#include "current.h"

#include "bridges.h"
#include "senders.h"

_Thread_local struct current current;

static pthread_key_t exit_key;

static void detach(struct attachment *attachment) {
    if (attachment->window)
        release_backing(attachment->window, attachment->backing);
    release_window(attachment->window);
    *attachment = (struct attachment){0};
}

void forget_binding(void) {
    detach(&current.draw);
    detach(&current.read);
    current.program = (struct binding){.vendor = current.program.vendor};
}

static void on_thread_exit(void *unused) {
    (void)unused;
    forget_binding();
}

/* The C library's way to run the destructor of a C++ thread_local. In exit, these run before all other handlers. */
int __cxa_thread_atexit_impl(void (*destructor)(void *), void *object, void *library);

static void note_exit(void *unused) {
    (void)unused;
    current.is_exiting = true;
}

static void watch_this_thread(void) {
    if (pthread_getspecific(exit_key))
        return;
    pthread_setspecific(exit_key, &current);
    __cxa_thread_atexit_impl(note_exit, NULL, &exit_key);
}

static void on_fork_in_child(void) {
    current = (struct current){.program.vendor = current.program.vendor};
    forget_all_windows();
    forget_all_bridges();
    forget_sending_window();
}

__attribute__((constructor)) static void watch_threads_and_forks(void) {
    pthread_key_create(&exit_key, on_thread_exit);
    pthread_atfork(NULL, NULL, on_fork_in_child);
}

static bool is_same_window(const struct window *window, const void *key) {
    return window == key;
}

static struct attachment attach(struct window *referenced, bool follows_size) {
    return (struct attachment){referenced, referenced ? take_backing(referenced, follows_size) : NULL};
}

static uintptr_t drawable_of(const struct attachment *attachment, uintptr_t handle) {
    return attachment->backing  ? attachment->backing->drawable
           : attachment->window ? attachment->window->plain_drawable
                                : handle;
}

/* It takes over draw and read. */
static bool bind_attachments(const struct binding *binding, struct attachment draw, struct attachment read) {
    struct binding real = *binding;
    real.draw = drawable_of(&draw, binding->draw);
    real.read = drawable_of(&read, binding->read);
    const bool is_bound = binding->vendor->api->bind(&real);
    detach(is_bound ? &current.draw : &draw);
    detach(is_bound ? &current.read : &read);
    if (!is_bound)
        return false;
    current.is_context_destroyed &= binding->context == current.program.context;
    current.program = *binding;
    current.draw = draw;
    current.read = read;
    watch_this_thread();
    return true;
}

bool bind_for_program(const struct binding *binding) {
    const struct attachment draw = attach(find_window(binding->display, binding->draw), false);
    const struct attachment read = attach(find_window(binding->display, binding->read), false);
    if (!bind_attachments(binding, draw, read))
        return false;
    if (!current.depth && current.draw.window)
        current.draw.window->last_context = binding->context;
    return true;
}

void refresh_binding(bool follows_size) {
    const struct binding binding = current.program;
    struct attachment draw = attach(find_window_if(is_same_window, current.draw.window), follows_size);
    struct attachment read = attach(find_window_if(is_same_window, current.read.window), false);
    if (draw.backing != current.draw.backing || read.backing != current.read.backing) {
        (void)bind_attachments(&binding, draw, read);
        return;
    }
    detach(&draw);
    detach(&read);
}
