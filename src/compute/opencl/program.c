#include "compute/opencl/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "compute/opencl/cache.h"

typedef struct build_input {
    const char *const *texts;
    cl_uint text_count;
    char options[FR_CL_OPTIONS_SIZE];
    uint64_t key;
} build_input;

static build_input input_for(const fr_cl_device *device, fr_cl_program_id id,
                             fr_cl_geometry geometry)
{
    build_input made = {.texts = fr_cl_texts_of(id)};
    fr_cl_write_options(id, geometry, made.options);
    made.key = fr_cl_cache_key(fr_cl_device_key(device), made.options);
    for (; made.texts[made.text_count]; made.text_count++)
        made.key = fr_cl_cache_key(made.key, made.texts[made.text_count]);
    return made;
}

static cl_int compile(const fr_cl_queue *queue, const build_input *input, cl_program program)
{
    return queue->cl->clBuildProgram(program, 1, &queue->device->id, input->options, NULL, NULL);
}

static cl_program load_cached(const fr_cl_queue *queue, const build_input *input)
{
    const char *folder = queue->context->settings.cache_path;
    size_t size;
    uint8_t *binary = folder ? fr_cl_cache_load(folder, input->key, &size) : NULL;
    if (!binary)
        return NULL;
    cl_int error;
    cl_program program = queue->cl->clCreateProgramWithBinary(
        queue->handle, 1, &queue->device->id, &size, (const uint8_t *[]){binary}, NULL, &error);
    free(binary);
    if (error == CL_SUCCESS && compile(queue, input, program) == CL_SUCCESS)
        return program;
    if (program)
        queue->cl->clReleaseProgram(program);
    return NULL;
}

static void store_cached(const fr_cl_queue *queue, uint64_t key, cl_program program)
{
    const fr_cl_api *cl = queue->cl;
    size_t size = 0;
    cl->clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
    uint8_t *binary = size ? malloc(size) : NULL;
    if (binary && !cl->clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL))
        fr_cl_cache_store(queue->context->settings.cache_path, key, binary, size);
    free(binary);
}

static void append_build_log(const fr_cl_queue *queue, cl_program program)
{
    const fr_cl_api *cl = queue->cl;
    cl_device_id id = queue->device->id;
    size_t size = 0;
    cl->clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log && !cl->clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, size, log, NULL) &&
        *log) {
        char *detail = queue->context->detail;
        const size_t used = strlen(detail);
        (void)snprintf(detail + used, FR_DETAIL_SIZE - used, "\n%s", log);
    }
    free(log);
}

static cl_program build_from_source(fr_cl_queue *queue, const build_input *input)
{
    cl_int error;
    cl_program program = queue->cl->clCreateProgramWithSource(
        queue->handle, input->text_count, (const char **)input->texts, NULL, &error);
    if (!fr_cl_check(queue, error, "loading the kernels"))
        return NULL;
    if (!fr_cl_check(queue, compile(queue, input, program), "building the kernels")) {
        append_build_log(queue, program);
        queue->cl->clReleaseProgram(program);
        return NULL;
    }
    if (queue->context->settings.cache_path)
        store_cached(queue, input->key, program);
    return program;
}

/* A kernel that needs many registers may allow smaller groups than its device does. */
static bool groups_fit(const fr_cl_queue *queue, fr_cl_program_id id, const fr_cl_program *program)
{
    size_t limit = SIZE_MAX;
    const size_t group = (size_t)fr_cl_group_size(program->geometry);
    for (int i = 0; i < FR_CL_KERNELS && limit >= group; i++) {
        const fr_cl_kernel_recipe recipe = fr_cl_recipe_of((fr_cl_kernel_id)i);
        cl_kernel kernel = recipe.program == id
                               ? queue->cl->clCreateKernel(program->handle, recipe.name, NULL)
                               : NULL;
        if (!kernel)
            continue;
        queue->cl->clGetKernelWorkGroupInfo(kernel, queue->device->id, CL_KERNEL_WORK_GROUP_SIZE,
                                            sizeof limit, &limit, NULL);
        queue->cl->clReleaseKernel(kernel);
    }
    return limit >= group;
}

fr_cl_program fr_cl_build(fr_cl_queue *queue, fr_cl_program_id id)
{
    fr_cl_program program = {.geometry = fr_cl_geometry_for(queue->device, id)};
    for (;;) {
        const build_input input = input_for(queue->device, id, program.geometry);
        program.handle = load_cached(queue, &input);
        program.was_compiled |= !program.handle;
        if (!program.handle)
            program.handle = build_from_source(queue, &input);
        if (!program.handle || groups_fit(queue, id, &program) || !fr_cl_shrink(&program.geometry))
            return program;
        queue->cl->clReleaseProgram(program.handle);
    }
}
