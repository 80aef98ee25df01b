/* A vendor is a GL driver as libglvnd sees it: a table of functions for GLX or for EGL. The module wraps each vendor by
 * replacing a few of those functions with hooks. All other functions stay the driver's own, and cost nothing extra. */
#ifndef LAUNCHER_VENDOR_H
#define LAUNCHER_VENDOR_H

#include "loaded.h"

#include <stdbool.h>
#include <stddef.h>

#define EXPORTED __attribute__((visibility("default")))

typedef void *(*lookup_function)(const char *name);

struct hook {
    const char *name;
    any_function function;
};

/* The GL functions that have hooks, and those that the hooks call. */
struct gl_functions {
    void (*Clear)(unsigned mask);
    void (*Viewport)(int x, int y, int width, int height);
    void (*Flush)(void);
    void (*Finish)(void);
    void (*DrawBuffer)(unsigned buffer);
    void (*DrawBuffers)(int count, const unsigned *buffers);
    void (*ReadBuffer)(unsigned buffer);
    void (*NamedFramebufferDrawBuffer)(unsigned framebuffer, unsigned buffer);
    void (*NamedFramebufferReadBuffer)(unsigned framebuffer, unsigned buffer);
    const unsigned char *(*GetString)(unsigned name);
};

struct vendor {
    unsigned index;                /* below MAX_VENDORS */
    lookup_function lookup;        /* the driver's own */
    lookup_function hooked_lookup; /* for libglvnd */
    struct gl_functions gl;

    /* The caller of add_vendor fills in these fields. */
    const struct api *api;
    const void *handle;           /* libglvnd's */
    const struct hook *hooks;     /* for GLX or for EGL. Each list ends with a NULL name. */
    const struct hook *own_hooks; /* for this vendor alone; may be NULL */
    any_function get_display;     /* the driver's own getPlatformDisplay, in EGL */
};

/* NULL if there are too many vendors. libglvnd and the driver stay loaded from then on. */
struct vendor *add_vendor(lookup_function lookup, const void *libglvnds_exports);

enum {
    MAX_VENDORS = 8
};
#define FOR_EACH_VENDOR_INDEX(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7)

const struct vendor *vendor_at(unsigned index);
const struct vendor *find_vendor(const void *handle);

any_function vendor_function(const struct vendor *vendor, const char *name);

/* The driver's own function. */
#define REAL(vendor, name) ((__typeof__(&(name)))vendor_function(vendor, #name))

#endif
