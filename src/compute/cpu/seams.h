/* The seams of format/finishing.h, leaf by leaf, at any zoom. */
#ifndef FR_COMPUTE_CPU_SEAMS_H
#define FR_COMPUTE_CPU_SEAMS_H

#include "compute/operator.h"
#include "format/code.h"

typedef enum fr_seam_treatment {
    /* Small steps, over half of each large leaf. This keeps skies smooth. */
    FR_SEAMS_LONG,
    /* Any step, over about a coded sample. Only enlarging needs this. */
    FR_SEAMS_SHORT
} fr_seam_treatment;

/* `leaves` are at the plane's zoom. */
fractile_status fr_close_seams(fractile_context *context, const fr_plane_operator *leaves,
                               fr_seams rule, int zoom, fr_seam_treatment treatment,
                               const fr_plane *plane);

/* At the coded size. */
fractile_status fr_close_plane_seams(fractile_context *context, const fr_code *code, int p,
                                     const fr_plane *plane);

#endif
