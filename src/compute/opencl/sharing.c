#include "compute/opencl/sharing.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "compute/opencl/speeds.h"

struct fr_device {
    pthread_mutex_t lock;
    int members, threads;  /* of the contexts that have joined */
    _Atomic pid_t process; /* that has called the driver; 0 before */
    fr_cl_device chosen;   /* without an id if none has been found */
    cl_context handle;
    fr_cl_program programs[FR_CL_PROGRAMS];
    uint64_t claimed; /* bytes of its memory */
    fr_speeds speeds;
    fr_speeds small_speeds; /* what small pictures make of them; not remembered */
    bool has_learnt, has_compiled, is_given_up;
};

bool fr_device_is_inherited(const fr_device *device)
{
    const pid_t process = device->process;
    return process && process != getpid();
}

fr_device *fr_device_join(fr_device *device, const fractile_context *context)
{
    if (!device || fr_device_is_inherited(device)) {
        device = calloc(1, sizeof *device);
        if (!device || pthread_mutex_init(&device->lock, NULL) != 0) {
            free(device);
            return NULL;
        }
    }
    pthread_mutex_lock(&device->lock);
    device->members++;
    device->threads += context->settings.threads;
    pthread_mutex_unlock(&device->lock);
    return device;
}

void fr_device_leave(fr_device *device, const fractile_context *context)
{
    if (fr_device_is_inherited(device))
        return;
    pthread_mutex_lock(&device->lock);
    const bool is_last = --device->members == 0;
    device->threads -= context->settings.threads;
    pthread_mutex_unlock(&device->lock);
    if (!is_last)
        return;
    if (device->has_learnt)
        fr_remember_speeds(context->settings.cache_path, fr_cl_device_key(&device->chosen),
                           &device->speeds);
    for (int id = 0; id < FR_CL_PROGRAMS; id++)
        if (device->programs[id].handle)
            device->chosen.cl.clReleaseProgram(device->programs[id].handle);
    if (device->handle)
        device->chosen.cl.clReleaseContext(device->handle);
    pthread_mutex_destroy(&device->lock);
    free(device);
}

/* ---- With the lock held ---- */

static fractile_status choose(fractile_context *context, fr_device *device)
{
    if (device->chosen.id)
        return FRACTILE_OK;
    if (!device->process)
        device->process = getpid();
    FR_TRY(fr_cl_choose_device(context, &device->chosen));
    device->small_speeds = device->speeds =
        fr_recall_speeds(context->settings.cache_path, fr_cl_device_key(&device->chosen));
    return FRACTILE_OK;
}

static fractile_status open_queue(fractile_context *context, fr_device *device, fr_cl_queue *queue)
{
    FR_TRY(choose(context, device));
    *queue = (fr_cl_queue){.context = context, .device = &device->chosen, .cl = &device->chosen.cl};
    if (!device->handle) {
        const cl_context_properties properties[] = {
            CL_CONTEXT_PLATFORM, (cl_context_properties)device->chosen.platform, 0};
        cl_int error;
        cl_context handle =
            queue->cl->clCreateContext(properties, 1, &device->chosen.id, NULL, NULL, &error);
        device->handle = fr_cl_check(queue, error, "creating a context") ? handle : NULL;
    }
    queue->handle = device->handle;
    fr_cl_queue_open(queue);
    return fr_cl_finish(queue);
}

static fr_speeds *speeds_for(fr_device *device, double work)
{
    return fr_is_small_picture(work) ? &device->small_speeds : &device->speeds;
}

static bool would_pay(fractile_context *context, fr_device *device, double work)
{
    const fr_job job = {.work = work,
                        .pictures =
                            context->settings.pictures ? (double)context->settings.pictures : 1,
                        .threads = device->threads,
                        .device_is_open = device->handle != NULL};
    if (device->is_given_up || (!device->chosen.id && !fr_is_long_job(job)))
        return false;
    device->is_given_up = choose(context, device) != FRACTILE_OK;
    return !device->is_given_up && fr_is_faster_on_device(speeds_for(device, work), job);
}

/* ---- These take the lock ---- */

fractile_status fr_cl_open_queue(fractile_context *context, fr_device *shared, fr_cl_queue *queue)
{
    pthread_mutex_lock(&shared->lock);
    const fractile_status status = open_queue(context, shared, queue);
    pthread_mutex_unlock(&shared->lock);
    return status;
}

fr_cl_program fr_cl_shared_program(fr_device *shared, fr_cl_queue *queue, fr_cl_program_id id)
{
    pthread_mutex_lock(&shared->lock);
    if (!shared->programs[id].handle && fr_cl_ok(queue))
        shared->programs[id] = fr_cl_build(queue, id);
    const fr_cl_program program = shared->programs[id];
    shared->has_compiled |= program.was_compiled;
    pthread_mutex_unlock(&shared->lock);
    return program;
}

bool fr_cl_claim(fr_device *shared, uint64_t bytes)
{
    /* A quarter is left for the display and other programs. */
    const uint64_t usable = shared->chosen.info.memory_bytes / 4 * 3;
    pthread_mutex_lock(&shared->lock);
    const bool fits = bytes <= usable - shared->claimed;
    shared->claimed += fits ? bytes : 0;
    pthread_mutex_unlock(&shared->lock);
    return fits;
}

void fr_cl_give_back(fr_device *shared, uint64_t bytes)
{
    pthread_mutex_lock(&shared->lock);
    shared->claimed -= bytes;
    pthread_mutex_unlock(&shared->lock);
}

bool fr_device_would_pay(fractile_context *context, fr_device *device, double work)
{
    if (fr_device_is_inherited(device))
        return false;
    pthread_mutex_lock(&device->lock);
    const bool pays = would_pay(context, device, work);
    pthread_mutex_unlock(&device->lock);
    return pays;
}

void fr_device_note_timing(const fractile_context *context, fr_device *device,
                           fr_encode_timing timing)
{
    if (fr_device_is_inherited(device))
        return;
    pthread_mutex_lock(&device->lock);
    /* The next process will find the programs in the cache. */
    if (device->has_compiled && context->settings.cache_path)
        timing.startup_seconds = 0;
    if (device->chosen.id) {
        fr_update_speeds(speeds_for(device, timing.work), timing, context->settings.threads);
        device->has_learnt |= !fr_is_small_picture(timing.work);
    }
    pthread_mutex_unlock(&device->lock);
}

bool fr_device_give_up(fr_device *device)
{
    pthread_mutex_lock(&device->lock);
    const bool is_first = !device->is_given_up;
    device->is_given_up = true;
    pthread_mutex_unlock(&device->lock);
    return is_first;
}
