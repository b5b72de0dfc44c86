/* What the back ends of a job's contexts take from their one fr_device. */
#ifndef FR_COMPUTE_OPENCL_SHARING_H
#define FR_COMPUTE_OPENCL_SHARING_H

#include "compute/device.h"
#include "compute/opencl/program.h"

/* Opens the device if nobody has, and gives the context a queue of its own on it. */
fractile_status fr_cl_open_queue(fractile_context *context, fr_device *shared, fr_cl_queue *queue);

/* Builds the program if nobody has. The device owns it. A failure sticks to the queue. */
fr_cl_program fr_cl_shared_program(fr_device *shared, fr_cl_queue *queue, fr_cl_program_id id);

/* Books some of the device's memory, unless too little is left. */
bool fr_cl_claim(fr_device *shared, uint64_t bytes);
void fr_cl_give_back(fr_device *shared, uint64_t bytes);

#endif
