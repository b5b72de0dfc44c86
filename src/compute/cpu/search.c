/* Cuts searches into batches for the threads, and runs them on a tier. */
#include "compute/cpu/search.h"

#include <stdlib.h>
#include <string.h>

#include "core/arithmetic.h"
#include "core/bytes.h"
#include "core/pages.h"

enum { MAX_STEP = 255, COMB_BAND_ROWS = 32, BATCH_PRODUCTS = 1 << 20, BATCHES_A_THREAD = 2 };

struct fr_cpu_searcher {
    fractile_context *context;
    fr_tier tier;
    const fr_plane *ranges, *domains;
    fr_comb combs[MAX_STEP + 1]; /* by step; each is made when first needed */
    uint8_t *scratch;            /* for each worker */
    fr_batch *batches;
    size_t batch_count, batch_capacity;
};

typedef struct comb_job {
    const fr_plane *domains;
    const fr_comb *comb;
    int step, rows;
} comb_job;

static uint32_t reduced_sample(const int16_t *upper, const int16_t *lower, int x)
{
    return (uint32_t)(upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) >> (FR_SEARCH_SHIFT + 2);
}

static void fill_comb_band(void *argument, size_t band, int worker)
{
    (void)worker;
    const comb_job *job = argument;
    const fr_comb *comb = job->comb;
    const int top = (int)band * COMB_BAND_ROWS, width = job->domains->width, step = job->step;
    for (int row = top; row < fr_min(top + COMB_BAND_ROWS, job->rows); row++) {
        const int16_t *upper = fr_row(job->domains, row << comb->y_shift);
        const int16_t *lower = upper + job->domains->stride;
        for (int tooth = 0; tooth < comb->teeth; tooth++) {
            uint32_t *pair = comb->pairs + row * comb->row_stride + tooth * comb->tooth_stride;
            for (int x = tooth << comb->x_shift; x + 4 <= width; x += step)
                *pair++ = reduced_sample(upper, lower, x) | reduced_sample(upper, lower, x + 2)
                                                                << 16;
        }
    }
}

static fractile_status make_comb(fr_cpu_searcher *cpu, int step)
{
    fr_comb *comb = &cpu->combs[step];
    if (comb->pairs || !cpu->tier.wants_comb)
        return FRACTILE_OK;
    comb->x_shift = __builtin_ctz((unsigned)step | 4);
    comb->y_shift = __builtin_ctz((unsigned)step | 2);
    comb->teeth = step >> comb->x_shift;
    comb->tooth_stride = fr_divide_up(cpu->domains->width, step);
    comb->row_stride = comb->teeth * comb->tooth_stride;
    comb_job job = {cpu->domains, comb, step, ((cpu->domains->height - 2) >> comb->y_shift) + 1};
    /* A tile's last lanes may lie beyond the last row. */
    comb->pairs = calloc((size_t)(job.rows * comb->row_stride) + FR_MAX_LANES, sizeof(uint32_t));
    if (!comb->pairs)
        return fr_out_of_memory(cpu->context);
    fr_parallel_for(cpu->context->threads, (size_t)fr_divide_up(job.rows, COMB_BAND_ROWS),
                    fill_comb_band, &job);
    return FRACTILE_OK;
}

void fr_cpu_set_planes(fr_cpu_searcher *cpu, const fr_plane *ranges, const fr_plane *domains)
{
    cpu->ranges = ranges;
    cpu->domains = domains;
    for (int step = 0; step <= MAX_STEP; step++) {
        free(cpu->combs[step].pairs);
        cpu->combs[step].pairs = NULL;
    }
}

/* Probes that share a window stay together, so that they share the folding of its domains. */
static int batch_length(const fr_batch *longest)
{
    const int log_area = longest->search->log_width + longest->search->log_height;
    uint64_t products = 0;
    int count = 0;
    while (count < longest->count && products < BATCH_PRODUCTS) {
        const fr_window *window = &longest->probes[count].window;
        const int run = fr_window_run(longest, count);
        products += (uint64_t)run * (uint64_t)window->columns * (uint64_t)window->rows << log_area;
        count += run;
    }
    return count;
}

/* Long batches still leave each of several threads more than one, to even out their work. */
static size_t most_probes(const fr_cpu_searcher *cpu, const fr_search *search)
{
    if (!fr_suits_sieve(search))
        return (size_t)fr_min(FR_SHORT_BATCH_PROBES,
                              FR_SHORT_BATCH_SAMPLES >> (search->log_width + search->log_height));
    const size_t threads = (size_t)fr_thread_count(cpu->context->threads);
    const size_t batches = threads > 1 ? threads * BATCHES_A_THREAD : 1;
    const size_t share = (search->probe_count + batches - 1) / batches;
    return share < FR_BATCH_PROBES ? (size_t)fr_max((int)share, FR_SHORT_BATCH_PROBES)
                                   : FR_BATCH_PROBES;
}

static fractile_status add_batches(fr_cpu_searcher *cpu, const fr_search *search)
{
    const size_t most = most_probes(cpu, search);
    for (size_t done = 0; done < search->probe_count;) {
        FR_TRY(make_comb(cpu, search->step));
        fr_batch *batches =
            fr_grow(cpu->batches, &cpu->batch_capacity, cpu->batch_count + 1, sizeof *batches);
        if (!batches)
            return fr_out_of_memory(cpu->context);
        cpu->batches = batches;
        const size_t left = search->probe_count - done;
        fr_batch *batch = &batches[cpu->batch_count++];
        *batch = (fr_batch){
            .search = search,
            .ranges = cpu->ranges,
            .domains = cpu->domains,
            .comb = &cpu->combs[search->step],
            .probes = search->probes + done,
            .count = (int)(left < most ? left : most),
            .matches = search->matches + done,
        };
        batch->count = batch_length(batch);
        done += (size_t)batch->count;
    }
    return FRACTILE_OK;
}

static void run_batch(void *job, size_t index, int worker)
{
    const fr_cpu_searcher *cpu = job;
    fr_batch batch = cpu->batches[index];
    memset(batch.matches, 0, (size_t)batch.count * sizeof *batch.matches);
    batch.scratch = cpu->scratch + (size_t)worker * FR_SCRATCH_SIZE;
    cpu->tier.search(&batch);
}

fractile_status fr_cpu_search(fr_cpu_searcher *cpu, const fr_search *searches, size_t count)
{
    fr_threads *threads = cpu->context->threads;
    const size_t scratch_size = (size_t)fr_thread_count(threads) * FR_SCRATCH_SIZE;
    if (!cpu->scratch && (cpu->scratch = aligned_alloc(64, scratch_size)))
        fr_prefer_huge_pages(cpu->scratch, scratch_size);
    if (!cpu->scratch)
        return fr_out_of_memory(cpu->context);
    cpu->batch_count = 0;
    for (size_t i = 0; i < count; i++)
        FR_TRY(add_batches(cpu, &searches[i]));
    fr_parallel_for(threads, cpu->batch_count, run_batch, cpu);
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
    fr_cpu_set_planes(cpu, NULL, NULL);
    free(cpu->scratch);
    free(cpu->batches);
    free(cpu);
}
