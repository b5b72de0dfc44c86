/* Seeded random searches and operators, run on a context's back end and held against the oracle. */
#ifndef FR_TESTS_COMPUTE_TRIALS_H
#define FR_TESTS_COMPUTE_TRIALS_H

#include "compute/compute.h"
#include "core/arithmetic.h"
#include "support/support.h"

/* From `low` to `high`, inclusive. */
static inline int random_between(uint64_t *seed, int low, int high)
{
    return low + (int)(fr_random(seed) % (uint64_t)(high - low + 1));
}

/* Both reach from 0 to FR_SAMPLE_MAX. Free them with fr_plane_free(). */
fr_plane pattern_plane(test_pattern pattern, int width, int height, uint64_t seed);
fr_plane photo_plane(int width, int height);

typedef struct search_trial {
    int log_side, step;
    int probes;
    int columns, rows; /* of the lattice, if the plane has that many */
    bool floors;       /* some probes get one at their best gain, and some just under it */
    bool unflipped;
} search_trial;

/* On the plane that the caller has set. */
void check_search(fractile_context *context, const fr_plane *plane, search_trial trial,
                  uint64_t seed);

/* Gives each trial a plane of its own, with the lattice over a random part of `domains`. Unless
 * they are the same, `ranges` lies below that, out of the lattice's reach. */
void check_searches(fractile_context *context, const fr_plane *ranges, const fr_plane *domains,
                    const search_trial *trials, size_t count, uint64_t seed);

typedef struct orbit_trial {
    int width, height, planes;
    bool subsampled, residual;
    int min_log, max_log; /* of the leaves' sides; smaller ones fill in at the edges */
    int advances;         /* by one iteration, then by two, and so on */
    bool from_flat;
} orbit_trial;

void check_orbit(fractile_context *context, orbit_trial trial, uint64_t seed);

/* The classic search and the operator, on a picture of that size. Their kernels compile quickly. */
void check_search_and_orbit(fractile_context *context, int width, int height);

/* Runs the stages that weigh, select, search and fit, and holds each to the plain C. Takes the
 * image. Returns how many domains were found. */
int compare_stages(fractile_context *context, fractile_image image, int effort, int isometries);

/* Codes a picture and decodes it. Both must come out as on the CPU. NULL settings mean the
 * defaults. Takes the image. */
void check_codec(fractile_context *context, fractile_image image,
                 const fractile_encode_settings *settings);

#endif
