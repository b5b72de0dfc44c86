/* SSIMULACRA 2.1, Jon Sneyers's measure of perceived quality: 100 for equal pictures, about 90
 * where no loss shows, 70 for high quality, 50 for medium and 30 for low. It has no lower bound. */
#ifndef FR_SCORE_SCORE_H
#define FR_SCORE_SCORE_H

#include "core/context.h"

/* For valid images of equal size, whose samples are taken as sRGB. The result has the same bits on
 * every machine, so an encoder can steer by it. */
fractile_status fr_score(fractile_context *context, const fractile_image *original,
                         const fractile_image *distorted, double *score);

#endif
