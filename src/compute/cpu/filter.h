/* The filter of format/finishing.h, row by row. */
#ifndef FR_COMPUTE_CPU_FILTER_H
#define FR_COMPUTE_CPU_FILTER_H

#include "format/code.h"

/* The classes are all that finishing on the CPU needs of the mosaics. */
fractile_status fr_classify_cells(fractile_context *context, fr_code *code);

/* In place. The plane has the coded size, and the code has its filter classes. */
fractile_status fr_filter_plane(fractile_context *context, const fr_plane_code *code,
                                const fr_plane *plane);

#endif
