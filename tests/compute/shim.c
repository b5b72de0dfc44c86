#define _GNU_SOURCE
#include "shim.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#include "compute/opencl/api.h"

#define REAL(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

shim_state shim;

static cl_platform_id empty_platform(void)
{
    return (cl_platform_id)&shim;
}

cl_int clGetPlatformIDs(cl_uint capacity, cl_platform_id *platforms, cl_uint *count)
{
    enum { PLATFORM_NOT_FOUND = -1001 };
    if (shim.no_platform)
        return PLATFORM_NOT_FOUND;
    if (!shim.empty_platform_first)
        return REAL(clGetPlatformIDs)(capacity, platforms, count);
    platforms[0] = empty_platform();
    const cl_int error = REAL(clGetPlatformIDs)(capacity - 1, platforms + 1, count);
    ++*count;
    return error;
}

cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint capacity,
                      cl_device_id *devices, cl_uint *count)
{
    if (platform == empty_platform())
        return CL_DEVICE_NOT_FOUND;
    return REAL(clGetDeviceIDs)(platform, type, capacity, devices, count);
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *value,
                       size_t *written)
{
    const cl_int error = REAL(clGetDeviceInfo)(device, what, size, value, written);
    if (what == CL_DEVICE_TYPE && (shim.gpu || shim.cpu_vector))
        *(cl_device_type *)value = shim.gpu ? CL_DEVICE_TYPE_GPU : CL_DEVICE_TYPE_CPU;
    if (what == CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT && shim.cpu_vector)
        *(cl_uint *)value = (cl_uint)shim.cpu_vector;
    if (what == CL_DEVICE_LOCAL_MEM_TYPE && shim.cpu_vector)
        *(cl_device_local_mem_type *)value = CL_GLOBAL;
    if (what == CL_DEVICE_MAX_WORK_GROUP_SIZE && shim.max_group)
        *(size_t *)value = shim.max_group;
    if (what == CL_DEVICE_LOCAL_MEM_SIZE && shim.local_bytes)
        *(cl_ulong *)value = shim.local_bytes;
    if (what == CL_DEVICE_MAX_MEM_ALLOC_SIZE && shim.max_allocation)
        *(cl_ulong *)value = shim.max_allocation;
    if (what == CL_DEVICE_GLOBAL_MEM_SIZE && shim.memory_bytes)
        *(cl_ulong *)value = shim.memory_bytes;
    if (what == CL_DEVICE_MAX_COMPUTE_UNITS && shim.compute_units)
        *(cl_uint *)value = shim.compute_units;
    if (what == CL_DEVICE_NAME && shim.name)
        snprintf(value, size, "%s", shim.name);
    if (what == CL_DRIVER_VERSION && shim.driver)
        snprintf(value, size, "%s", shim.driver);
    if (what == CL_DEVICE_VERSION && shim.version)
        snprintf(value, size, "%s", shim.version);
    return error;
}

cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device,
                                cl_kernel_work_group_info what, size_t size, void *value,
                                size_t *written)
{
    const cl_int error = REAL(clGetKernelWorkGroupInfo)(kernel, device, what, size, value, written);
    if (what == CL_KERNEL_WORK_GROUP_SIZE && shim.max_kernel_group)
        *(size_t *)value = shim.max_kernel_group;
    return error;
}

cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                     const size_t *lengths, cl_int *error)
{
    shim.source_builds++;
    const char *broken = "kernel void broken(void) { not_declared_anywhere = 1; }";
    if (shim.broken_kernel && strstr(sources[count - 1], shim.broken_kernel))
        return REAL(clCreateProgramWithSource)(context, 1, &broken, NULL, error);
    return REAL(clCreateProgramWithSource)(context, count, sources, lengths, error);
}

