/* Fitting a plane's filter by least squares. */
#ifndef FR_ENCODE_FILTER_FIT_H
#define FR_ENCODE_FILTER_FIT_H

#include "encode/work.h"

/* Sets the code's filter to take `decoded`, whose seams are closed, towards the work's target. A
 * class of samples whose weights would not repay their bits gets none. */
fractile_status fr_fit_filter(const fr_plane_work *work, const fr_plane *decoded,
                              fr_plane_code *code);

/* In bytes, for all planes. */
static inline size_t fr_typical_filter_size(int plane_count)
{
    return 12 + 20 * (size_t)plane_count;
}

#endif
