/* The orthonormal DCT of a block, up to FR_MAX_FREQUENCIES each way. */
#ifndef FR_ENCODE_DCT_H
#define FR_ENCODE_DCT_H

#include "format/geometry.h"

typedef struct fr_dct {
    float bases[FR_ROOT_LOG + 1][FR_ROOT_SIDE][FR_MAX_FREQUENCIES]; /* by side, sample, frequency */
} fr_dct;

typedef float fr_spectrum[FR_MAX_FREQUENCIES][FR_MAX_FREQUENCIES];

/* NULL if out of memory. Free it with free(). */
fr_dct *fr_dct_create(void);

/* `block` has rows without gaps, and may be read up to 8 entries past its end. */
void fr_transform(const fr_dct *dct, fr_block shape, const float *block, fr_spectrum spectrum);

#endif
