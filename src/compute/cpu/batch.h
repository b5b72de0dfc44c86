/* The share of a search that one call of a tier does. */
#ifndef FR_COMPUTE_CPU_BATCH_H
#define FR_COMPUTE_CPU_BATCH_H

#include "compute/search.h"

enum {
    FR_MAX_LANES = 16,
    /* The ranges of a short batch stay in a near cache while the domains pass by. */
    FR_SHORT_BATCH_PROBES = 256,
    FR_SHORT_BATCH_SAMPLES = 1 << 17,
    /* A long one repays the sieve's work on each domain better. */
    FR_SIEVE_LOG_SIDE = 3,
    FR_BATCH_PROBES = 8192,
    FR_BATCH_SAMPLES = FR_BATCH_PROBES << 2 * FR_SIEVE_LOG_SIDE
};

static inline bool fr_suits_sieve(const fr_search *search)
{
    return search->flips && search->log_side == FR_SIEVE_LOG_SIDE;
}

/* The reduced plane, dealt out so that one sample pair of neighbouring lattice points lies
 * side by side, whatever the lattice's step. An entry holds the reduced samples at (x, y) and
 * (x + 2, y). */
typedef struct fr_comb {
    uint32_t *pairs;
    int step;
    int x_shift, y_shift; /* only multiples of 1 << shift are held */
    int teeth;            /* distinct values of x modulo the step */
    ptrdiff_t tooth_stride, row_stride;
} fr_comb;

/* Some probes of one search: at most FR_BATCH_PROBES, with at most FR_BATCH_SAMPLES in all. */
typedef struct fr_batch {
    const fr_search *search;
    const fr_plane *plane;
    const fr_comb *comb; /* only for tiers that want one */
    const fr_probe *probes;
    int count;
    fr_match *matches; /* zeroed */
    void *scratch;     /* FR_SCRATCH_SIZE bytes, aligned for any vector */
} fr_batch;

enum { FR_SCRATCH_SIZE = 9 << 20 };

#endif
