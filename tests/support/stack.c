#include "stack.h"

#include "probe.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALL_SHAPES = DESKTOP_GL | SHARED_BUFFERS | SHARED_VOLUMES | SHARED_SAMPLES,
    ON_LLVMPIPE = PIXELS | ALL_SHAPES | LLVMPIPE | LAVAPIPE | SAFE_HOST_SYNC | LINEAR_TILING,
    ON_ZINK = PIXELS | ALL_SHAPES | ZINK | SWIFTSHADER | SAFE_HOST_SYNC | SEMAPHORE_FDS,
    ON_SIMULATED_GPU = SIMULATED | ALL_SHAPES | SAFE_HOST_SYNC | LINEAR_TILING | SEMAPHORE_FDS | SYNC_FDS | DMA_BUFS,
};

static const struct {
    const char *name;
    unsigned capabilities;
} stacks[] = {
    {"system", ON_LLVMPIPE},
    {"mesa-new", ON_LLVMPIPE},
    {"mesa-26", ON_LLVMPIPE},
    {"dmabuf", ON_LLVMPIPE | GUEST | SYNC_FDS | DMA_BUFS},
    {"dmabuf-26", (ON_LLVMPIPE & ~(SHARED_BUFFERS | SHARED_VOLUMES | SHARED_SAMPLES)) | GUEST | SYNC_FDS | DMA_BUFS},
    {"zink", ON_ZINK},
    {"zink-new", ON_ZINK},
    {"nvidia-stand-in", ON_ZINK},
    {"zink-26", PIXELS | ALL_SHAPES | ZINK | LAVAPIPE | SAFE_HOST_SYNC | LINEAR_TILING},
    {"angle", PIXELS | ANGLE | SWIFTSHADER | SEMAPHORE_FDS | LINEAR_TILING},
    {"mismatched", PIXELS | ALL_SHAPES},
    {"amd-26", ON_SIMULATED_GPU | AMD},
    {"amd", ON_SIMULATED_GPU | AMD},
    {"amd-old", ON_SIMULATED_GPU | AMD},
    {"intel-26", ON_SIMULATED_GPU | INTEL},
    {"intel", ON_SIMULATED_GPU | INTEL},
    {"intel-old", ON_SIMULATED_GPU | INTEL},
    {"nvk", ON_SIMULATED_GPU | ZINK | NVK},
    {"zink-amd", ON_SIMULATED_GPU | ZINK},
    {"zink-intel", ON_SIMULATED_GPU | ZINK},
};

bool stack_is(const char *name) {
    const char *const current = getenv("VGB_STACK");
    return strcmp(current ? current : "system", name) == 0;
}

bool chip_is(const char *name) {
    const char *const chip = getenv("VGB_CHIP");
    return stack_has(SIMULATED) && chip && strcmp(chip, name) == 0;
}

bool path_is(const char *name) {
    const char *const memory = getenv("VGB_MEMORY");
    const char *const sync = getenv("VGB_SYNC");
    return (memory && strcmp(memory, name) == 0) || (sync && strcmp(sync, name) == 0);
}

static bool has_one_cpu(void) {
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 && CPU_COUNT(&cpus) == 1;
}

/* Some stacks use the installed Mesa, so tools/stack says which version a stack has. */
static unsigned of_mesa_version(unsigned drivers) {
    const char *const text = getenv("VGB_STACK_MESA");
    const long version = text ? strtol(text, NULL, 10) : 0;
    if (drivers & ANGLE)
        return 0;
    if (version < 25)
        return (drivers & ZINK ? OLD_ZINK : 0U) | (drivers & (AMD | INTEL) ? OLD_MESA : 0U);
    return version == 25 ? MESA_25 : MESA_26;
}

static bool is_rdna3_or_later(void) {
    const char *const chip = getenv("VGB_CHIP");
    return chip && (strcmp(chip, "navi31") == 0 || strcmp(chip, "gfx1201") == 0);
}

bool stack_has(unsigned capabilities) {
    unsigned has = 0;
    for (size_t i = 0; i < sizeof stacks / sizeof stacks[0]; i++)
        has |= stack_is(stacks[i].name) ? stacks[i].capabilities : 0;
    has |= stack_is("gpu") ? probed_capabilities() : of_mesa_version(has) | GATES;
    if (path_is("copy"))
        has |= SHARED_BUFFERS;
    else if (!stack_is("mismatched"))
        has |= GL_ONLY_BRIDGES;
    if (path_is("dma_buf"))
        has &= ~(unsigned)(SHARED_BUFFERS | SHARED_VOLUMES | SHARED_SAMPLES);
    if ((has & AMD) && (has & SIMULATED) && !is_rdna3_or_later())
        has &= ~(unsigned)SHARED_SAMPLES;
    /* Xvfb takes its visuals from the installed Mesa, and Mesa 25 gives it none with an accumulation buffer. */
    if (!stack_is("system") || !(has & (MESA_25 | MESA_26)))
        has |= ACCUMULATION_VISUALS;
    /* With one CPU, Zink gives threads wrong pixels from their own textures, even without vgb. */
    if (!(has & ZINK) || !has_one_cpu())
        has |= GL_THREADS;
    return (has & capabilities) == capabilities;
}

void require(unsigned capabilities) {
    if (!stack_has(capabilities))
        skip();
}

bool contents_match(const void *seen, const void *expected, size_t size) {
    return stack_has(SIMULATED) || memcmp(seen, expected, size) == 0;
}

/* The tests link the library statically, and so get here what sim/libvgb.so gives a program. */
bool __real_vgb__is_as_expected(bool are_equal, bool should_be_equal);
bool __wrap_vgb__is_as_expected(bool are_equal, bool should_be_equal) {
    return stack_has(SIMULATED) || __real_vgb__is_as_expected(are_equal, should_be_equal);
}

uint32_t repetitions(uint32_t usual) {
    return stack_has(GUEST) ? (usual + 49) / 50 : usual;
}

void allow_modern_gl(void) {
    if (stack_has(ZINK | SWIFTSHADER)) {
        setenv("MESA_GL_VERSION_OVERRIDE", "3.3COMPAT", 1);
        setenv("MESA_GLSL_VERSION_OVERRIDE", "330", 1);
        setenv("MESA_GLES_VERSION_OVERRIDE", "3.2", 1);
    }
}
