#include "compute/opencl/recipes.h"

#include <stdio.h>

#include "compute/search.h"
#include "compute/stages/match.h"
#include "kernel_texts.h"

#define COMMON_STAGE(name, id) [FR_STAGE_##id] = {FR_CL_ENCODE, "stage_" #name},
#define COPY_STAGE(name, id) [FR_STAGE_##id] = {FR_CL_COPIES, "stage_" #name},
#define RESIDUAL_STAGE(name, id) [FR_STAGE_##id] = {FR_CL_RESIDUALS, "stage_" #name},

fr_cl_kernel_recipe fr_cl_recipe_of(fr_cl_kernel_id kernel)
{
    static const fr_cl_kernel_recipe recipes[FR_CL_KERNELS] = {
        [FR_STAGE_NEAR] = {FR_CL_NEAR, "search_near"},
        [FR_STAGE_FAR] = {FR_CL_FAR, "search_far"},
        [FR_CL_MAP_RANGES] = {FR_CL_ITERATE, "map_ranges"},
        [FR_CL_MEASURE_DISTANCE] = {FR_CL_ITERATE, "measure_distance"},
        [FR_CL_CLOSE_SEAMS] = {FR_CL_FINISH, "close_seams"},
        [FR_CL_FILTER] = {FR_CL_FINISH, "filter"},
        [FR_CL_CONVERT] = {FR_CL_FINISH, "convert"},
        [FR_CL_FOLD_RANGES] = {FR_CL_CLASSIC_FOLD, "fold_ranges"},
        [FR_CL_FOLD_DOMAINS] = {FR_CL_CLASSIC_FOLD, "fold_domains"},
        [FR_CL_SEARCH_SMALL] = {FR_CL_CLASSIC_SMALL, "search_patch"},
        [FR_CL_MERGE_SMALL] = {FR_CL_CLASSIC_SMALL, "merge_slices"},
        [FR_CL_SEARCH_LARGE] = {FR_CL_CLASSIC_LARGE, "search_patch"},
        [FR_CL_MERGE_LARGE] = {FR_CL_CLASSIC_LARGE, "merge_slices"},
        FR_COMMON_STAGES(COMMON_STAGE) FR_COPY_STAGES(COPY_STAGE)
            FR_RESIDUAL_STAGES(RESIDUAL_STAGE)};
    return recipes[kernel];
}

const char *const *fr_cl_texts_of(fr_cl_program_id program)
{
    static const char *const *const texts[FR_CL_PROGRAMS] = {
        [FR_CL_ITERATE] = iterate_texts,
        [FR_CL_FINISH] = finish_texts,
        [FR_CL_ENCODE] = encode_texts,
        [FR_CL_COPIES] = copies_texts,
        [FR_CL_RESIDUALS] = residuals_texts,
        [FR_CL_NEAR] = near_texts,
        [FR_CL_FAR] = far_texts,
        [FR_CL_CLASSIC_FOLD] = fold_texts,
        [FR_CL_CLASSIC_SMALL] = search_texts,
        [FR_CL_CLASSIC_LARGE] = search_texts,
    };
    return texts[program];
}

static bool is_classic_search(fr_cl_program_id program)
{
    return program == FR_CL_CLASSIC_SMALL || program == FR_CL_CLASSIC_LARGE;
}

/* An upper bound. */
static size_t local_bytes(fr_cl_program_id program, fr_cl_geometry geometry)
{
    enum { ALIGNMENT = 256, LEAST_AREA = 8 };
    const size_t items = (size_t)fr_cl_group_size(geometry);
    if (is_classic_search(program)) {
        const int blocks = geometry.lanes * geometry.vector + fr_cl_probes_a_group(geometry);
        return (size_t)blocks * (FR_CL_TILE_DEPTH + 1) * sizeof(cl_float) +
               (size_t)geometry.lanes * fr_cl_probes_a_group(geometry) * sizeof(cl_ulong);
    }
    const size_t tile = (size_t)(geometry.tile_values + geometry.tile_values / LEAST_AREA);
    const size_t probes = items * (FR_THUMBNAIL_AREA * sizeof(cl_short) + sizeof(cl_uint4));
    return program == FR_CL_FAR    ? probes + tile * sizeof(cl_float) + ALIGNMENT
           : program == FR_CL_NEAR ? probes + ALIGNMENT
                                   : items * sizeof(cl_ulong);
}

