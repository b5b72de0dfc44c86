/* The rate-distortion partition. */
#ifndef FR_ENCODE_PARTITION_H
#define FR_ENCODE_PARTITION_H

#include "encode/section.h"

/* Appends the cheapest leaves of an explored section to `code`. Their means are still the true
 * ones, for fr_settle_means(). */
fractile_status fr_partition(const fr_section *section, const fr_plane_work *work,
                             fr_plane_code *code);

#endif
