/* Quantising the leaves' means. Each is predicted from those before, so this is the host's work. */
#ifndef FR_ENCODE_MEANS_H
#define FR_ENCODE_MEANS_H

#include "format/syntax.h"

/* Replaces the leaf's exact mean by one that the syntax can code, and paints the mosaic. Leaves
 * must come in the code's order. A squared error of one sample value in it is worth
 * `bits_per_error`. */
void fr_settle_mean(const fr_syntax *syntax, fr_leaf *leaf, float bits_per_error);

#endif
