#include "compute/cpu/workspace.h"

#include <stdlib.h>

#include "compute/cpu/filter.h"
#include "compute/cpu/match.h"
#include "compute/cpu/orbit.h"
#include "compute/cpu/seams.h"
#include "core/parallel.h"

typedef struct cpu_workspace {
    fr_workspace base;
    const fr_tier *tier;
    fr_operator map;
    fr_cpu_orbit *orbits[FR_RIVAL + 1];
} cpu_workspace;

typedef struct stage_job {
    fr_stage_function *function;
    fr_work work;
} stage_job;

static void call_stage(void *argument, size_t index, int worker)
{
    const stage_job *job = argument;
    fr_work work = job->work;
    work.index = (int)index;
    work.scratch = work.arrays.scratch + worker;
    job->function(&work);
}

#define POINT_TO_ARRAY(type, name, id) .name = space->host[FR_##id].memory,

static void run(fr_workspace *space, fr_stage stage, const fr_launch *launch, int count)
{
    stage_job job = {fr_stages_for(space->context->settings.simd).stages[stage],
                     {.arrays = {FR_ARRAYS(POINT_TO_ARRAY)}, .launch = *launch}};
    space->status = fr_parallel_work(space->context, (size_t)count, call_stage, &job);
}

static void end_orbit(cpu_workspace *cpu, fr_array picture)
{
    fr_cpu_orbit_close(cpu->orbits[picture]);
    cpu->orbits[picture] = NULL;
}

static void set_operator(fr_workspace *space, const fr_operator *map)
{
    cpu_workspace *cpu = (cpu_workspace *)space;
    end_orbit(cpu, FR_ITERATE);
    end_orbit(cpu, FR_RIVAL);
    cpu->map = *map;
}

static void start_orbit(fr_workspace *space, fr_array picture, bool from_flat)
{
    cpu_workspace *cpu = (cpu_workspace *)space;
    const fr_picture view = fr_share_picture(space, picture);
    end_orbit(cpu, picture);
    space->status = fr_cpu_orbit_open(space->context, cpu->tier, &cpu->map, &view, from_flat,
                                      &cpu->orbits[picture]);
}

static void apply(fr_workspace *space, fr_array picture)
{
    space->status = fr_cpu_orbit_step(((cpu_workspace *)space)->orbits[picture]);
}

static void copy(fr_workspace *space, fr_array source, fr_array target)
{
    memcpy(space->host[target].memory, space->host[source].memory, space->layout.picture_bytes);
}

enum { MEASURED_ROWS = 64 };

typedef struct measuring {
    fr_plane first, second;
    uint64_t *distance;
} measuring;

static void measure_rows(void *argument, size_t band, int worker)
{
    (void)worker;
    const measuring *job = argument;
    const int top = (int)band * MEASURED_ROWS;
    const fr_box box = {0, top, job->first.width, fr_min(top + MEASURED_ROWS, job->first.height)};
    const fr_plane first = fr_part_of_plane(&job->first, box);
    const fr_plane second = fr_part_of_plane(&job->second, box);
    FR_ATOMIC_ADD(job->distance, fr_plane_distance(&first, &second));
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the tasks write through it. */
static void measure(fr_workspace *space, fr_array first, fr_array second, uint64_t *distance)
{
    const fr_picture a = fr_share_picture(space, first), b = fr_share_picture(space, second);
    for (int p = 0; p < a.plane_count; p++)
        fr_parallel_for(space->context->threads,
                        (size_t)fr_divide_up(a.planes[p].height, MEASURED_ROWS), measure_rows,
                        &(measuring){a.planes[p], b.planes[p], distance});
}

static void close_seams(fr_workspace *space, fr_array picture, const fr_code *code)
{
    const fr_picture view = fr_share_picture(space, picture);
    for (int p = 0; p < view.plane_count && space->status == FRACTILE_OK; p++)
        space->status = fr_close_plane_seams(space->context, code, p, &view.planes[p]);
}

static void filter(fr_workspace *space, fr_array picture, const fr_code *code)
{
    const fr_picture view = fr_share_picture(space, picture);
    for (int p = 0; p < view.plane_count && space->status == FRACTILE_OK; p++)
        space->status = fr_filter_plane(space->context, &code->planes[p], &view.planes[p]);
}

static void close_workspace(fr_workspace *space)
{
    set_operator(space, &(fr_operator){0});
    free(space);
}

fractile_status fr_cpu_workspace_open(fractile_context *context, const fr_tier *tier,
                                      const fr_layout *layout, fr_workspace **space)
{
    static const fr_workspace_calls calls = {
        .run = run,
        .set_operator = set_operator,
        .start_orbit = start_orbit,
        .apply = apply,
        .copy = copy,
        .measure = measure,
        .close_seams = close_seams,
        .filter = filter,
        .close = close_workspace,
    };
    cpu_workspace *cpu = calloc(1, sizeof *cpu);
    *space = (fr_workspace *)cpu;
    if (!cpu)
        return fr_out_of_memory(context);
    cpu->base = (fr_workspace){.calls = &calls,
                               .context = context,
                               .layout = *layout,
                               .scratch_count = fr_thread_count(context->threads)};
    cpu->tier = tier;
    return FRACTILE_OK;
}
