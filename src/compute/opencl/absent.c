/* Stands in for the OpenCL back end in a build without it. */
#include <stdlib.h>

#include "compute/device.h"

fr_device *fr_device_join(fr_device *device, const fractile_context *context)
{
    (void)device;
    (void)context;
    return malloc(1);
}

void fr_device_leave(fr_device *device, const fractile_context *context)
{
    (void)context;
    free(device);
}

bool fr_device_is_inherited(const fr_device *device)
{
    (void)device;
    return false;
}

fractile_status fr_device_backend_create(fractile_context *context, fr_device *device,
                                         fr_backend **backend)
{
    (void)device;
    *backend = NULL;
    return FR_FAIL(context, FRACTILE_ERROR_DEVICE, "this build of Fractile has no OpenCL");
}

bool fr_device_would_pay(fractile_context *context, fr_device *device, double work)
{
    (void)context;
    (void)device;
    (void)work;
    return false;
}

void fr_device_note_timing(const fractile_context *context, fr_device *device,
                           fr_encode_timing timing)
{
    (void)context;
    (void)device;
    (void)timing;
}

bool fr_device_give_up(fr_device *device)
{
    (void)device;
    return false;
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
