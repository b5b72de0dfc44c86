/* Stands between the library and the OpenCL loader, and makes the device worse than it is.
 * Every test is a process of its own, and so starts with a shim that changes nothing. */
#ifndef FR_TESTS_COMPUTE_SHIM_H
#define FR_TESTS_COMPUTE_SHIM_H

#include <stdbool.h>
#include <stddef.h>

typedef struct shim_state {
    bool no_platform, empty_platform_first;
    bool gpu;       /* the device says that it is one, and so gets a GPU's kernels */
    int cpu_vector; /* the device says that it is a CPU with this many floats in a register */
    const char *name, *driver, *version;

    /* Reported, and enforced as a driver would. 0 leaves the real limit. */
    size_t max_group, max_kernel_group, local_bytes, max_allocation, memory_bytes;
    unsigned compute_units;

    const char *broken_kernel; /* the program that mentions this gets a syntax error */
    bool rejects_binaries;
    /* The device is lost at this step, counted from 1, and for good. A step is a call that creates
     * a buffer, transfers data, launches a kernel or waits for one. */
    int lost_at;

    /* What the shim saw. */
    int steps, launches, buffers, waits, reads, source_builds, binary_builds;
    size_t bytes_read;
    char last_options[1024];
} shim_state;

extern shim_state shim;

#endif
