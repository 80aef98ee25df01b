#include "extensions.h"

#include "window.h"

#include <stdlib.h>
#include <string.h>

static const char *const hidden[] = {
    "GLX_INTEL_swap_event",          "GLX_NV_delay_before_swap", "GLX_NV_swap_group",   "GLX_OML_sync_control",
    "GLX_SGIX_swap_barrier",         "GLX_SGIX_swap_group",      "GLX_SGI_video_sync",  "EGL_ANGLE_sync_control_rate",
    "EGL_CHROMIUM_sync_control",     "EGL_KHR_partial_update",   "EGL_NOK_swap_region", "EGL_NV_post_sub_buffer",
    "EGL_KHR_mutable_render_buffer",
};

/* Drivers have few different lists, so each result is kept. */
struct kept_list {
    struct kept_list *next;
    char text[];
};

static bool is_hidden(const char *name, size_t length) {
    for (size_t i = 0; i < sizeof hidden / sizeof *hidden; i++)
        if (strlen(hidden[i]) == length && memcmp(hidden[i], name, length) == 0)
            return true;
    return false;
}

static const char *keep(struct kept_list *list) {
    static struct kept_list *kept;
    lock_lists();
    struct kept_list *same = kept;
    while (same && strcmp(same->text, list->text) != 0)
        same = same->next;
    if (same) {
        free(list);
    } else {
        list->next = kept;
        same = kept = list;
    }
    unlock_lists();
    return same->text;
}

const char *without_hidden_extensions(const char *list) {
    struct kept_list *const shown = list ? calloc(1, sizeof *shown + strlen(list) + 1) : NULL;
    if (!shown)
        return list;
    for (char *end = shown->text; *list;) {
        const size_t name = strcspn(list, " ");
        const size_t with_space = name + strspn(list + name, " ");
        if (!is_hidden(list, name))
            end = mempcpy(end, list, with_space);
        list += with_space;
    }
    return keep(shown);
}
