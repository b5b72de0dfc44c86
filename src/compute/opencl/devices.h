/* Finding devices, and choosing one. */
#ifndef FR_COMPUTE_OPENCL_DEVICES_H
#define FR_COMPUTE_OPENCL_DEVICES_H

#include "compute/opencl/api.h"
#include "core/context.h"

enum { FR_CL_INTEL = 0x8086 };

typedef struct fr_cl_device {
    fr_cl_api cl;
    cl_platform_id platform;
    cl_device_id id;
    fractile_device_info info;
    char version[128], platform_version[128];
    cl_device_type type; /* exactly one, or 0 */
    uint32_t vendor;
    bool discrete;     /* it has memory of its own */
    int serial_vector; /* for a CPU that runs a group's items in turn, its floats a register */
    size_t max_group, local_bytes, max_allocation;
} fr_cl_device;

/* For the cache. It changes with the driver. */
uint64_t fr_cl_device_key(const fr_cl_device *device);

/* Follows the context's settings. A failure leaves `id` NULL. */
fractile_status fr_cl_choose_device(fractile_context *context, fr_cl_device *chosen);

#endif
