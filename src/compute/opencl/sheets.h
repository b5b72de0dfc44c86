/* A plane of the classic search, on the device. One buffer holds it if the device allows; otherwise
 * it is a grid of square sheets, from which a kernel is given a copy of the part that it reads. */
#ifndef FR_COMPUTE_OPENCL_SHEETS_H
#define FR_COMPUTE_OPENCL_SHEETS_H

#include "compute/opencl/queue.h"
#include "core/box.h"

/* A sheet's side is a multiple of this, and a view may be that much larger. */
enum { FR_CL_SHEET_UNIT = 64 };

/* Starts zeroed. */
typedef struct fr_cl_plane {
    int width, height;
    int sheet_width, sheet_height, sheets_across, sheet_count;
    size_t max_view; /* in samples */
    fr_cl_buffer *sheets;
    fr_cl_buffer excerpt;
} fr_cl_plane;

typedef struct fr_cl_view {
    cl_mem memory;
    struct {
        cl_int x, y, stride;
    } part; /* the kernels' `view` */
} fr_cl_view;

/* Replaces what `plane` was by a copy of `host`. Waits for all commands, and for the transfer. */
void fr_cl_plane_send(fr_cl_queue *queue, const fr_plane *host, fr_cl_plane *plane);
void fr_cl_plane_release(const fr_cl_queue *queue, fr_cl_plane *plane);

/* For reading, by commands issued before the plane's next view. `box` lies inside the plane, and
 * has at most `max_view` samples. */
fr_cl_view fr_cl_plane_view(fr_cl_queue *queue, fr_cl_plane *plane, fr_box box);

#endif
