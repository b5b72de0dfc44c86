/* The structural similarity index of Wang, Bovik, Sheikh and Simoncelli. */
#ifndef FR_ANALYSIS_SSIM_H
#define FR_ANALYSIS_SSIM_H

#include "core/context.h"

/* The mean over every place where the 11x11 Gaussian window fits, on the luma of two valid images
 * of equal size. The window is cut down to a picture that is smaller than it. */
fractile_status fr_ssim(fractile_context *context, const fractile_image *first,
                        const fractile_image *second, double *ssim);

#endif
