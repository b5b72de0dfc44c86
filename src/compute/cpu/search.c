/* Cuts a search into batches for the threads, and runs them on a tier. */
#include "compute/cpu/search.h"

#include <stdlib.h>
#include <string.h>

#include "core/arithmetic.h"
#include "core/bytes.h"
#include "core/pages.h"

enum { COMB_BAND_ROWS = 32, BATCHES_A_THREAD = 2 };

struct fr_cpu_searcher {
    fractile_context *context;
    fr_tier tier;
    const fr_plane *plane;
    fr_comb comb;     /* made by the first search that needs it */
    uint8_t *scratch; /* for each worker */
};

typedef struct comb_job {
    const fr_plane *plane;
    const fr_comb *comb;
    int rows;
} comb_job;

typedef struct search_job {
    const fr_cpu_searcher *cpu;
    const fr_search *search;
    size_t batch_length;
} search_job;

static uint32_t reduced_sample(const int16_t *upper, const int16_t *lower, int x)
{
    return (uint32_t)(upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) >> (FR_SEARCH_SHIFT + 2);
}

static void fill_comb_band(void *argument, size_t band, int worker)
{
    (void)worker;
    const comb_job *job = argument;
    const fr_comb *comb = job->comb;
    const int top = (int)band * COMB_BAND_ROWS, width = job->plane->width, step = comb->step;
    for (int row = top; row < fr_min(top + COMB_BAND_ROWS, job->rows); row++) {
        const int16_t *upper = fr_row(job->plane, row << comb->y_shift);
        const int16_t *lower = upper + job->plane->stride;
        for (int tooth = 0; tooth < comb->teeth; tooth++) {
            uint32_t *pair = comb->pairs + row * comb->row_stride + tooth * comb->tooth_stride;
            for (int x = tooth << comb->x_shift; x + 4 <= width; x += step)
                *pair++ = reduced_sample(upper, lower, x) | reduced_sample(upper, lower, x + 2)
                                                                << 16;
        }
    }
}

static void drop_comb(fr_comb *comb)
{
    free(comb->pairs);
    *comb = (fr_comb){0};
}

static fractile_status make_comb(fr_cpu_searcher *cpu, int step)
{
    fr_comb *comb = &cpu->comb;
    if (!cpu->tier.wants_comb || (comb->pairs && comb->step == step))
        return FRACTILE_OK;
    drop_comb(comb);
    comb->step = step;
    comb->x_shift = __builtin_ctz((unsigned)step | 4);
    comb->y_shift = __builtin_ctz((unsigned)step | 2);
    comb->teeth = step >> comb->x_shift;
    comb->tooth_stride = fr_divide_up(cpu->plane->width, step);
    comb->row_stride = comb->teeth * comb->tooth_stride;
    comb_job job = {cpu->plane, comb, ((cpu->plane->height - 2) >> comb->y_shift) + 1};
    /* A tile's last lanes may lie beyond the last row. */
    comb->pairs = calloc((size_t)(job.rows * comb->row_stride) + FR_MAX_LANES, sizeof(uint32_t));
    if (!comb->pairs)
        return fr_out_of_memory(cpu->context);
    fr_parallel_for(cpu->context->threads, (size_t)fr_divide_up(job.rows, COMB_BAND_ROWS),
                    fill_comb_band, &job);
    return FRACTILE_OK;
}

void fr_cpu_set_plane(fr_cpu_searcher *cpu, const fr_plane *plane)
{
    cpu->plane = plane;
    drop_comb(&cpu->comb);
}

/* Long batches still leave each of several threads more than one, to even out their work. */
static size_t batch_length(const fr_cpu_searcher *cpu, const fr_search *search)
{
    if (!fr_suits_sieve(search))
        return (size_t)fr_min(FR_SHORT_BATCH_PROBES,
                              FR_SHORT_BATCH_SAMPLES >> 2 * search->log_side);
    const size_t threads = (size_t)fr_thread_count(cpu->context->threads);
    const size_t batches = threads > 1 ? threads * BATCHES_A_THREAD : 1;
    const size_t share = (search->probe_count + batches - 1) / batches;
    return share < FR_BATCH_PROBES ? (size_t)fr_max((int)share, FR_SHORT_BATCH_PROBES)
                                   : FR_BATCH_PROBES;
}

static void run_batch(void *argument, size_t index, int worker)
{
    const search_job *job = argument;
    const fr_cpu_searcher *cpu = job->cpu;
    const size_t first = index * job->batch_length, left = job->search->probe_count - first;
    const fr_batch batch = {
        .search = job->search,
        .plane = cpu->plane,
        .comb = &cpu->comb,
        .probes = job->search->probes + first,
        .count = (int)fr_min_size(left, job->batch_length),
        .matches = job->search->matches + first,
        .scratch = cpu->scratch + (size_t)worker * FR_SCRATCH_SIZE,
    };
    memset(batch.matches, 0, (size_t)batch.count * sizeof *batch.matches);
    cpu->tier.search(&batch);
}

fractile_status fr_cpu_search(fr_cpu_searcher *cpu, const fr_search *search)
{
    fr_threads *threads = cpu->context->threads;
    const size_t scratch_size = fr_array_size((uint64_t)fr_thread_count(threads), FR_SCRATCH_SIZE);
    if (!cpu->scratch &&
        (cpu->scratch = aligned_alloc(FR_MAX_LANES * sizeof(uint32_t), scratch_size)))
        fr_prefer_huge_pages(cpu->scratch, scratch_size);
    if (!cpu->scratch)
        return fr_out_of_memory(cpu->context);
    FR_TRY(make_comb(cpu, search->step));
    search_job job = {cpu, search, batch_length(cpu, search)};
    const size_t batches = (search->probe_count + job.batch_length - 1) / job.batch_length;
    fr_parallel_for(threads, batches, run_batch, &job);
    return FRACTILE_OK;
}

fr_cpu_searcher *fr_cpu_searcher_create(fractile_context *context, const fr_tier *tier)
{
    fr_cpu_searcher *cpu = calloc(1, sizeof *cpu);
    if (cpu) {
        cpu->context = context;
        cpu->tier = *tier;
    }
    return cpu;
}

void fr_cpu_searcher_destroy(fr_cpu_searcher *cpu)
{
    if (!cpu)
        return;
    drop_comb(&cpu->comb);
    free(cpu->scratch);
    free(cpu);
}
