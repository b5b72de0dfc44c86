/* Weakening the maps that keep two orbits apart. */
#ifndef FR_ENCODE_REPAIR_H
#define FR_ENCODE_REPAIR_H

#include "format/code.h"

enum {
    /* The mean square, in samples, within which two iterates agree: 60 dB. */
    FR_AGREEMENT = FR_LEVEL * FR_LEVEL / 16,
    FR_GENTLE_REPAIRS = 4,
    /* After so many, no scale is over a quarter, and then T is a contraction. */
    FR_LAST_REPAIR = 2 * FR_GENTLE_REPAIRS + 2 * FR_SCALE_LEVELS
};

/* Each repair weakens more than those before. It overwrites `second`. */
fractile_status fr_repair_code(fractile_context *context, fr_code *code, const fr_picture *first,
                               const fr_picture *second, int repairs);

#endif
