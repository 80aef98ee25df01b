#include "effect_files.h"

#include "command.h"
#include "settings.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>

struct effect_file {
    struct stat seen;
    void *code;
    size_t size;
    unsigned version; /* 0 while there is no code */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct effect_file files[MAX_EFFECTS];

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_ino == b->st_ino && a->st_size == b->st_size && a->st_ctim.tv_sec == b->st_ctim.tv_sec &&
           a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

/* An editor that saves a file may first remove it or empty it. */
static void follow_file(struct effect_file *file, const char *path) {
    struct stat now = {.st_size = -1};
    const bool is_there = stat(path, &now) == 0 && now.st_size > 0;
    if ((!is_there && file->version) || is_same_file(&now, &file->seen))
        return;
    file->seen = now;
    size_t size = 0;
    void *const code = read_output_of((const char *const[]){settings()->program, "--compile", path, NULL}, &size);
    if (!code && file->version)
        say("keeping the last good version of %s", path);
    else if (!code)
        report_shortfall("an effect is left out until its file is good", path);
    if (!code)
        return;
    free(file->code);
    *file = (struct effect_file){now, code, size, file->version + 1};
}

void update_effect(unsigned index, vgb_bridge *bridge, vgb_pass **pass, unsigned *version) {
    struct effect_file *const file = &files[index];
    const char *const path = settings()->effects[index];
    vgb_pass *created = NULL;
    pthread_mutex_lock(&lock);
    follow_file(file, path);
    const vgb_pass_desc *const desc =
        VGB_DESC(vgb_pass_desc, .code = file->code, .code_size = file->size, .label = path);
    if (*version != file->version && vgb_pass_create(bridge, desc, &created) != VGB_OK) {
        if (*pass)
            say("keeping the last good version of %s: %s", path, vgb_last_error());
        else
            report_shortfall("an effect is left out", vgb_last_error());
    }
    *version = file->version;
    pthread_mutex_unlock(&lock);
    if (created) {
        vgb_pass_destroy(*pass);
        *pass = created;
    }
}
