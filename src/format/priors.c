#include "format/weights.h"

const int8_t fr_priors[FR_WEIGHT_SETS][FR_WEIGHT_COUNT] = {{0}};
