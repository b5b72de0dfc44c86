#ifndef FR_ANALYSIS_NOISE_H
#define FR_ANALYSIS_NOISE_H

#include "core/plane.h"

/* The deviation of the white noise in a plane, in its own units. 0 if it is too small to tell. */
double fr_estimate_noise(const fr_plane *plane);

#endif
