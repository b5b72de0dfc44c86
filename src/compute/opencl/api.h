/* The OpenCL API, held to version 1.2. It is looked up at run time, so that a program starts on a
 * machine without it. */
#ifndef FR_COMPUTE_OPENCL_API_H
#define FR_COMPUTE_OPENCL_API_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdbool.h>

#define FR_CL_LOADER "libOpenCL.so.1"

#define FR_CL_FUNCTIONS(X)                                                                         \
    X(clBuildProgram)                                                                              \
    X(clCreateBuffer)                                                                              \
    X(clCreateCommandQueue)                                                                        \
    X(clCreateContext)                                                                             \
    X(clCreateKernel)                                                                              \
    X(clCreateProgramWithBinary)                                                                   \
    X(clCreateProgramWithSource)                                                                   \
    X(clEnqueueCopyBuffer)                                                                         \
    X(clEnqueueCopyBufferRect)                                                                     \
    X(clEnqueueFillBuffer)                                                                         \
    X(clEnqueueNDRangeKernel)                                                                      \
    X(clEnqueueReadBuffer)                                                                         \
    X(clEnqueueReadBufferRect)                                                                     \
    X(clEnqueueWriteBuffer)                                                                        \
    X(clEnqueueWriteBufferRect)                                                                    \
    X(clFinish)                                                                                    \
    X(clFlush)                                                                                     \
    X(clGetDeviceIDs)                                                                              \
    X(clGetDeviceInfo)                                                                             \
    X(clGetEventInfo)                                                                              \
    X(clGetEventProfilingInfo)                                                                     \
    X(clGetKernelWorkGroupInfo)                                                                    \
    X(clGetPlatformIDs)                                                                            \
    X(clGetPlatformInfo)                                                                           \
    X(clGetProgramBuildInfo)                                                                       \
    X(clGetProgramInfo)                                                                            \
    X(clReleaseCommandQueue)                                                                       \
    X(clReleaseContext)                                                                            \
    X(clReleaseEvent)                                                                              \
    X(clReleaseKernel)                                                                             \
    X(clReleaseMemObject)                                                                          \
    X(clReleaseProgram)                                                                            \
    X(clSetKernelArg)                                                                              \
    X(clWaitForEvents)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare. */
#define FR_CL_POINTER(function) __typeof__(function) *function;

typedef struct fr_cl_api {
    FR_CL_FUNCTIONS(FR_CL_POINTER)
} fr_cl_api;

/* False if the ICD loader is not installed. It stays loaded, since drivers do not survive
 * unloading. */
bool fr_cl_load(fr_cl_api *cl);

/* Such as "CL_OUT_OF_RESOURCES". */
const char *fr_cl_error_name(cl_int error);

#endif
