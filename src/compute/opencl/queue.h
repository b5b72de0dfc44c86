/* An open device: its buffers, launches and transfers.
 *
 * The first failure sticks, and turns what follows into nothing, so callers check once, with
 * fr_cl_finish(). */
#ifndef FR_COMPUTE_OPENCL_QUEUE_H
#define FR_COMPUTE_OPENCL_QUEUE_H

#include "compute/backend.h"
#include "compute/opencl/devices.h"

enum { FR_CL_IN_FLIGHT = 512 };

typedef struct fr_cl_queue {
    fractile_context *context;
    const fr_cl_device *device;
    const fr_cl_api *cl;
    cl_context handle;
    cl_command_queue work;
    cl_event events[FR_CL_IN_FLIGHT];
    uint8_t tasks[FR_CL_IN_FLIGHT]; /* the fractile_stage that each is booked to */
    uint64_t issued, settled;       /* commands of `work` */
    fractile_status status;
} fr_cl_queue;

/* The caller has set the first four members, and zeroed the rest. */
void fr_cl_queue_open(fr_cl_queue *queue);
void fr_cl_queue_close(fr_cl_queue *queue);

static inline bool fr_cl_ok(const fr_cl_queue *queue)
{
    return queue->status == FRACTILE_OK;
}

/* Records a failure of `action`. Returns whether all is still well. */
bool fr_cl_check(fr_cl_queue *queue, cl_int error, const char *action);

/* Likewise for an allocation on the host. */
bool fr_cl_check_memory(fr_cl_queue *queue, const void *allocation);

/* Waits until the first `count` commands ever issued have run. */
void fr_cl_settle(fr_cl_queue *queue, uint64_t count);

/* Waits for everything, and returns and forgets the first failure. */
fractile_status fr_cl_finish(fr_cl_queue *queue);

/* Starts zeroed. It may be released while commands still use it. */
typedef struct fr_cl_buffer {
    cl_mem memory;
    size_t size;
} fr_cl_buffer;

/* Makes the buffer at least that large. Its contents are lost if it grows. */
void fr_cl_reserve(fr_cl_queue *queue, fr_cl_buffer *buffer, size_t size);

/* Replaces the buffer by a copy of `data`, without waiting for commands that use the old one. */
void fr_cl_send(fr_cl_queue *queue, fr_cl_buffer *buffer, const void *data, size_t size);

/* Reserves and zeroes `size` bytes, a multiple of 4. */
void fr_cl_clear(fr_cl_queue *queue, fr_cl_buffer *buffer, size_t size);
void fr_cl_release(const fr_cl_queue *queue, fr_cl_buffer *buffer);

/* These are queued like launches. The host's memory is in use until they have settled. */
void fr_cl_write(fr_cl_queue *queue, const fr_cl_buffer *buffer, const void *data, size_t size);
void fr_cl_read(fr_cl_queue *queue, const fr_cl_buffer *buffer, void *data, size_t size);
void fr_cl_read_rows(fr_cl_queue *queue, const fr_cl_buffer *buffer, size_t row_size, size_t rows,
                     void *data, size_t stride);
void fr_cl_copy(fr_cl_queue *queue, const fr_cl_buffer *source, const fr_cl_buffer *target,
                size_t size);

/* For commands that these functions do not cover: pass the slot to clEnqueue*() on `work`, and its
 * result to fr_cl_issued(). Returns NULL after a failure. */
cl_event *fr_cl_next_event(fr_cl_queue *queue);
void fr_cl_issued(fr_cl_queue *queue, cl_int error, const char *action);

typedef struct fr_cl_kernel {
    cl_kernel handle;
    const char *name;
    size_t group;
} fr_cl_kernel;

typedef struct fr_cl_argument {
    size_t size;
    const void *value;
} fr_cl_argument;

#define FR_CL_VALUE(lvalue) ((fr_cl_argument){sizeof(lvalue), &(lvalue)})
#define FR_CL_BUFFER(buffer) ((fr_cl_argument){sizeof(cl_mem), &(buffer).memory})

/* Starts enough groups for `items`. `arguments` end with one of size 0. */
void fr_cl_launch(fr_cl_queue *queue, const fr_cl_kernel *kernel, size_t items,
                  const fr_cl_argument *arguments);

#define FR_CL_LAUNCH(queue, kernel, items, ...)                                                    \
    fr_cl_launch(queue, kernel, items, (const fr_cl_argument[]){__VA_ARGS__, {0, NULL}})

#endif
