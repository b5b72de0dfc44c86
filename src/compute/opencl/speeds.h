/* What is known of a GPU's speed and of the CPU's, for FRACTILE_DEVICE_AUTO. */
#ifndef FR_COMPUTE_OPENCL_SPEEDS_H
#define FR_COMPUTE_OPENCL_SPEEDS_H

#include "compute/device.h"

/* Seconds for a unit of work, or 0 if that has not been measured. Those on the host are for one
 * thread. */
typedef struct fr_speeds {
    double cpu_alone;
    double device, host_beside_device;
    double startup; /* in seconds, with the kernels in the cache */
} fr_speeds;

typedef struct fr_job {
    double work; /* of one picture */
    double pictures;
    int threads;
    bool device_is_open;
} fr_job;

/* False if the CPU would be done before a GPU could make up for its start, so that none need be
 * looked for. */
bool fr_is_long_job(fr_job job);

/* A GPU of unknown speed is tried on a job that would take one thread some seconds. Then the CPU is
 * given a picture, unless its speed is known. */
bool fr_is_faster_on_device(const fr_speeds *speeds, fr_job job);

/* Its time is more the driver's latency than the device's speed. */
bool fr_is_small_picture(double work);

/* The encode ran on this many threads. */
void fr_update_speeds(fr_speeds *speeds, fr_encode_timing timing, int threads);

/* They are kept among the compiled programs. `folder` may be NULL. */
fr_speeds fr_recall_speeds(const char *folder, uint64_t device_key);
void fr_remember_speeds(const char *folder, uint64_t device_key, const fr_speeds *speeds);

#endif
