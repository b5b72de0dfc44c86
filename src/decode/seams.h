/* Hiding the edges between leaves. The step across an edge, less the slope that the two sides
 * already have, is spread over a ramp into each leaf. */
#ifndef FR_DECODE_SEAMS_H
#define FR_DECODE_SEAMS_H

#include "format/code.h"

typedef enum fr_seam_treatment {
    /* Small steps, over half of each large leaf. This keeps skies smooth. */
    FR_SEAMS_LONG,
    /* Any step, over about a coded sample. Only enlarging needs this. */
    FR_SEAMS_SHORT
} fr_seam_treatment;

/* `leaves` are at the plane's zoom. */
fractile_status fr_close_seams(fractile_context *context, const fr_plane_operator *leaves, int step,
                               int zoom, fr_seam_treatment treatment, const fr_plane *plane);

#endif
