#include "compile.h"

#include "trial.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SPIRV_MAGIC = 0x07230203,
    EXIT_NO_GLSLANG = 127,
    LONGEST_JOB_SECONDS = 60,
};

struct job {
    const char *path;
    int spirv; /* a file */
    int output;
};

static bool refuse(const struct job *job, const char *reason) {
    (void)fprintf(stderr, "vgb-run: cannot use the effect %s: %s\n", job->path, reason);
    return false;
}

/* Gives the child's status as waitpid does, or -1. What the child prints goes to stderr. */
static int run_in_child(int (*work)(const struct job *job), const struct job *job) {
    struct sigaction inherited;
    int status = -1;
    /* No child can be waited for while SIGCHLD is ignored. */
    sigaction(SIGCHLD, &(const struct sigaction){.sa_handler = SIG_DFL}, &inherited);
    const pid_t child = fork();
    if (child == 0) {
        const struct job own = {job->path, job->spirv, dup(job->output)};
        dup2(STDERR_FILENO, STDOUT_FILENO);
        alarm(LONGEST_JOB_SECONDS);
        _exit(work(&own));
    }
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    sigaction(SIGCHLD, &inherited, NULL);
    return status;
}

static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static int become_glslang(const struct job *job) {
    static const char *const names[] = {"glslang", "glslangValidator"};
    char source[4200];
    char target[32];
    /* A name that starts with a dash would be an option. */
    (void)snprintf(source, sizeof source, "%s%s", job->path[0] == '-' ? "./" : "", job->path);
    (void)snprintf(target, sizeof target, "/proc/self/fd/%d", dup(job->spirv));
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        execlp(names[i], names[i], "--quiet", "--target-env", "vulkan1.1", "-S",
               ends_with(job->path, ".comp") ? "comp" : "frag", "-o", target, source, (char *)NULL);
    return EXIT_NO_GLSLANG;
}

static bool compile_glsl(struct job *job) {
    close(job->spirv);
    job->spirv = memfd_create("effect", MFD_CLOEXEC);
    const int status = job->spirv < 0 ? -1 : run_in_child(become_glslang, job);
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NO_GLSLANG)
        return refuse(job, "it is not SPIR-V, and GLSL needs glslang; install glslang-tools");
    return status == 0 || refuse(job, "glslang could not compile it");
}

/* The file is read once, so that the code that is checked is the code that is written out. */
static int check_and_write(const struct job *job) {
    struct stat file;
    const bool has_size = fstat(job->spirv, &file) == 0 && file.st_size > 0;
    const size_t size = has_size ? (size_t)file.st_size : 0;
    uint32_t *const code = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (code == MAP_FAILED || pread(job->spirv, code, size, 0) != (ssize_t)size)
        return !refuse(job, "its SPIR-V cannot be read");
    const char *const objection = try_effect(code, size);
    if (objection)
        return !refuse(job, objection);
    FILE *const output = job->output < 0 ? NULL : fdopen(job->output, "w");
    if (output && (fwrite(code, 1, size, output) != size || fclose(output) != 0))
        return !refuse(job, "its SPIR-V cannot be written");
    return 0;
}

static bool compile(struct job *job) {
    struct stat file;
    uint32_t magic = 0;
    if (job->spirv < 0 || fstat(job->spirv, &file) != 0)
        return refuse(job, strerror(errno));
    if (!S_ISREG(file.st_mode) || file.st_size == 0)
        return refuse(job, S_ISREG(file.st_mode) ? "the file is empty" : "it is not a regular file");
    const bool is_spirv = pread(job->spirv, &magic, sizeof magic, 0) == sizeof magic && magic == SPIRV_MAGIC;
    if (!is_spirv && ends_with(job->path, ".spv"))
        return refuse(job, "it is not SPIR-V");
    if (!is_spirv && !compile_glsl(job))
        return false;
    const int status = run_in_child(check_and_write, job);
    return WIFEXITED(status) ? status == 0 : refuse(job, "the Vulkan driver crashed or hung on it");
}

bool compile_effect(const char *path, int output) {
    struct job job = {path, open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK), output};
    const bool is_good = compile(&job);
    if (job.spirv >= 0)
        close(job.spirv);
    return is_good;
}
