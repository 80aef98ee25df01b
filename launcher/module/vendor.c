#include "vendor.h"

#include "gl_hooks.h"
#include "settings.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <string.h>

static struct vendor vendors[MAX_VENDORS];
static atomic_uint vendor_count;

static any_function find_hook(const struct hook *hooks, const char *name) {
    for (; hooks && hooks->name; hooks++)
        if (strcmp(hooks->name, name) == 0)
            return hooks->function;
    return NULL;
}

/* A function that the driver lacks gets no hook. */
static void *look_up(const struct vendor *vendor, const char *name) {
    void *address = vendor->lookup(name);
    any_function hook = find_hook(vendor->own_hooks, name);
    hook = hook ? hook : find_hook(vendor->hooks, name);
    hook = hook ? hook : find_hook(gl_hooks, name);
    if (address && hook)
        memcpy(&address, &hook, sizeof address);
    return address;
}

/* libglvnd does not tell a lookup function which vendor it means, so each vendor has a function of its own. */
#define DEFINE_LOOKUP(index)                                                                                           \
    static void *look_up_##index(const char *name) {                                                                   \
        return look_up(&vendors[index], name);                                                                         \
    }
#define NAME_LOOKUP(index) look_up_##index,
FOR_EACH_VENDOR_INDEX(DEFINE_LOOKUP)
static const lookup_function lookups[MAX_VENDORS] = {FOR_EACH_VENDOR_INDEX(NAME_LOOKUP)};

/* SDL unloads libGL for a video restart, and the module would then point into nothing. */
static void keep_loaded(const void *address) {
    Dl_info library;
    if (dladdr(address, &library))
        (void)dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

any_function vendor_function(const struct vendor *vendor, const char *name) {
    void *const address = vendor->lookup(name);
    any_function function = NULL;
    memcpy(&function, &address, sizeof function);
    return function;
}

struct vendor *add_vendor(lookup_function lookup, const void *libglvnds_exports) {
    const unsigned index = atomic_fetch_add(&vendor_count, 1);
    if (index >= MAX_VENDORS) {
        report_plain_gl("this program has loaded too many GL drivers");
        return NULL;
    }
    struct vendor *const added = &vendors[index];
    const void *driver = NULL;
    *added = (struct vendor){.index = index, .lookup = lookup, .hooked_lookup = lookups[index]};
    memcpy(&driver, &lookup, sizeof driver);
    keep_loaded(driver);
    keep_loaded(libglvnds_exports);
#define LOAD(name) added->gl.name = (__typeof__(added->gl.name))vendor_function(added, "gl" #name)
    LOAD(Clear);
    LOAD(Viewport);
    LOAD(Flush);
    LOAD(Finish);
    LOAD(DrawBuffer);
    LOAD(DrawBuffers);
    LOAD(ReadBuffer);
    LOAD(NamedFramebufferDrawBuffer);
    LOAD(NamedFramebufferReadBuffer);
    LOAD(GetString);
    return added;
}

const struct vendor *vendor_at(unsigned index) {
    return &vendors[index];
}

const struct vendor *find_vendor(const void *handle) {
    for (unsigned i = 0; handle && i < MAX_VENDORS; i++)
        if (vendors[i].handle == handle)
            return &vendors[i];
    return NULL;
}
