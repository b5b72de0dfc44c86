/* Some rows of root squares, and the blocks in them that have been searched. */
#ifndef FR_ENCODE_BAND_H
#define FR_ENCODE_BAND_H

#include "encode/matcher.h"
#include "encode/residual_survey.h"

enum { FR_BAND_HEIGHT = 2 * FR_MAX_FAR_CELL };

typedef struct fr_root {
    fr_block block;
    fr_range *ranges;
    size_t range_count, range_capacity;
    fr_residual_survey *residuals; /* only with residuals */
    bool failed;                   /* to allocate */
} fr_root;

/* Set `top` and zero the rest. */
typedef struct fr_band {
    int top;
    int across, down;
    fr_root *roots; /* row by row */
} fr_band;

/* Searches the near pool for the blocks that look likely to be leaves at this lambda, and then the
 * far pool for those that still do. What earlier calls have found is not searched for again.
 * `surveys` has one for each thread. */
fractile_status fr_search_band(fr_band *band, fr_matcher *matcher, const fr_plane_work *work,
                               fr_survey *surveys);

/* Surveys a root with what has been found in it. `known` gets 1 + the index of each slot's range,
 * or 0. Blocks that have none are priced as fr_survey_price_leaves() says. */
void fr_survey_root(const fr_root *root, const fr_plane_work *work, bool hopeful, fr_survey *survey,
                    uint16_t known[FR_SLOTS]);

/* How many leaves the plane would have with no search at all, by a survey of some of its roots. */
double fr_guess_leaf_count(const fr_plane_work *work, fr_survey *surveys);

size_t fr_band_bytes(const fr_band *band);

/* Drops all that was found. */
void fr_band_clear(fr_band *band);

#endif
