#include "bridges.h"

#include "window.h"

#include <stdlib.h>

struct entry {
    LIST_ENTRY(entry) link;
    unsigned references; /* the context's, and one for each window */
    const void *display;
    const void *context; /* NULL once it has been destroyed */
    vgb_bridge *bridge;
};

static LIST_HEAD(, entry) entries;

void forget_all_bridges(void) {
    LIST_INIT(&entries);
}

vgb_result take_bridge(void *display, void *context, vgb_bridge **out) {
    lock_lists();
    struct entry *entry = LIST_FIRST(&entries);
    while (entry && entry->context != context)
        entry = LIST_NEXT(entry, link);
    if (entry)
        entry->references++;
    unlock_lists();
    *out = entry ? entry->bridge : NULL;
    if (entry)
        return VGB_OK;
    const vgb_result result = vgb_bridge_create(VGB_DESC(vgb_bridge_desc, .flags = VGB_BRIDGE_PRESENT), out);
    /* A bridge without an entry works too, and is destroyed with its window. */
    if (result != VGB_OK || !(entry = malloc(sizeof *entry)))
        return result;
    *entry = (struct entry){.references = 2, .display = display, .context = context, .bridge = *out};
    lock_lists();
    LIST_INSERT_HEAD(&entries, entry, link);
    unlock_lists();
    return VGB_OK;
}

void release_bridge(vgb_bridge *bridge) {
    lock_lists();
    struct entry *entry = LIST_FIRST(&entries);
    while (entry && entry->bridge != bridge)
        entry = LIST_NEXT(entry, link);
    const bool is_unused = !entry || --entry->references == 0;
    if (entry && is_unused) {
        LIST_REMOVE(entry, link);
        free(entry);
    }
    unlock_lists();
    if (is_unused)
        vgb_bridge_destroy(bridge);
}

static vgb_bridge *retire_one(const void *display, const void *context) {
    lock_lists();
    struct entry *entry = LIST_FIRST(&entries);
    while (entry && !(entry->context && (context ? entry->context == context : entry->display == display)))
        entry = LIST_NEXT(entry, link);
    if (entry)
        entry->context = NULL;
    vgb_bridge *const bridge = entry ? entry->bridge : NULL;
    unlock_lists();
    return bridge;
}

void retire_bridges(const void *display, const void *context) {
    for (vgb_bridge *bridge = NULL; (bridge = retire_one(display, context)) != NULL;)
        release_bridge(bridge);
}
