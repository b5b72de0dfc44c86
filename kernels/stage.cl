/* Makes a kernel of a stage in src/compute/stages. */
#include "common.cl"
#include "compute/stages/arrays.h"

#define ARRAY_PARAMETER(type, name, id) global type *name,
#define ARRAY_MEMBER(type, name, id) name,

/* A long launch is cut up. `first_group` is where this part starts. */
#define STAGE_PARAMETERS FR_ARRAYS(ARRAY_PARAMETER) fr_launch launch, int first_group
#define WORK_AT(index)                                                                             \
    {                                                                                              \
        {FR_ARRAYS(ARRAY_MEMBER)}, launch, index, scratch + get_group_id(0)                        \
    }

#define STAGE_KERNEL(name, id)                                                                     \
    KERNEL stage_##name(STAGE_PARAMETERS)                                                          \
    {                                                                                              \
        const fr_work work = WORK_AT(first_group + (int)get_group_id(0));                          \
        fr_stage_##name(&work);                                                                    \
    }