cl_program clCreateProgramWithBinary(cl_context context, cl_uint count, const cl_device_id *devices,
                                     const size_t *sizes, const unsigned char **binaries,
                                     cl_int *statuses, cl_int *error)
{
    shim.binary_builds++;
    *error = CL_INVALID_BINARY;
    if (shim.rejects_binaries)
        return NULL;
    return REAL(clCreateProgramWithBinary)(context, count, devices, sizes, binaries, statuses,
                                           error);
}

cl_int clBuildProgram(cl_program program, cl_uint count, const cl_device_id *devices,
                      const char *options, void (*notify)(cl_program, void *), void *user)
{
    snprintf(shim.last_options, sizeof shim.last_options, "%s", options);
    return REAL(clBuildProgram)(program, count, devices, options, notify, user);
}

static bool step_fails(void)
{
    return ++shim.steps >= shim.lost_at && shim.lost_at;
}

static bool exceeds(size_t value, size_t limit)
{
    return limit && value > limit;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *data,
                      cl_int *error)
{
    const bool too_large = exceeds(size, shim.max_allocation);
    *error = too_large ? CL_INVALID_BUFFER_SIZE : CL_OUT_OF_RESOURCES;
    if (step_fails() || too_large)
        return NULL;
    shim.buffers++;
    return REAL(clCreateBuffer)(context, flags, size, data, error);
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offset, const size_t *total, const size_t *group,
                              cl_uint wait_count, const cl_event *waits, cl_event *event)
{
    cl_device_id device;
    cl_ulong local_bytes = 0;
    clGetCommandQueueInfo(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &device, NULL);
    clGetKernelWorkGroupInfo(kernel, device, CL_KERNEL_LOCAL_MEM_SIZE, sizeof local_bytes,
                             &local_bytes, NULL);
    if (exceeds(*group, shim.max_group) || exceeds(*group, shim.max_kernel_group))
        return CL_INVALID_WORK_GROUP_SIZE;
    if (step_fails() || exceeds(local_bytes, shim.local_bytes))
        return CL_OUT_OF_RESOURCES;
    shim.launches++;
    return REAL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offset, total, group, wait_count,
                                        waits, event);
}

cl_int clWaitForEvents(cl_uint count, const cl_event *events)
{
    shim.waits++;
    const cl_int error = REAL(clWaitForEvents)(count, events);
    return step_fails() ? CL_OUT_OF_RESOURCES : error;
}

cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *data, cl_uint wait_count, const cl_event *waits,
                           cl_event *event)
{
    if (step_fails())
        return CL_OUT_OF_RESOURCES;
    shim.reads++;
    shim.bytes_read += size;
    return REAL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, data, wait_count, waits,
                                     event);
}

cl_int clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                            size_t size, const void *data, cl_uint wait_count,
                            const cl_event *waits, cl_event *event)
{
    if (step_fails())
        return CL_OUT_OF_RESOURCES;
    return REAL(clEnqueueWriteBuffer)(queue, buffer, blocking, offset, size, data, wait_count,
                                      waits, event);
}

/* A read that fails has already spoilt some of its target. */
cl_int clEnqueueReadBufferRect(cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                               const size_t *origin, const size_t *host_origin, const size_t *size,
                               size_t pitch, size_t slice, size_t host_pitch, size_t host_slice,
                               void *data, cl_uint wait_count, const cl_event *waits,
                               cl_event *event)
{
    if (step_fails()) {
        memset(data, 1, size[0]);
        return CL_OUT_OF_RESOURCES;
    }
    shim.reads++;
    shim.bytes_read += size[0] * size[1] * size[2];
    return REAL(clEnqueueReadBufferRect)(queue, buffer, blocking, origin, host_origin, size, pitch,
                                         slice, host_pitch, host_slice, data, wait_count, waits,
                                         event);
}

cl_int clFinish(cl_command_queue queue)
{
    const cl_int error = REAL(clFinish)(queue);
    return step_fails() ? CL_OUT_OF_RESOURCES : error;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
