/* The rate-distortion partition. */
#ifndef FR_ENCODE_PARTITION_H
#define FR_ENCODE_PARTITION_H

#include "encode/band.h"

/* Appends the cheapest leaves of a searched band to `code`. Their means are still the true ones,
 * for fr_settle_means(). `surveys` has one for each thread. */
fractile_status fr_partition(const fr_band *band, const fr_plane_work *work, fr_survey *surveys,
                             fr_plane_code *code);

#endif
