/* From quantised coefficients to the constant term of T, at any zoom. */
#ifndef FR_DECODE_RESIDUAL_H
#define FR_DECODE_RESIDUAL_H

#include "format/code.h"

/* Fills in `residual`, a zeroed plane of the zoomed size, under each leaf that has one and is at
 * least a sample wide and high at this zoom. */
fractile_status fr_render_residuals(fractile_context *context, const fr_plane_code *code, int zoom,
                                    const fr_plane *residual);

/* The DCT's basis function `frequency` at sample `x` of `side`, scaled to a mean square of 1. */
double fr_dct_basis(int frequency, int x, int side);

#endif
