/* Contexts on each back end. */
#ifndef FR_TESTS_COMPUTE_BACKENDS_H
#define FR_TESTS_COMPUTE_BACKENDS_H

#include <string.h>

#include "support/support.h"

typedef struct backend {
    fractile_device device;
    fractile_simd simd;
    int threads;
} backend;

/* Defines a test for each back end, which calls `check` with a context on it. OpenCL runs twice:
 * as the device is, and with the kernels that a GPU would get. */
#define TEST_ON(check, name, device, simd, threads)                                                \
    Test(check, name)                                                                              \
    {                                                                                              \
        fractile_context *context = open_backend((backend){device, simd, threads});                \
        check(context);                                                                            \
        fractile_context_destroy(context);                                                         \
    }

#define TEST_EVERY_BACKEND(check)                                                                  \
    TEST_ON(check, scalar, FRACTILE_DEVICE_CPU, FRACTILE_SIMD_SCALAR, 2)                           \
    TEST_ON(check, avx2, FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AVX2, 1)                               \
    TEST_ON(check, avx512, FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AVX512, 1)                           \
    TEST_ON(check, neon, FRACTILE_DEVICE_CPU, FRACTILE_SIMD_NEON, 1)                               \
    TEST_ON(check, five_threads, FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 5)                       \
    TEST_ON(check, opencl, FRACTILE_DEVICE_OPENCL, FRACTILE_SIMD_AUTO, 1)                          \
    TEST_ON(check, opencl_shaped_for_a_gpu, FRACTILE_DEVICE_GPU, FRACTILE_SIMD_AUTO, 1)

/* Skips the test if this machine lacks the back end. */
fractile_context *open_backend(backend wanted);

/* Skips the test if there is no device. Where CI is set, it fails instead. */
void require_opencl(void);

/* Not yet prepared. It counts its warnings below. */
fractile_context *create_context(backend wanted, const char *cache_path);

#define EXPECT_TEXT(text, part)                                                                    \
    cr_expect_not_null(strstr(text, part), "\"%s\" is not in \"%s\"", part, text)

extern int warning_count;
extern char last_warning[512];

#endif
