/* Stands in for the OpenCL back end in a build without it. */
#include "compute/backend.h"

fractile_status fr_opencl_backend_create(fractile_context *context, fr_backend **backend)
{
    *backend = NULL;
    if (context->settings.device == FRACTILE_DEVICE_AUTO)
        return FRACTILE_OK;
    return FR_FAIL(context, FRACTILE_ERROR_DEVICE, "this build of Fractile has no OpenCL");
}

fractile_status fractile_list_devices(fractile_context *context, fractile_device_info *devices,
                                      size_t capacity, size_t *count)
{
    (void)context;
    (void)devices;
    (void)capacity;
    *count = 0;
    return FRACTILE_OK;
}
