/* The prices that the stages decide by: how often each choice is made. */
#ifndef FR_ENCODE_PRICES_H
#define FR_ENCODE_PRICES_H

#include "compute/stages/plan.h"

/* By whether the code has residuals, and then by whether the plane is chroma. */
extern const fr_prices fr_trained_prices[2][FR_WEIGHT_SETS];

#endif
