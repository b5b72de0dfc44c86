/* Peak signal-to-noise ratio. */
#ifndef FR_CORE_PSNR_H
#define FR_CORE_PSNR_H

#include <fractile/fractile.h>

/* In decibels; infinite if there is no error. */
double fr_psnr(double mean_squared_error, int peak);

/* Exactly fractile_difference.psnr, for valid images of equal size, channels and depth. */
double fr_image_psnr(const fractile_image *first, const fractile_image *second);

#endif
