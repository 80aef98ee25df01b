#include "cases.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct {
    const char *name;
    vgb_image_desc desc;
} shapes[] = {
    {"2d", {.width = 133, .height = 77}},
    {"mipmapped", {.width = 133, .height = 77, .mip_levels = 8}},
    {"linear", {.width = 133, .height = 77, .tiling = VK_IMAGE_TILING_LINEAR}},
    {"1d", {.type = VGB_IMAGE_1D, .width = 133, .mip_levels = 3}},
    {"1d_array", {.type = VGB_IMAGE_1D_ARRAY, .width = 133, .layers = 5, .mip_levels = 3}},
    {"2d_array", {.type = VGB_IMAGE_2D_ARRAY, .width = 45, .height = 19, .layers = 5, .mip_levels = 3}},
    {"3d", {.type = VGB_IMAGE_3D, .width = 45, .height = 19, .depth = 7, .mip_levels = 3}},
    {"cube", {.type = VGB_IMAGE_CUBE, .width = 21, .height = 21, .mip_levels = 3}},
    {"cube_array", {.type = VGB_IMAGE_CUBE_ARRAY, .width = 21, .height = 21, .layers = 12, .mip_levels = 3}},
    {"multisample", {.width = 45, .height = 19, .samples = 4}},
    {"multisample_array", {.type = VGB_IMAGE_2D_ARRAY, .width = 45, .height = 19, .layers = 2, .samples = 4}},
};

uint32_t shape_count(void) {
    return sizeof shapes / sizeof shapes[0];
}

const char *shape_name(uint32_t shape) {
    return shapes[shape].name;
}

uint32_t format_count(void) {
    uint32_t count = 0;
    while (vgb_format_at(count))
        count++;
    return count;
}

static vgb_result verify(vgb_bridge *bridge, uint32_t index, const char **note) {
    if (index == buffer_case())
        return vgb_buffer_verify(bridge,
                                 &(const vgb_buffer_desc){.struct_size = sizeof(vgb_buffer_desc), .size = 70001});
    const vgb_format_info *const format = vgb_format_at(index / shape_count());
    vgb_image_desc desc = shapes[index % shape_count()].desc;
    desc.struct_size = sizeof desc;
    desc.format = format->format;
    if ((format->flags & VGB_FORMAT_SWAPS_RED_BLUE) && vgb_image_query(bridge, &desc, NULL) != VGB_OK) {
        desc.flags = VGB_IMAGE_GL_SAMPLE_ONLY;
        *note = "GL may only sample it";
    }
    return vgb_image_verify(bridge, &desc);
}

/* The child: writes an outcome for each case from first on, and stops after one that may have harmed the bridge. */
static void serve_cases(int pipe, uint32_t first) {
    vgb_headless *headless = NULL;
    vgb_bridge *bridge = NULL;
    vgb_result result = vgb_headless_create(NULL, &headless);
    if (result == VGB_OK)
        result = vgb_bridge_create(NULL, &bridge);
    for (uint32_t index = first; index <= buffer_case(); index++) {
        const char *note = "";
        if (bridge)
            result = verify(bridge, index, &note);
        const bool is_refusal = result == VGB_ERROR_UNSUPPORTED || result == VGB_ERROR_INVALID_ARGUMENT;
        struct outcome outcome = {.status = result == VGB_OK ? STATUS_VERIFIED
                                            : is_refusal     ? STATUS_UNSUPPORTED
                                                             : STATUS_WRONG};
        (void)snprintf(outcome.reason, sizeof outcome.reason, "%s", result == VGB_OK ? note : vgb_last_error());
        if (write(pipe, &outcome, sizeof outcome) != sizeof outcome || outcome.status == STATUS_WRONG)
            break;
    }
    _exit(0);
}

static void show_progress(uint32_t index) {
    if (!isatty(STDERR_FILENO))
        return;
    const uint32_t total = buffer_case();
    if (index < total)
        (void)fprintf(stderr, "\r\033[K%3u%% %s %s", index * 100 / total, vgb_format_at(index / shape_count())->name,
                      shape_name(index % shape_count()));
    else
        (void)fputs("\r\033[K", stderr);
}

static void blame_driver(struct outcome *outcome, bool has_hung, int status, uint32_t seconds) {
    outcome->status = STATUS_WRONG;
    if (has_hung)
        (void)snprintf(outcome->reason, sizeof outcome->reason, "the driver hung for %u s", seconds);
    else if (WIFSIGNALED(status))
        (void)snprintf(outcome->reason, sizeof outcome->reason, "the driver crashed: %s", strsignal(WTERMSIG(status)));
    else
        (void)snprintf(outcome->reason, sizeof outcome->reason, "the driver ended the process with status %d",
                       WEXITSTATUS(status));
}

/* Returns the first case that is still to do. */
static uint32_t run_child(struct outcome *outcomes, uint32_t next, uint32_t seconds) {
    int ends[2] = {-1, -1};
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        close(ends[0]);
        serve_cases(ends[1], next);
    }
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        outcomes[next] = (struct outcome){STATUS_UNSUPPORTED, "not tried: a process could not be started"};
        return next + 1;
    }

    struct pollfd readable = {.fd = ends[0], .events = POLLIN};
    bool has_hung = false;
    bool has_reported_trouble = false;
    while (next <= buffer_case() && !has_reported_trouble) {
        show_progress(next);
        has_hung = poll(&readable, 1, (int)seconds * 1000) == 0;
        if (has_hung || read(ends[0], &outcomes[next], sizeof *outcomes) != sizeof *outcomes)
            break;
        has_reported_trouble = outcomes[next++].status == STATUS_WRONG;
    }
    int status = 0;
    kill(child, SIGKILL);
    waitpid(child, &status, 0);
    close(ends[0]);
    if (next <= buffer_case() && !has_reported_trouble)
        blame_driver(&outcomes[next++], has_hung, status, seconds);
    return next;
}

void run_cases(struct outcome *outcomes, uint32_t seconds_per_case) {
    for (uint32_t next = 0; next <= buffer_case();)
        next = run_child(outcomes, next, seconds_per_case);
    show_progress(buffer_case());
}
