/* The sequence of pictures that a code's operator makes from a start picture. */
#ifndef FR_DECODE_ITERATES_H
#define FR_DECODE_ITERATES_H

#include "compute/compute.h"
#include "format/code.h"

typedef struct fr_iterates {
    fractile_context *context;
    fr_picture picture; /* the current iterate, padded like the code; only to be read */
    fr_operator map;
    fr_plane_code zoomed[FR_MAX_PLANES]; /* the leaves, unless the code's own will do */
    fr_orbit *orbit;
} fr_iterates;

/* A NULL `start` is grey. The code must not change while the iterates advance, and they must not
 * move. Close them whatever the outcome. */
fractile_status fr_iterates_open(fractile_context *context, const fr_code *code, int zoom,
                                 const fr_picture *start, fr_iterates *iterates);

/* Applies T `count` times. The iterates are in integers, so sooner or later they repeat, and from
 * then on whole cycles are skipped. */
fractile_status fr_iterates_advance(fr_iterates *iterates, int count);

void fr_iterates_close(fr_iterates *iterates);

/* The iterate after the code's stored count, from grey. */
fractile_status fr_attractor(fractile_context *context, const fr_code *code, fr_picture *picture);

#endif
