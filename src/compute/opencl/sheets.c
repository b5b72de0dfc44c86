#include "compute/opencl/sheets.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLE = sizeof(int16_t) };

void fr_cl_plane_release(const fr_cl_queue *queue, fr_cl_plane *plane)
{
    for (int i = 0; plane->sheets && i < plane->sheet_count; i++)
        fr_cl_release(queue, &plane->sheets[i]);
    free(plane->sheets);
    fr_cl_release(queue, &plane->excerpt);
    *plane = (fr_cl_plane){0};
}

static int sheet_at(const fr_cl_plane *plane, int x, int y)
{
    return y / plane->sheet_height * plane->sheets_across + x / plane->sheet_width;
}

static fr_box sheet_box(const fr_cl_plane *plane, int sheet)
{
    const fr_box whole = fr_box_at(sheet % plane->sheets_across * plane->sheet_width,
                                   sheet / plane->sheets_across * plane->sheet_height,
                                   plane->sheet_width, plane->sheet_height);
    return fr_box_common(whole, fr_box_at(0, 0, plane->width, plane->height));
}

static fr_cl_view view_of(cl_mem memory, fr_box box)
{
    return (fr_cl_view){memory, {box.left, box.top, box.right - box.left}};
}

static fr_cl_view sheet_view(const fr_cl_plane *plane, int sheet)
{
    return view_of(plane->sheets[sheet].memory, sheet_box(plane, sheet));
}

static void create_sheets(fr_cl_queue *queue, int width, int height, fr_cl_plane *plane)
{
    fr_cl_plane_release(queue, plane);
    const size_t max_view = queue->device->max_allocation / SAMPLE;
    const bool fits = (size_t)width * (size_t)height <= max_view;
    const int side = ((int)sqrt((double)max_view) / FR_CL_SHEET_UNIT - 1) * FR_CL_SHEET_UNIT;
    *plane = (fr_cl_plane){.width = width,
                           .height = height,
                           .sheet_width = fits ? width : side,
                           .sheet_height = fits ? height : side,
                           .max_view = max_view};
    plane->sheets_across = fr_divide_up(width, plane->sheet_width);
    plane->sheet_count = plane->sheets_across * fr_divide_up(height, plane->sheet_height);
    plane->sheets = calloc((size_t)plane->sheet_count, sizeof *plane->sheets);
    if (!fr_cl_check_memory(queue, plane->sheets))
        return;
    for (int i = 0; i < plane->sheet_count; i++)
        fr_cl_reserve(queue, &plane->sheets[i], fr_box_area(sheet_box(plane, i)) * SAMPLE);
}

/* A box as the clEnqueue*Rect() functions want it, within the buffer that holds `frame`. */
typedef struct rectangle {
    size_t origin[3], size[3], pitch;
} rectangle;

static rectangle rectangle_of(fr_box box, fr_box frame)
{
    return (rectangle){
        .origin = {(size_t)(box.left - frame.left) * SAMPLE, (size_t)(box.top - frame.top), 0},
        .size = {(size_t)(box.right - box.left) * SAMPLE, (size_t)(box.bottom - box.top), 1},
        .pitch = (size_t)(frame.right - frame.left) * SAMPLE,
    };
}

static void upload(fr_cl_queue *queue, const fr_cl_plane *plane, const fr_plane *host)
{
    fr_cl_settle(queue, queue->issued);
    const double start = fr_seconds();
    const size_t host_pitch = (size_t)host->stride * SAMPLE;
    for (int i = 0; i < plane->sheet_count && fr_cl_ok(queue); i++) {
        const fr_box box = sheet_box(plane, i);
        const rectangle all = rectangle_of(box, box);
        cl_mem sheet = plane->sheets[i].memory;
        int16_t *corner = fr_row(host, box.top) + box.left;
        const cl_int error = queue->cl->clEnqueueWriteBufferRect(
            queue->work, sheet, CL_TRUE, all.origin, all.origin, all.size, all.pitch, 0, host_pitch,
            0, corner, 0, NULL, NULL);
        fr_cl_check(queue, error, "sending a plane");
    }
    fr_totals_of(queue->context)->stages[FRACTILE_STAGE_TRANSFER] += fr_seconds() - start;
}

void fr_cl_plane_send(fr_cl_queue *queue, const fr_plane *host, fr_cl_plane *plane)
{
    create_sheets(queue, host->width, host->height, plane);
    upload(queue, plane, host);
}

static void copy_to_excerpt(fr_cl_queue *queue, const fr_cl_plane *plane, int sheet, fr_box box)
{
    const fr_box frame = sheet_box(plane, sheet), common = fr_box_common(frame, box);
    cl_event *event = fr_cl_next_event(queue);
    if (!event || !fr_box_area(common))
        return;
    const rectangle from = rectangle_of(common, frame), to = rectangle_of(common, box);
    const cl_int error = queue->cl->clEnqueueCopyBufferRect(
        queue->work, plane->sheets[sheet].memory, plane->excerpt.memory, from.origin, to.origin,
        from.size, from.pitch, 0, to.pitch, 0, 0, NULL, event);
    fr_cl_issued(queue, error, "copying part of a plane");
}

fr_cl_view fr_cl_plane_view(fr_cl_queue *queue, fr_cl_plane *plane, fr_box box)
{
    const int first = sheet_at(plane, box.left, box.top);
    const int last = sheet_at(plane, box.right - 1, box.bottom - 1);
    if (first == last)
        return sheet_view(plane, first);
    fr_cl_reserve(queue, &plane->excerpt, plane->max_view * SAMPLE);
    for (int sheet = first; sheet <= last; sheet++)
        copy_to_excerpt(queue, plane, sheet, box);
    return view_of(plane->excerpt.memory, box);
}
