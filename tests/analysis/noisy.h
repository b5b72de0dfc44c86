#ifndef FR_TESTS_ANALYSIS_NOISY_H
#define FR_TESTS_ANALYSIS_NOISY_H

#include "support/support.h"

/* A copy with independent Gaussian noise in its grey or colour channels, clipped to their range. */
fractile_image with_noise(const fractile_image *image, double sigma);

#endif
