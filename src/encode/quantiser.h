/* Chooses a residual's coefficients by rate and distortion. */
#ifndef FR_ENCODE_QUANTISER_H
#define FR_ENCODE_QUANTISER_H

#include "encode/dct.h"
#include "encode/work.h"

typedef struct fr_quantised {
    float cost; /* the change in the leaf's cost, with the flag that says if it has a residual */
    int found;  /* nonzero coefficients; 0 for no residual */
    struct {
        uint8_t u, v;
        int16_t value;
    } coefficients[FR_MAX_FREQUENCIES * FR_MAX_FREQUENCIES];
} fr_quantised;

/* A NULL spectrum asks for the cost of having no residual. */
void fr_quantise(const fr_plane_work *work, const fr_setting *setting, const fr_history *history,
                 const fr_leaf *leaf, fr_spectrum spectrum, fr_quantised *quantised);

/* Puts the coefficients in the leaf's place in the work's plane of them. */
void fr_store_coefficients(const fr_plane_work *work, const fr_leaf *leaf,
                           const fr_quantised *quantised);

#endif
