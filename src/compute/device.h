/* The OpenCL device that some contexts share, with its programs and what is known of its speed. Any
 * of their threads may call these. */
#ifndef FR_COMPUTE_DEVICE_H
#define FR_COMPUTE_DEVICE_H

#include "compute/backend.h"

typedef struct fr_device fr_device;

/* Joins `device`, or if that is NULL a new one, which is not opened yet. Returns NULL if out of
 * memory. */
fr_device *fr_device_join(fr_device *device, const fractile_context *context);
void fr_device_leave(fr_device *device, const fractile_context *context);

/* True in a child of the process that opened the device. The driver's threads are gone there, so
 * any call into it might hang. */
bool fr_device_is_inherited(const fr_device *device);

/* Opens the device if nobody has, by the context's settings. */
fractile_status fr_device_backend_create(fractile_context *context, fr_device *device,
                                         fr_backend **backend);

/* For FRACTILE_DEVICE_AUTO: whether a GPU would finish the job sooner than the CPU. */
bool fr_device_would_pay(fractile_context *context, fr_device *device, double work);

/* An encode that has ended well. */
typedef struct fr_encode_timing {
    double work;
    double host_seconds;   /* by the clock, with the context's threads */
    double device_seconds; /* by the device's clock; 0 on the CPU, or if the driver has none */
    double startup_seconds;
    double driver_seconds; /* that the host spent in the driver or waiting; 0 on the CPU */
} fr_encode_timing;

void fr_device_note_timing(const fractile_context *context, fr_device *device,
                           fr_encode_timing timing);

/* From now on, fr_device_would_pay() is false. Returns true the first time. */
bool fr_device_give_up(fr_device *device);

#endif
