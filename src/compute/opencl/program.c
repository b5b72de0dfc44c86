#include "compute/opencl/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "compute/opencl/cache.h"
#include "core/arithmetic.h"
#include "kernel_sources.h"

enum { MAX_SOURCES = 3, OPTIONS_SIZE = 1024 };

typedef struct recipe {
    cl_uint source_count;
    const char *sources[MAX_SOURCES];
    const char *kernels[FR_CL_KERNELS];
} recipe;

static const recipe recipes[FR_CL_PROGRAMS] = {
    [FR_CL_ITERATE] = {2, {common_source, iterate_source}, {"sum_domains", "map_ranges"}},
    [FR_CL_FOLD] = {3, {common_source, match_source, fold_source}, {"fold_ranges", "fold_domains"}},
    [FR_CL_NEAR] = {3, {common_source, match_source, near_source}, {"search_near", "finish_near"}},
    [FR_CL_FAR_SMALL] = {3,
                         {common_source, match_source, far_source},
                         {"search_far", "finish_far"}},
    [FR_CL_FAR_LARGE] = {3,
                         {common_source, match_source, far_source},
                         {"search_far", "finish_far"}},
};

static bool is_far(fr_cl_program_id id)
{
    return id == FR_CL_FAR_SMALL || id == FR_CL_FAR_LARGE;
}

/* An upper bound on far.cl's workspace. */
static size_t far_local_bytes(fr_cl_geometry geometry)
{
    const int blocks = geometry.lanes * geometry.vector + fr_cl_probes_a_group(geometry);
    return (size_t)blocks * (FR_CL_TILE_DEPTH + 1) * sizeof(cl_float) +
           (size_t)geometry.lanes * fr_cl_probes_a_group(geometry) * sizeof(cl_ulong);
}

/* A CPU's sums fill three quarters of its registers, and its tiles half of its first cache. A GPU's
 * item has 64 sums, and its group a tile of 64 domains by 32 probes. */
static fr_cl_geometry ideal_geometry(const fr_cl_device *device, fr_cl_program_id id)
{
    if (device->serial_vector) {
        const int block = device->serial_vector == 16 ? 6 : 3;
        return (fr_cl_geometry){device->serial_vector, 1, 1, block, 60 / block};
    }
    return (fr_cl_geometry){4, is_far(id) ? 16 : 64, is_far(id) ? 8 : 1, 4, 1};
}

/* Returns false if the geometry is as small as it can be. */
static bool shrink(fr_cl_geometry *geometry)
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

static fr_cl_geometry choose_geometry(const fr_cl_device *device, fr_cl_program_id id)
{
    fr_cl_geometry geometry = ideal_geometry(device, id);
    while (((size_t)geometry.lanes * geometry.rows > device->max_group ||
            (is_far(id) && far_local_bytes(geometry) > device->local_bytes)) &&
           shrink(&geometry))
        continue;
    return geometry;
}

/* Integers only, which no locale changes. */
static void write_options(char options[OPTIONS_SIZE], fr_cl_program_id id, fr_cl_geometry geometry)
{
    const struct {
        const char *name;
        int value;
    } macros[] = {
        {"VECTOR", geometry.vector},
        {"LANES", geometry.lanes},
        {"ROWS", geometry.rows},
        {"BLOCK", geometry.block},
        {"PASSES", geometry.passes},
        {"SMALL_BLOCKS", id == FR_CL_FAR_SMALL},
        {"FR_TILE_DEPTH", FR_CL_TILE_DEPTH},
        {"FR_POOL_MARGIN", FR_CL_POOL_MARGIN},
        {"FR_PLACE_BITS", FR_CL_PLACE_BITS},
        {"FR_TEAM", FR_CL_TEAM},
        {"FR_SEARCH_SHIFT", FR_SEARCH_SHIFT},
        {"FR_NEAR_RADIUS", FR_NEAR_RADIUS},
        {"FR_NEAR_RINGS", FR_NEAR_RINGS},
        {"FR_NEAR_UNIT", FR_NEAR_UNIT},
        {"FR_FLIP_X", FR_FLIP_X},
        {"FR_FLIP_Y", FR_FLIP_Y},
        {"FR_TRANSPOSE", FR_TRANSPOSE},
        {"FR_SCALE_SHIFT", FR_SCALE_SHIFT},
        {"FR_SAMPLE_MAX", FR_SAMPLE_MAX},
    };
    /* Some drivers print the count of their warnings on the program's standard error. */
    int used = snprintf(options, OPTIONS_SIZE, "-cl-std=CL1.2 -w");
    for (size_t i = 0; i < FR_COUNT_OF(macros); i++)
        used += snprintf(options + used, (size_t)(OPTIONS_SIZE - used), " -D%s=%d", macros[i].name,
                         macros[i].value);
}

