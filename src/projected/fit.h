/* Fitting one set of matrices to the patches that share it. */
#ifndef FR_PROJECTED_FIT_H
#define FR_PROJECTED_FIT_H

#include "projected/specimen.h"

typedef struct fr_member {
    fr_place place;
    int orientation;
} fr_member;

/* Improves `fit`, which is contractive before and after. The members are a sample, each standing
 * for `share` patches. */
fractile_status fr_fit_matrices(fractile_context *context, const fr_member *members, size_t count,
                                double share, fr_fit *fit);

/* What storing it costs. */
double fr_fit_bits(const fr_fit *fit);

#endif
