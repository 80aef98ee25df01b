/* The library that LD_AUDIT puts into each process. libglvnd chooses and loads its vendors as usual, and then looks up
 * each vendor's entry point. This library answers that lookup with a function that lets the module wrap the vendor.
 * So no vendor's name changes, which matters since NVIDIA's GLX vendor is also its Vulkan driver, and a process that
 * uses no GL loads nothing more. It runs in a namespace of its own, and shares no state with the module. */
#include "static_tls.h"
#include "variables.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

/* __glx_Main and __egl_Main differ only in what their pointers point to. */
typedef int (*vendor_main)(uint32_t version, const void *exports, void *vendor, void *imports);
typedef int (*wrap_function)(vendor_main real, uint32_t version, const void *exports, void *vendor, void *imports);

/* libglvnd calls each entry point right after it has looked it up, and holds a lock meanwhile. */
struct entry_point {
    const char *name;
    const char *wrapper;
    vendor_main real;
    bool is_running; /* a vendor may load another vendor, and only the outer vendor is wrapped */
};
static struct entry_point glx = {.name = "__glx_Main", .wrapper = "vgb_run_wrap_glx"};
static struct entry_point egl = {.name = "__egl_Main", .wrapper = "vgb_run_wrap_egl"};

static bool has_started;
static bool has_libglvnd;
static const char *gl_library;

static void fall_back(const char *reason, const char *detail) {
    const bool is_strict = getenv(VARIABLE_STRICT) != NULL;
    dprintf(STDERR_FILENO, "vgb-run: %s: %s%s\n", is_strict ? "Vulkan cannot present this program" : "using plain GL",
            reason, detail);
    if (is_strict)
        _exit(EXIT_LAUNCHER_FAILED);
}

static const char *file_name(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The module lies beside this library. */
static void *open_module(void) {
    static void *module;
    static bool has_tried;
    Dl_info self;
    char path[PATH_MAX];
    if (has_tried || !dladdr(&glx, &self))
        return module;
    has_tried = true;
    (void)snprintf(path, sizeof path, "%.*slibvgb-run.so", (int)(file_name(self.dli_fname) - self.dli_fname),
                   self.dli_fname);
    module = dlmopen(LM_ID_BASE, path, RTLD_NOW | RTLD_LOCAL);
    if (!module)
        fall_back("", dlerror());
    return module;
}

static int enter(struct entry_point *entry, uint32_t version, const void *exports, void *vendor, void *imports) {
    void *const module = open_module();
    void *const address = module ? dlsym(module, entry->wrapper) : NULL;
    wrap_function wrap = NULL;
    memcpy(&wrap, &address, sizeof wrap);
    entry->is_running = true;
    const int result =
        wrap ? wrap(entry->real, version, exports, vendor, imports) : entry->real(version, exports, vendor, imports);
    entry->is_running = false;
    return result;
}

static int enter_glx(uint32_t version, const void *exports, void *vendor, void *imports) {
    return enter(&glx, version, exports, vendor, imports);
}

static int enter_egl(uint32_t version, const void *exports, void *vendor, void *imports) {
    return enter(&egl, version, exports, vendor, imports);
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

EXPORTED unsigned la_version(unsigned version) {
    return version < LAV_CURRENT ? version : LAV_CURRENT;
}

/* Vendors are watched too, since a lookup seems to come from elsewhere if a preloaded library has replaced dlsym. */
/* NOLINTNEXTLINE(readability-non-const-parameter,readability-inconsistent-declaration-parameter-name) */
EXPORTED unsigned la_objopen(struct link_map *map, Lmid_t lmid, uintptr_t *cookie) {
    (void)cookie;
    const char *const name = file_name(map->l_name);
    if (lmid != LM_ID_BASE)
        return 0;
    if (!has_started)
        make_room_for_tls(map);
    has_libglvnd |= starts_with(name, "libGLdispatch.so");
    if (starts_with(name, "libGL.so.1") || starts_with(name, "libEGL.so.1"))
        gl_library = map->l_name;
    if (starts_with(name, "libGLX.so") || starts_with(name, "libEGL.so"))
        return LA_FLG_BINDFROM;
    return starts_with(name, "libGLX_") || starts_with(name, "libEGL_") ? LA_FLG_BINDTO : 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter,readability-inconsistent-declaration-parameter-name) */
EXPORTED void la_activity(uintptr_t *cookie, unsigned flag) {
    (void)cookie;
    if (flag != LA_ACT_CONSISTENT)
        return;
    has_started = true;
    if (gl_library && !has_libglvnd)
        fall_back("this GL library does not belong to libglvnd: ", gl_library);
    gl_library = NULL;
}

#if __ELF_NATIVE_CLASS == 64
#define LA_SYMBIND la_symbind64
#else
#define LA_SYMBIND la_symbind32
#endif

/* NOLINTNEXTLINE(readability-non-const-parameter,readability-inconsistent-declaration-parameter-name) */
EXPORTED uintptr_t LA_SYMBIND(ElfW(Sym) * symbol, unsigned index, uintptr_t *from, uintptr_t *to, unsigned *flags,
                              const char *name) {
    (void)index, (void)from, (void)to;
    struct entry_point *const entry = !strcmp(name, glx.name) ? &glx : !strcmp(name, egl.name) ? &egl : NULL;
    if (!entry || entry->is_running || !(*flags & LA_SYMB_DLSYM))
        return symbol->st_value;
    entry->real = (vendor_main)symbol->st_value;
    return (uintptr_t)(entry == &glx ? enter_glx : enter_egl);
}
