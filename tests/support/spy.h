/* Sees, changes or replaces the calls that the library makes: to Vulkan through spy_get_instance_proc_addr, to GL and
 * EGL through libepoxy's pointers, and to libc through the linker's --wrap. The tests' own GL calls are seen too. */
#ifndef TEST_SPY_H
#define TEST_SPY_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

struct call {
    const char *name;
    uintptr_t arguments[11]; /* the upper half of a 32-bit one is undefined */
    uintptr_t result;
    bool is_skipped; /* set before the call, with result */
};

#define ARGUMENT(type, call, index) ((type)(call)->arguments[index])

typedef void (*spy_hook)(struct call *call);

/* Either may be NULL. They run on the calling thread, one at a time. */
void spy_start(spy_hook before, spy_hook after);
void spy_stop(void);

PFN_vkVoidFunction spy_get_instance_proc_addr(VkInstance instance, const char *name);

/* Hides one Vulkan, GL or EGL extension from the library; NULL hides none. */
void spy_hide_extension(const char *name);

/* Skips a GL call, and has the next glGetError report error. */
void spy_raise_gl_error(struct call *call, unsigned error);

static inline bool is_call(const struct call *call, const char *name) {
    return strcmp(call->name, name) == 0;
}

static inline bool call_starts(const struct call *call, const char *start) {
    return strncmp(call->name, start, strlen(start)) == 0;
}

/* The struct of this type in a pNext chain, or NULL. */
const void *find_in_chain(const void *chain, VkStructureType type);

#endif
