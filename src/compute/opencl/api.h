/* The OpenCL API, held to version 1.2. */
#ifndef FR_COMPUTE_OPENCL_API_H
#define FR_COMPUTE_OPENCL_API_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

/* Such as "CL_OUT_OF_RESOURCES". */
const char *fr_cl_error_name(cl_int error);

#endif
