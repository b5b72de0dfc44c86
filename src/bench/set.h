/* Timing a set of pictures. */
#ifndef FR_BENCH_SET_H
#define FR_BENCH_SET_H

#include <fractile/bench.h>

/* Fills in the set's part of the result. A NULL image means a synthetic one. */
fractile_status fr_time_set(fractile_context *context, const fractile_image *image,
                            fractile_bench_result *result);

#endif
