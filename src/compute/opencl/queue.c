#include "compute/opencl/queue.h"

bool fr_cl_check(fr_cl_queue *queue, cl_int error, const char *action)
{
    if (error != CL_SUCCESS && fr_cl_ok(queue))
        queue->status =
            FR_FAIL(queue->context, FRACTILE_ERROR_DEVICE, "OpenCL device %s: %s failed: %s (%d)",
                    queue->device->info.name, action, fr_cl_error_name(error), error);
    return fr_cl_ok(queue);
}

bool fr_cl_check_memory(fr_cl_queue *queue, const void *allocation)
{
    if (!allocation && fr_cl_ok(queue))
        queue->status = fr_out_of_memory(queue->context);
    return allocation && fr_cl_ok(queue);
}

void fr_cl_queue_open(fr_cl_queue *queue)
{
    if (!fr_cl_ok(queue))
        return;
    cl_int error;
    cl_command_queue made = queue->cl->clCreateCommandQueue(queue->handle, queue->device->id,
                                                            CL_QUEUE_PROFILING_ENABLE, &error);
    queue->work = fr_cl_check(queue, error, "creating a queue") ? made : NULL;
}

void fr_cl_queue_close(fr_cl_queue *queue)
{
    if (queue->work)
        queue->cl->clReleaseCommandQueue(queue->work);
}

static double running_time(const fr_cl_queue *queue, cl_event event)
{
    cl_ulong start = 0, end = 0;
    queue->cl->clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start, &start,
                                       NULL);
    queue->cl->clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end, NULL);
    return start && end > start ? 1e-9 * (double)(end - start) : 0;
}

/* Commands run in order, so one wait is enough. But only a command's own event tells whether it
 * ran, and if not, why. */
void fr_cl_settle(fr_cl_queue *queue, uint64_t count)
{
    if (queue->settled >= count)
        return;
    const cl_int error =
        queue->cl->clWaitForEvents(1, &queue->events[(count - 1) % FR_CL_IN_FLIGHT]);
    /* Nothing may still be writing to the host's memory when the caller frees it. */
    if (error != CL_SUCCESS)
        queue->cl->clFinish(queue->work);
    for (; queue->settled < count; queue->settled++) {
        const size_t slot = queue->settled % FR_CL_IN_FLIGHT;
        cl_event event = queue->events[slot];
        cl_int outcome = CL_COMPLETE;
        queue->cl->clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof outcome,
                                  &outcome, NULL);
        if (fr_cl_check(queue, outcome < 0 ? outcome : CL_SUCCESS, "running a kernel"))
            fr_totals_of(queue->context)->stages[queue->tasks[slot]] += running_time(queue, event);
        queue->cl->clReleaseEvent(event);
    }
    fr_cl_check(queue, error, "running a kernel");
}

fractile_status fr_cl_finish(fr_cl_queue *queue)
{
    fr_cl_settle(queue, queue->issued);
    const fractile_status status = queue->status;
    queue->status = FRACTILE_OK;
    return status;
}

cl_event *fr_cl_next_event(fr_cl_queue *queue)
{
    if (queue->issued - queue->settled == FR_CL_IN_FLIGHT)
        fr_cl_settle(queue, queue->issued - FR_CL_IN_FLIGHT / 2);
    return fr_cl_ok(queue) ? &queue->events[queue->issued % FR_CL_IN_FLIGHT] : NULL;
}

static void note_command(fr_cl_queue *queue, cl_int error, const char *action, fractile_stage task)
{
    enum { COMMANDS_A_FLUSH = 4 };
    if (!fr_cl_check(queue, error, action))
        return;
    queue->tasks[queue->issued++ % FR_CL_IN_FLIGHT] = (uint8_t)task;
    /* Flushing starts the device, and keeps a driver from joining launches into a long one. */
    if (queue->issued % COMMANDS_A_FLUSH == 0 || task == FRACTILE_STAGE_FAR)
        fr_cl_check(queue, queue->cl->clFlush(queue->work), action);
}

void fr_cl_issued(fr_cl_queue *queue, cl_int error, const char *action)
{
    note_command(queue, error, action, fr_totals_of(queue->context)->task);
}

void fr_cl_release(const fr_cl_queue *queue, fr_cl_buffer *buffer)
{
    if (buffer->memory)
        queue->cl->clReleaseMemObject(buffer->memory);
    *buffer = (fr_cl_buffer){0};
}

