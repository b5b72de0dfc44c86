/* The programs in kernels/, and how each is shaped for a device. */
#ifndef FR_COMPUTE_OPENCL_RECIPES_H
#define FR_COMPUTE_OPENCL_RECIPES_H

#include "compute/opencl/devices.h"
#include "compute/stages/list.h"

typedef enum fr_cl_program_id {
    FR_CL_ITERATE,
    FR_CL_FINISH,
    FR_CL_ENCODE,
    FR_CL_COPIES,
    FR_CL_RESIDUALS,
    FR_CL_NEAR,
    FR_CL_FAR,
    FR_CL_CLASSIC_FOLD,
    FR_CL_CLASSIC_SMALL,
    FR_CL_CLASSIC_LARGE,
    FR_CL_PROGRAMS
} fr_cl_program_id;

/* The first are those of fr_stage. */
typedef enum fr_cl_kernel_id {
    FR_CL_MAP_RANGES = FR_STAGES,
    FR_CL_MEASURE_DISTANCE,
    FR_CL_CLOSE_SEAMS,
    FR_CL_FILTER,
    FR_CL_CONVERT,
    FR_CL_FOLD_RANGES,
    FR_CL_FOLD_DOMAINS,
    FR_CL_SEARCH_SMALL,
    FR_CL_MERGE_SMALL,
    FR_CL_SEARCH_LARGE,
    FR_CL_MERGE_LARGE,
    FR_CL_KERNELS
} fr_cl_kernel_id;

typedef struct fr_cl_kernel_recipe {
    fr_cl_program_id program;
    const char *name;
} fr_cl_kernel_recipe;

fr_cl_kernel_recipe fr_cl_recipe_of(fr_cl_kernel_id kernel);

/* A program's source, in parts. NULL follows the last. */
const char *const *fr_cl_texts_of(fr_cl_program_id program);

/* The kernels see each member as a macro in capitals. All but `block` and `passes` are powers of
 * two. */
typedef struct fr_cl_geometry {
    int vector;        /* domains that a work-item holds side by side: 4, 8 or 16 */
    int lanes, rows;   /* a work-group is `rows` rows of `lanes` items */
    int block, passes; /* see classic/search.cl */
    int slices;        /* groups that share one call of a search */
    int tile_values;   /* the floats of far.cl's tile of domains */
} fr_cl_geometry;

/* For the classic search. Its kernels see these too, without the CL. */
enum {
    FR_CL_TILE_DEPTH = 64,  /* values of a block in local memory at once; the largest small block */
    FR_CL_POOL_MARGIN = 16, /* the widest vector */
    FR_CL_PLACE_BITS = 20   /* bounds the points of a patch */
};

static inline int fr_cl_group_size(fr_cl_geometry geometry)
{
    return geometry.lanes * geometry.rows;
}

static inline int fr_cl_probes_a_group(fr_cl_geometry geometry)
{
    return geometry.passes * geometry.rows * geometry.block;
}

/* It fits the limits that the device reports. */
fr_cl_geometry fr_cl_geometry_for(const fr_cl_device *device, fr_cl_program_id program);

/* Makes the groups smaller. Returns false if they are as small as they can be. */
bool fr_cl_shrink(fr_cl_geometry *geometry);

enum { FR_CL_OPTIONS_SIZE = 512 };

void fr_cl_write_options(fr_cl_program_id program, fr_cl_geometry geometry,
                         char options[FR_CL_OPTIONS_SIZE]);

#endif
