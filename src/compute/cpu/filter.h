/* The filter of format/finishing.h, row by row. */
#ifndef FR_COMPUTE_CPU_FILTER_H
#define FR_COMPUTE_CPU_FILTER_H

#include "format/code.h"

/* In place. The plane has the coded size. */
fractile_status fr_filter_plane(fractile_context *context, const fr_plane_code *code,
                                const fr_plane *plane);

#endif
