/* Making sure that a code has an attractor.
 *
 * Taking out a domain's mean can double T's norm, so scales up to 1 do not make T a contraction.
 * Nearly every code converges all the same. So each is tried, from grey and from noise, and the
 * maps that keep the two apart are weakened. */
#ifndef FR_ENCODE_CONVERGENCE_H
#define FR_ENCODE_CONVERGENCE_H

#include "format/code.h"

/* Repairs the code if need be, and sets its iteration count: the first at which the error against
 * `original` has settled. `attractor` gets the iterate after `late` iterations, which hardly
 * changes any more. */
fractile_status fr_make_convergent(fractile_context *context, fr_code *code,
                                   const fr_picture *original, fr_picture *attractor, int *late);

#endif
