/* The machine that the stand-in plays: its devices, and the choices that VGB_STAND_IN makes. */
#ifndef STAND_IN_MACHINE_H
#define STAND_IN_MACHINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EXPORTED __attribute__((visibility("default")))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* In the order of EGL's list. */
enum device {
    NVIDIA,
    NVIDIA_IN_MESA, /* Mesa lists every DRM node, but cannot start on this one */
    INTEGRATED,
    EXTERNAL,
    SOFTWARE,
    DEVICE_COUNT,
};

struct device_facts {
    const char *name;
    const char *node;
    const char *uevent;
};

extern const struct device_facts devices[DEVICE_COUNT];

/* Whether VGB_STAND_IN has this word. docs/maintainers/nvidia-stand-in.md lists the words. */
bool is_chosen(const char *word);

bool is_present(enum device device);
enum device boot_device(void);

/* Turns the UUID of the real device into the UUID of this device. */
void mark_uuid(enum device device, uint8_t *uuid);

/* Ends the process, where NVIDIA's driver would crash or hang. */
_Noreturn void crash(const char *why);

/* A function of the real driver, and the function that takes its place. */
typedef void (*function)(void);
struct hook {
    const char *name;
    function replacement;
    void *real; /* the address of a pointer to a function, or NULL */
};

/* The replacement for name, or real if name has no hook. */
function apply_hooks(const struct hook *hooks, size_t count, const char *name, function real);

function find_function(void *library, const char *name);
function load_function(const char *library, const char *name);

#endif
