#include "compute/opencl/speeds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "compute/opencl/cache.h"

/* Until they are measured. */
static const double usual_cpu_alone = 5e-7, usual_startup = 0.25;

/* Looking for a GPU loads its driver, which takes time even if it is then not used. */
static const double seconds_worth_a_look = 0.5, seconds_worth_a_try = 2;

static const double least_telling_work = 200000;

static double known_or(double measured, double usual)
{
    return measured > 0 ? measured : usual;
}

bool fr_is_long_job(fr_job job)
{
    return job.work * job.pictures * usual_cpu_alone / job.threads > seconds_worth_a_look;
}

bool fr_is_small_picture(double work)
{
    return work < least_telling_work;
}

bool fr_is_faster_on_device(const fr_speeds *speeds, fr_job job)
{
    const double work = job.work * job.pictures;
    const double alone = work * known_or(speeds->cpu_alone, usual_cpu_alone);
    if (speeds->device == 0)
        return alone > seconds_worth_a_try;
    if (speeds->cpu_alone == 0)
        return false;
    const double device = work * speeds->device;
    const double host = work * speeds->host_beside_device / job.threads;
    /* In a set, the two overlap. */
    const double both = job.pictures > 1 ? fmax(device, host) : device + host;
    const double startup = job.device_is_open ? 0 : known_or(speeds->startup, usual_startup);
    return startup + both < alone / job.threads;
}

static void blend(double *known, double measured)
{
    *known = (known_or(*known, measured) + measured) / 2;
}

void fr_update_speeds(fr_speeds *speeds, fr_encode_timing timing, int threads)
{
    const double host = fmax(timing.host_seconds, 0) * threads / timing.work;
    const double device_seconds = known_or(timing.device_seconds, timing.driver_seconds);
    if (device_seconds == 0) {
        blend(&speeds->cpu_alone, host);
        return;
    }
    blend(&speeds->device, device_seconds / timing.work);
    blend(&speeds->host_beside_device, host);
    if (timing.startup_seconds > 0)
        blend(&speeds->startup, timing.startup_seconds);
}

static uint64_t key_of(uint64_t device_key)
{
    return fr_cl_cache_key(device_key, "speeds of " FRACTILE_VERSION);
}

fr_speeds fr_recall_speeds(const char *folder, uint64_t device_key)
{
    fr_speeds speeds = {0};
    size_t size = 0;
    uint8_t *bytes = folder ? fr_cl_cache_load(folder, key_of(device_key), &size) : NULL;
    if (bytes && size == sizeof speeds)
        memcpy(&speeds, bytes, size);
    free(bytes);
    return speeds;
}

void fr_remember_speeds(const char *folder, uint64_t device_key, const fr_speeds *speeds)
{
    if (folder)
        fr_cl_cache_store(folder, key_of(device_key), (const uint8_t *)speeds, sizeof *speeds);
}
