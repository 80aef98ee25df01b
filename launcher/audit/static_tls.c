#include "static_tls.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#define TUNABLE "glibc.rtld.optional_static_tls="

enum {
    DEFAULT_ROOM = 512 /* the tunable's default */
};

static char **arguments;

/* glibc gives each constructor the arguments of main. */
__attribute__((constructor)) static void keep_arguments(int count, char **given) {
    (void)count;
    arguments = given;
}

static bool uses_static_tls(const struct link_map *library) {
    for (const ElfW(Dyn) *entry = library->l_ld; entry && entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_FLAGS)
            return (entry->d_un.d_val & DF_STATIC_TLS) != 0;
    return false;
}

static size_t tls_size(const struct link_map *library) {
    Dl_info place;
    if (!dladdr(library->l_ld, &place))
        return 0;
    const ElfW(Ehdr) *const header = place.dli_fbase;
    const ElfW(Phdr) *const segments = (const void *)((const char *)place.dli_fbase + header->e_phoff);
    for (size_t i = 0; i < header->e_phnum; i++)
        if (segments[i].p_type == PT_TLS)
            return segments[i].p_memsz + segments[i].p_align;
    return 0;
}

/* The last setting counts. */
static size_t room_in(const char *tunables) {
    size_t room = DEFAULT_ROOM;
    for (const char *at = tunables; at && (at = strstr(at, TUNABLE)) != NULL; at++)
        room = strtoul(at + strlen(TUNABLE), NULL, 0);
    return room;
}

void make_room_for_tls(const struct link_map *library) {
    static size_t needed;
    if (!library->l_name[0] || !uses_static_tls(library))
        return;
    needed += tls_size(library);
    const char *const tunables = getenv("GLIBC_TUNABLES");
    char program[PATH_MAX];
    char *more = NULL;
    /* AT_BASE is 0 if ld.so was run as a command, and has taken its own arguments away. */
    if (needed <= room_in(tunables) || !getauxval(AT_BASE) || !realpath("/proc/self/exe", program) ||
        asprintf(&more, "%s%s" TUNABLE "%zu", tunables ? tunables : "", tunables ? ":" : "", needed + DEFAULT_ROOM) < 0)
        return;
    if (setenv("GLIBC_TUNABLES", more, 1) == 0)
        execv(program, arguments);
    free(more);
}
