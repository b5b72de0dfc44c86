/* For kernels that visit every sample of a picture. A group takes a band of a few rows. */
#include "common.cl"
#include "compute/opencl/picture_terms.h"

typedef struct {
    int plane, top, bottom;
    global const fr_plane_layout *layout;
} band;

INLINE band band_of(global const fr_cl_picture_terms *terms, int first_group)
{
    const int number = first_group + (int)get_group_id(0);
    const int p = (number >= terms->planes[1].first_band) + (number >= terms->planes[2].first_band);
    global const fr_cl_plane_terms *plane = &terms->planes[p];
    const int top = (number - plane->first_band) * FR_CL_ROWS_A_GROUP;
    return (band){p, top, min(top + FR_CL_ROWS_A_GROUP, plane->layout.height), &plane->layout};
}

#define EACH_SAMPLE(x, y, rows)                                                                    \
    for (int y = rows.top; y < rows.bottom; y++)                                                   \
        for (int x = (int)get_local_id(0), width = rows.layout->width; x < width; x += GROUP)
