/* What a map makes of the encoder's pool. */
#ifndef FR_ENCODE_PREDICTION_H
#define FR_ENCODE_PREDICTION_H

#include "encode/work.h"

enum { FR_MAX_AREA = 1 << FR_MAX_LOG_AREA };

/* Both fill `block`, row after row without gaps, with levels that have lost their mean. */
void fr_load_range(const fr_plane *plane, fr_block place, float *block);

/* The domain of a mapped leaf, reduced and turned but not scaled. */
void fr_load_domain(const fr_plane_work *work, const fr_leaf *leaf, float *block);

/* `count` is a multiple of 4. */
float fr_inner_product(const float *first, const float *second, int count);

#endif
