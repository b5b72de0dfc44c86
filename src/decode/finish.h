/* What is done to an iterate before it is shown. None of it feeds back into T. */
#ifndef FR_DECODE_FINISH_H
#define FR_DECODE_FINISH_H

#include "format/mosaic.h"

/* Closes the seams and applies the fitted filter, in place. At any zoom but 0, `map` has the
 * leaves. */
fractile_status fr_finish_picture(fractile_context *context, const fr_code *code,
                                  const fr_mosaic *mosaics, const fr_operator *map, int zoom,
                                  const fr_picture *picture);

/* The first half of that at the coded size: what the fitted filter gets to see. */
fractile_status fr_close_coded_seams(fractile_context *context, const fr_code *code, int p,
                                     const fr_plane *plane);

#endif