/* A group is one item. The classic search's sums fill three quarters of the registers, and its
 * tiles half of the first cache; the far search's tile fills some of the second. */
static fr_cl_geometry ideal_for_a_cpu(const fr_cl_device *device)
{
    enum { PROBES = 60, TILE_VALUES = 1 << 16 };
    const int block = device->serial_vector == 16 ? 6 : 3;
    fr_cl_geometry geometry = {.vector = device->serial_vector,
                               .lanes = 1,
                               .rows = 1,
                               .block = block,
                               .passes = PROBES / block,
                               .slices = 1,
                               .tile_values = TILE_VALUES};
    while (local_bytes(FR_CL_FAR, geometry) > device->local_bytes)
        geometry.tile_values /= 2;
    return geometry;
}

static fr_cl_geometry ideal_for_a_gpu(const fr_cl_device *device, fr_cl_program_id program)
{
    fr_cl_geometry geometry = {.vector = 4,
                               .lanes = 64,
                               .rows = 1,
                               .block = 4,
                               .passes = 1,
                               .slices = 4,
                               .tile_values = 2048};
    if (program == FR_CL_ENCODE || program == FR_CL_COPIES)
        geometry.lanes = 128;
    if (!is_classic_search(program))
        return geometry;
    /* A tile of 64 domains by 32 probes. Intel's items have too few registers for 64 sums. */
    geometry.lanes = 16;
    geometry.block = device->vendor == FR_CL_INTEL ? 2 : 4;
    geometry.rows = 32 / geometry.block;
    return geometry;
}

bool fr_cl_shrink(fr_cl_geometry *geometry)
{
    if (geometry->lanes > geometry->rows)
        geometry->lanes /= 2;
    else if (geometry->rows > 1)
        geometry->rows /= 2;
    else if (geometry->passes > 1)
        geometry->passes /= 2;
    else
        return false;
    return true;
}

fr_cl_geometry fr_cl_geometry_for(const fr_cl_device *device, fr_cl_program_id program)
{
    fr_cl_geometry geometry =
        device->serial_vector ? ideal_for_a_cpu(device) : ideal_for_a_gpu(device, program);
    while (((size_t)fr_cl_group_size(geometry) > device->max_group ||
            local_bytes(program, geometry) > device->local_bytes) &&
           fr_cl_shrink(&geometry))
        continue;
    return geometry;
}

/* Integers only, which no locale changes. A program is told only what it uses, so that devices of
 * different shapes share compiled programs where they can. */
void fr_cl_write_options(fr_cl_program_id program, fr_cl_geometry geometry,
                         char options[FR_CL_OPTIONS_SIZE])
{
    const bool is_classic = program >= FR_CL_CLASSIC_FOLD;
    const bool is_search = program == FR_CL_NEAR || program == FR_CL_FAR;
    const struct {
        const char *name;
        int value;
        bool is_used;
    } macros[] = {
        {"LANES", geometry.lanes, true},
        {"ROWS", geometry.rows, true},
        {"VECTOR", geometry.vector, is_search || is_classic},
        {"SLICES", geometry.slices, is_search},
        {"TILE_VALUES", geometry.tile_values, program == FR_CL_FAR},
        {"BLOCK", geometry.block, is_classic_search(program)},
        {"PASSES", geometry.passes, is_classic_search(program)},
        {"SMALL_BLOCKS", program == FR_CL_CLASSIC_SMALL, is_classic_search(program)},
        {"FR_TILE_DEPTH", FR_CL_TILE_DEPTH, is_classic},
        {"FR_POOL_MARGIN", FR_CL_POOL_MARGIN, is_classic},
        {"FR_PLACE_BITS", FR_CL_PLACE_BITS, is_classic},
        {"FR_SEARCH_SHIFT", FR_SEARCH_SHIFT, is_classic},
    };
    /* Some drivers print the count of their warnings on the program's standard error. */
    int used = snprintf(options, FR_CL_OPTIONS_SIZE, "-cl-std=CL1.2 -w");
    for (size_t i = 0; i < FR_COUNT_OF(macros); i++)
        if (macros[i].is_used)
            used += snprintf(options + used, (size_t)(FR_CL_OPTIONS_SIZE - used), " -D%s=%d",
                             macros[i].name, macros[i].value);
}
