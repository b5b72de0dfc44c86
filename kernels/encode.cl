/* The stages that every encode needs. */
#include "stage.cl"

#include "compute/stages/filter_sums.h"
#include "compute/stages/fit.h"
#include "compute/stages/list.h"
#include "compute/stages/noise.h"
#include "compute/stages/partition.h"
#include "compute/stages/select.h"
#include "compute/stages/weigh.h"

FR_COMMON_STAGES(STAGE_KERNEL)
