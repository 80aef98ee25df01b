#include "fd_count.h"

#include "gl_kit.h"
#include "stack.h"

#include <dirent.h>
#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/glx.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_fd_target(int fd, char *target, size_t size) {
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    memset(target, 0, size);
    return readlink(path, target, size - 1) > 0;
}

/* SwiftShader keeps an fd from its first compile on. A thread of Mesa's opens and closes the shader caches' files at
 * times of its own, so one that has just gone does not count either. */
static bool is_counted(int fd) {
    char target[PATH_MAX];
    return read_fd_target(fd, target, sizeof target) && !strstr(target, "memfd:swiftshader_jit") &&
           !strstr(target, "/mesa_shader_cache") && !strstr(target, "/radv_builtin_shaders");
}

static int count_fds(bool only_inheritable) {
    DIR *const directory = opendir("/proc/self/fd");
    if (!directory)
        die("cannot list this process's fds");
    int count = 0;
    for (const struct dirent *entry = readdir(directory); entry; entry = readdir(directory)) {
        const int fd = (int)strtol(entry->d_name, NULL, 10);
        if (entry->d_name[0] != '.' && is_counted(fd))
            count += !only_inheritable || fcntl(fd, F_GETFD) == 0;
    }
    closedir(directory);
    return count;
}

void disable_shader_cache(void) {
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
}

int count_open_fds(void) {
    return count_fds(false);
}

int count_inheritable_fds(void) {
    return count_fds(true);
}

struct target {
    GLuint renderbuffer;
    GLuint framebuffer;
};

static struct target bind_new_target(GLsizei side) {
    struct target target = {0};
    glGenRenderbuffers(1, &target.renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, target.renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, side, side);
    glGenFramebuffers(1, &target.framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target.framebuffer);
    glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target.renderbuffer);
    return target;
}

static void delete_target(const struct target *target) {
    glDeleteFramebuffers(1, &target->framebuffer);
    glDeleteRenderbuffers(1, &target->renderbuffer);
}

/* Returns whether the first, large clear was still running when the last small clear had been queued behind it. */
static bool fill_scenes(const struct target *small, GLsizei side) {
    const struct target large = bind_new_target(side);
    glClear(GL_COLOR_BUFFER_BIT);
    GLsync first = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, small->framebuffer);
    for (int i = 0; i < 32; i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glFlush();
    }
    const bool was_busy = glClientWaitSync(first, 0, 0) == GL_TIMEOUT_EXPIRED;
    glFinish();
    glDeleteSync(first);
    delete_target(&large);
    return was_busy;
}

/* Zink and llvmpipe hold on to the last texture that they rendered to. llvmpipe has one for each of its scenes, and
 * takes a later scene again only while all earlier scenes are busy. Without a second CPU it has only one scene. */
static void render_elsewhere(void) {
    const bool has_scenes = stack_has(LLVMPIPE | MESA_26);
    GLint bound = 0;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &bound);
    const bool has_scissor = glIsEnabled(GL_SCISSOR_TEST);
    glDisable(GL_SCISSOR_TEST);
    const struct target small = bind_new_target(1);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    for (int attempt = 0; has_scenes && attempt < 32 && !fill_scenes(&small, attempt < 2 ? 2048 : 4096); attempt++)
        continue;
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)bound);
    delete_target(&small);
    if (has_scissor)
        glEnable(GL_SCISSOR_TEST);
}

/* Most tests never load GLX, and this must not. */
static bool has_context(void) {
    void *const glx = dlopen("libGLX.so.0", RTLD_LAZY | RTLD_NOLOAD);
    if (glx)
        dlclose(glx);
    return (glx && glXGetCurrentContext()) || eglGetCurrentContext();
}

static void give_gl_work(void) {
    if (!has_context())
        return;
    GLuint buffers[2];
    glGenBuffers(2, buffers);
    for (GLenum i = 0; i < 2; i++) {
        glBindBuffer(GL_COPY_READ_BUFFER + i, buffers[i]);
        glBufferData(GL_COPY_READ_BUFFER + i, 1 << 16, NULL, GL_STATIC_DRAW);
    }
    glBufferSubData(GL_COPY_READ_BUFFER, 0, sizeof buffers, buffers);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, sizeof buffers);
    glFinish();
    glDeleteBuffers(2, buffers);
}

int count_settled_fds(void) {
    /* Since Mesa 26, each of llvmpipe's imports holds an fd, as only its dma-bufs did before. */
    const bool keeps_target = stack_has(SWIFTSHADER) || stack_has(GUEST) || stack_has(LAVAPIPE | MESA_26);
    if (keeps_target && has_context())
        render_elsewhere();
    for (int i = 0; !stack_has(LLVMPIPE) && !stack_is("mismatched") && i < 16; i++)
        give_gl_work();
    return count_open_fds();
}

static void list_open_fds(void) {
    for (int fd = 0; fd < 1024; fd++) {
        char target[128];
        if (read_fd_target(fd, target, sizeof target))
            (void)fprintf(stderr, "fd %d: %s\n", fd, target);
    }
}

void expect_fd_count(int expected, const char *file, int line) {
    int count = count_open_fds();
    for (const double deadline = seconds_now() + 30; count != expected && seconds_now() < deadline;) {
        usleep(1000);
        count = count_settled_fds();
    }
    if (count != expected)
        list_open_fds();
    _assert_int_equal(count, expected, file, line);
}
