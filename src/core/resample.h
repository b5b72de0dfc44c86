/* Changing the size of a picture, in integers, so that every machine gives the same samples. */
#ifndef FR_CORE_RESAMPLE_H
#define FR_CORE_RESAMPLE_H

#include "core/plane.h"

/* Stretches `source` over `target` with a cubic kernel, widened when reducing. Equal sizes copy. */
fractile_status fr_resample_plane(fractile_context *context, const fr_plane *source,
                                  const fr_plane *target);

/* The same for images of equal channels and depth. Channels are resampled separately. */
fractile_status fr_resample_image(fractile_context *context, const fractile_image *source,
                                  const fractile_image *target);

#endif
