/* The encoder's stages on a device. */
#include "compute/opencl/workspace.h"

#include "compute/stages/match.h"

/* Multiply-adds in the far search of one domain for one region, if every block were asked about. */
enum { MOST_WORK_A_DOMAIN = 1800000 };

/* Multiply-adds for each compute unit: under half a second on the slowest GPUs. */
static const int64_t most_work_a_launch = 1 << 30;

/* The domains of every window that one launch of the far search takes. */
typedef struct domain_span {
    cl_int first, count;
} domain_span;

static bool uses_scratch(fr_stage stage)
{
    return stage == FR_STAGE_SELECT || stage == FR_STAGE_SELECT_LEAVES ||
           stage == FR_STAGE_PARTITION || stage == FR_STAGE_CHOOSE_AGAIN ||
           stage == FR_STAGE_PRICE_RESIDUALS || stage == FR_STAGE_QUANTISE ||
           stage == FR_STAGE_FILTER_SUMS;
}

/* The arguments are STAGE_PARAMETERS of kernels/stage.cl, then `domains` unless that is NULL. */
static void launch_stage(fr_cl_workspace *space, fr_stage stage, const fr_launch *launch,
                         int groups, const domain_span *domains)
{
    enum { MOST_GROUPS = 1 << 13 };
    enum { LAUNCH = FR_ARRAY_COUNT, FIRST_GROUP, FIRST_DOMAIN, DOMAIN_COUNT, TERMINATOR };
    const fr_cl_kernel *kernel = fr_cl_kernel_of(space->backend, (fr_cl_kernel_id)stage);
    const int most =
        uses_scratch(stage) ? fr_min(space->base.scratch_count, MOST_GROUPS) : MOST_GROUPS;
    cl_int first;
    fr_cl_argument arguments[TERMINATOR + 1] = {
        [LAUNCH] = FR_CL_VALUE(*launch), [FIRST_GROUP] = FR_CL_VALUE(first)};
    for (int array = 0; array < FR_ARRAY_COUNT; array++)
        arguments[array] = FR_CL_BUFFER(space->set.buffers[array]);
    if (domains) {
        arguments[FIRST_DOMAIN] = FR_CL_VALUE(domains->first);
        arguments[DOMAIN_COUNT] = FR_CL_VALUE(domains->count);
    }
    for (first = 0; first < groups; first += most)
        fr_cl_launch(space->queue, kernel, (size_t)fr_min(groups - first, most) * kernel->group,
                     arguments);
}

static int largest_far_window(const fr_workspace *base)
{
    const fr_plan *plan = base->host[FR_PLAN].memory;
    const fr_pool pool = fr_far_pool(&plan->planes[0].geometry, (fr_block){0, 0, 1, 1}, false);
    return pool.columns.count * pool.rows.count;
}

/* On a GPU, few enough that a display's watchdog never fires. On a CPU, one tile. */
static int domains_a_launch(const fr_cl_workspace *space, int calls)
{
    const fr_cl_device *device = space->queue->device;
    const int tile = space->backend->geometries[FR_STAGE_FAR].tile_values / FR_THUMBNAIL_AREA;
    const int64_t tiles = most_work_a_launch * device->info.compute_units /
                          ((int64_t)MOST_WORK_A_DOMAIN * (calls / FR_SHAPES) * tile);
    return device->serial_vector ? tile : tile * fr_max((int)tiles, 2);
}

void fr_cl_run(fr_workspace *base, fr_stage stage, const fr_launch *launch, int count)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    fr_cl_kernel_of(space->backend, (fr_cl_kernel_id)stage); /* settles its geometry */
    const int slices = space->backend->geometries[stage].slices;
    if (stage == FR_STAGE_FAR && fr_cl_ok(space->queue)) {
        const int end = largest_far_window(base);
        domain_span domains = {0, domains_a_launch(space, count)};
        for (; domains.first < end; domains.first += domains.count)
            launch_stage(space, stage, launch, count * slices, &domains);
    } else {
        launch_stage(space, stage, launch, stage == FR_STAGE_NEAR ? count * slices : count, NULL);
    }
    fr_cl_take_status(space);
}
