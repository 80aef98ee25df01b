/* What each stack of tools/stack is declared to lack. It is the only ground for a skip. */
#ifndef TEST_STACK_H
#define TEST_STACK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka 2 deprecates the old name, and cmocka 1 lacks the new name. */
#ifdef assert_uint_in_range
#undef assert_in_range
#define assert_in_range assert_uint_in_range
#endif

enum capability {
    SEMAPHORE_FDS = 1 << 0,
    SYNC_FDS = 1 << 1,
    DMA_BUFS = 1 << 2,
    SAFE_HOST_SYNC = 1 << 3, /* with opaque fds */
    DESKTOP_GL = 1 << 4,
    SHARED_BUFFERS = 1 << 5,
    SHARED_VOLUMES = 1 << 6, /* 3D images and arrays */
    LINEAR_TILING = 1 << 7,
    /* The drivers themselves, for tests of their faults. */
    LLVMPIPE = 1 << 8,
    SWIFTSHADER = 1 << 9,
    ZINK = 1 << 10,
    OLD_ZINK = 1 << 11,
    ANGLE = 1 << 12,
    AMD = 1 << 13,      /* radeonsi with RADV */
    INTEL = 1 << 14,    /* iris with ANV */
    OLD_MESA = 1 << 15, /* before 25, of AMD and Intel */
    /* The simulated stacks have a kernel that finds races, and draw no pixels. */
    SIMULATED = 1 << 16,
    PIXELS = 1 << 17,
    GL_ONLY_BRIDGES = 1 << 18,
    GL_THREADS = 1 << 19, /* contexts that work on several threads at once */
    MESA_26 = 1 << 20,    /* or later */
    NVK = 1 << 21,
    GUEST = 1 << 22, /* an emulated machine with udmabuf */
    LAVAPIPE = 1 << 23,
    MESA_25 = 1 << 24,        /* and no later */
    SHARED_SAMPLES = 1 << 25, /* multisampled colour images */
    GATES = 1 << 26,          /* a hand-off to GL behind a closed gate; Mesa's GPU drivers hold that submit back */
    ACCUMULATION_VISUALS = 1 << 27,
};

bool stack_is(const char *name);
bool chip_is(const char *name);
bool stack_has(unsigned capabilities);

/* Skips the test unless the stack has them all. */
void require(unsigned capabilities);

/* Whether the bytes are equal. True where no pixels are drawn, since there the race detector judges a read. */
bool contents_match(const void *seen, const void *expected, size_t size);

/* Whether VGB_MEMORY or VGB_SYNC demands this path. */
bool path_is(const char *name);

/* A number of repetitions, cut down in the guest, which is emulated. */
uint32_t repetitions(uint32_t usual);

/* Lifts Zink on SwiftShader from GL 2.1, for contexts that are created later. */
void allow_modern_gl(void);

/* Runs the tests that the first argument, a pattern, matches. */
#define RUN_TESTS(tests, argc, argv)                                                                                   \
    (cmocka_set_test_filter((argc) > 1 ? (argv)[1] : "*"), cmocka_run_group_tests(tests, NULL, NULL))

#endif