static void create_buffer(fr_cl_queue *queue, fr_cl_buffer *buffer, cl_mem_flags flags,
                          const void *data, size_t size)
{
    fr_cl_release(queue, buffer);
    if (!fr_cl_ok(queue))
        return;
    cl_int error;
    cl_mem memory = queue->cl->clCreateBuffer(queue->handle, flags, size, (void *)data, &error);
    if (fr_cl_check(queue, error, "allocating a buffer"))
        *buffer = (fr_cl_buffer){.memory = memory, .size = size};
}

void fr_cl_reserve(fr_cl_queue *queue, fr_cl_buffer *buffer, size_t size)
{
    if (buffer->size < size)
        create_buffer(queue, buffer, CL_MEM_READ_WRITE, NULL, size);
}

void fr_cl_send(fr_cl_queue *queue, fr_cl_buffer *buffer, const void *data, size_t size)
{
    const double start = fr_seconds();
    create_buffer(queue, buffer, CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR, data, size);
    fr_totals_of(queue->context)->stages[FRACTILE_STAGE_TRANSFER] += fr_seconds() - start;
}

void fr_cl_write(fr_cl_queue *queue, const fr_cl_buffer *buffer, const void *data, size_t size)
{
    cl_event *event = size ? fr_cl_next_event(queue) : NULL;
    if (!event)
        return;
    const cl_int error = queue->cl->clEnqueueWriteBuffer(queue->work, buffer->memory, CL_FALSE, 0,
                                                         size, data, 0, NULL, event);
    note_command(queue, error, "sending data", FRACTILE_STAGE_TRANSFER);
}

void fr_cl_read(fr_cl_queue *queue, const fr_cl_buffer *buffer, void *data, size_t size)
{
    cl_event *event = size ? fr_cl_next_event(queue) : NULL;
    if (!event)
        return;
    const cl_int error = queue->cl->clEnqueueReadBuffer(queue->work, buffer->memory, CL_FALSE, 0,
                                                        size, data, 0, NULL, event);
    note_command(queue, error, "reading results", FRACTILE_STAGE_TRANSFER);
}

void fr_cl_read_rows(fr_cl_queue *queue, const fr_cl_buffer *buffer, size_t row_size, size_t rows,
                     void *data, size_t stride)
{
    const size_t origin[3] = {0}, size[3] = {row_size, rows, 1};
    cl_event *event = fr_cl_next_event(queue);
    if (!event)
        return;
    const cl_int error =
        queue->cl->clEnqueueReadBufferRect(queue->work, buffer->memory, CL_FALSE, origin, origin,
                                           size, row_size, 0, stride, 0, data, 0, NULL, event);
    note_command(queue, error, "reading pixels", FRACTILE_STAGE_TRANSFER);
}

void fr_cl_copy(fr_cl_queue *queue, const fr_cl_buffer *source, const fr_cl_buffer *target,
                size_t size)
{
    cl_event *event = fr_cl_next_event(queue);
    if (!event)
        return;
    const cl_int error = queue->cl->clEnqueueCopyBuffer(queue->work, source->memory, target->memory,
                                                        0, 0, size, 0, NULL, event);
    fr_cl_issued(queue, error, "copying a picture");
}

void fr_cl_clear(fr_cl_queue *queue, fr_cl_buffer *buffer, size_t size)
{
    static const cl_uint zero = 0;
    fr_cl_reserve(queue, buffer, size);
    cl_event *event = fr_cl_next_event(queue);
    if (!event)
        return;
    const cl_int error = queue->cl->clEnqueueFillBuffer(queue->work, buffer->memory, &zero,
                                                        sizeof zero, 0, size, 0, NULL, event);
    fr_cl_issued(queue, error, "clearing a buffer");
}

void fr_cl_launch(fr_cl_queue *queue, const fr_cl_kernel *kernel, size_t items,
                  const fr_cl_argument *arguments)
{
    for (cl_uint i = 0; arguments[i].size && fr_cl_ok(queue); i++)
        fr_cl_check(
            queue,
            queue->cl->clSetKernelArg(kernel->handle, i, arguments[i].size, arguments[i].value),
            kernel->name);
    cl_event *event = fr_cl_next_event(queue);
    if (!event)
        return;
    const size_t total = (items + kernel->group - 1) / kernel->group * kernel->group;
    const cl_int error = queue->cl->clEnqueueNDRangeKernel(queue->work, kernel->handle, 1, NULL,
                                                           &total, &kernel->group, 0, NULL, event);
    fr_cl_issued(queue, error, kernel->name);
}
