/* The stages that price and quantise residuals. */
#include "stage.cl"

#include "compute/stages/list.h"
#include "compute/stages/quantise.h"

FR_RESIDUAL_STAGES(STAGE_KERNEL)