static uint64_t key_of(const fr_cl_device *device, const recipe *parts, const char *options)
{
    const char *texts[] = {device->info.name,     device->info.driver,      device->version,
                           device->info.platform, device->platform_version, options};
    uint64_t key = 0;
    for (size_t i = 0; i < FR_COUNT_OF(texts); i++)
        key = fr_cl_cache_key(key, texts[i]);
    for (size_t i = 0; i < parts->source_count; i++)
        key = fr_cl_cache_key(key, parts->sources[i]);
    return key;
}

void fr_cl_program_release(fr_cl_program *program)
{
    for (int i = 0; i < FR_CL_KERNELS; i++) {
        if (program->kernels[i].handle)
            clReleaseKernel(program->kernels[i].handle);
    }
    if (program->handle)
        clReleaseProgram(program->handle);
    *program = (fr_cl_program){.geometry = program->geometry};
}

static cl_int compile(const fr_cl_queue *queue, const recipe *parts, const char *options,
                      fr_cl_program *program)
{
    cl_int error = clBuildProgram(program->handle, 1, &queue->device.id, options, NULL, NULL);
    for (int i = 0; i < FR_CL_KERNELS && error == CL_SUCCESS; i++)
        program->kernels[i] = (fr_cl_kernel){
            .handle = clCreateKernel(program->handle, parts->kernels[i], &error),
            .name = parts->kernels[i],
            .group = (size_t)program->geometry.lanes * program->geometry.rows,
        };
    return error;
}

static bool load_cached(const fr_cl_queue *queue, const recipe *parts, const char *options,
                        uint64_t key, fr_cl_program *program)
{
    size_t size;
    uint8_t *binary = fr_cl_cache_load(queue->context->settings.cache_path, key, &size);
    if (!binary)
        return false;
    cl_int error;
    program->handle = clCreateProgramWithBinary(queue->handle, 1, &queue->device.id, &size,
                                                (const uint8_t *[]){binary}, NULL, &error);
    free(binary);
    if (error == CL_SUCCESS && compile(queue, parts, options, program) == CL_SUCCESS)
        return true;
    fr_cl_program_release(program);
    return false;
}

static void store_cached(const fr_cl_queue *queue, uint64_t key, cl_program program)
{
    size_t size = 0;
    clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
    uint8_t *binary = size ? malloc(size) : NULL;
    if (binary && !clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL))
        fr_cl_cache_store(queue->context->settings.cache_path, key, binary, size);
    free(binary);
}

static void append_build_log(const fr_cl_queue *queue, cl_program program)
{
    cl_device_id id = queue->device.id;
    size_t size = 0;
    clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log && !clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, size, log, NULL) && *log) {
        char *detail = queue->context->detail;
        const size_t used = strlen(detail);
        (void)snprintf(detail + used, FR_DETAIL_SIZE - used, "\n%s", log);
    }
    free(log);
}

static void build(fr_cl_queue *queue, fr_cl_program_id id, fr_cl_program *program)
{
    recipe parts = recipes[id];
    char options[OPTIONS_SIZE];
    write_options(options, id, program->geometry);
    const bool cached = queue->context->settings.cache_path != NULL;
    const uint64_t key = key_of(&queue->device, &parts, options);
    if (cached && load_cached(queue, &parts, options, key, program))
        return;

    cl_int error;
    program->handle =
        clCreateProgramWithSource(queue->handle, parts.source_count, parts.sources, NULL, &error);
    if (!fr_cl_check(queue, error, "loading the kernels"))
        return;
    if (!fr_cl_check(queue, compile(queue, &parts, options, program), "building the kernels")) {
        append_build_log(queue, program->handle);
        fr_cl_program_release(program);
    } else if (cached) {
        store_cached(queue, key, program->handle);
    }
}

/* A kernel that needs many registers may allow smaller groups than its device does. */
static bool groups_fit(const fr_cl_queue *queue, const fr_cl_program *program)
{
    for (int i = 0; i < FR_CL_KERNELS; i++) {
        size_t limit = SIZE_MAX;
        clGetKernelWorkGroupInfo(program->kernels[i].handle, queue->device.id,
                                 CL_KERNEL_WORK_GROUP_SIZE, sizeof limit, &limit, NULL);
        if (limit < program->kernels[i].group)
            return false;
    }
    return true;
}

void fr_cl_program_build(fr_cl_queue *queue, fr_cl_program_id id, fr_cl_program *program)
{
    if (program->handle || !fr_cl_ok(queue))
        return;
    const double start = fr_seconds();
    program->geometry = choose_geometry(&queue->device, id);
    do {
        fr_cl_program_release(program);
        build(queue, id, program);
    } while (fr_cl_ok(queue) && !groups_fit(queue, program) && shrink(&program->geometry));
    queue->times->startup += fr_seconds() - start;
}
