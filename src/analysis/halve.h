#ifndef FR_ANALYSIS_HALVE_H
#define FR_ANALYSIS_HALVE_H

#include "core/plane.h"

/* The means of 2x2 samples, in which domains have the size of ranges. An odd last row or column is
 * left out, unless it is the only one. */
fractile_status fr_halve_plane(fractile_context *context, const fr_plane *plane, fr_plane *half);

#endif
