/* What a range becomes if it stays whole. */
#ifndef FR_ENCODE_LEAF_CHOICE_H
#define FR_ENCODE_LEAF_CHOICE_H

#include "encode/quantiser.h"

/* A leaf, and its cost but for its cut and its mean. */
typedef struct fr_choice {
    fr_leaf leaf;
    float cost;
    fr_history history; /* after the leaf */
} fr_choice;

/* The cheapest of flat, luma and the candidates, with a residual where there may be one. Its
 * coefficients go to `quantised`. */
fr_choice fr_choose_leaf(const fr_plane_work *work, const fr_range *range,
                         const fr_setting *setting, const fr_history *history,
                         fr_quantised *quantised);

/* Sets `mean` to the best that can be coded near `wanted`, and returns its cost. `syntax` has the
 * mosaic to predict it from. */
float fr_choose_mean(const fr_plane_work *work, const fr_syntax *syntax, fr_block block,
                     const fr_border *border, float wanted, int16_t *mean);

/* Replaces each leaf's mean with one that can be coded after the leaves before it, and paints the
 * work's mosaic. */
void fr_settle_means(const fr_plane_work *work, fr_plane_code *code);

#endif
