/* The stages that find repeated patterns. */
#include "stage.cl"

#include "compute/stages/copies.h"
#include "compute/stages/list.h"

FR_COPY_STAGES(STAGE_KERNEL)
