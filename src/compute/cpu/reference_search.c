/* The exhaustive least-squares search of search.h, in plain C. */
#include <stdlib.h>

#include "compute/cpu/tier.h"
#include "core/arithmetic.h"

enum { FLIPS = 4 };

typedef struct workspace {
    int16_t domain[64 * 64];
    int16_t ranges[FLIPS * FR_BATCH_SAMPLES]; /* each probe, in each flip */
} workspace;

_Static_assert(sizeof(workspace) <= FR_SCRATCH_SIZE, "the workspace must fit the scratch memory");

static void remove_mean(int16_t *block, int log_area)
{
    int sum = 0;
    for (int i = 0; i < 1 << log_area; i++)
        sum += block[i];
    const int mean = fr_round_shift(sum, log_area);
    for (int i = 0; i < 1 << log_area; i++)
        block[i] = (int16_t)(block[i] - mean);
}

static int32_t inner_product(const int16_t *a, const int16_t *b, int count)
{
    int32_t sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Flipping the range once saves flipping every domain. */
static void load_range(const fr_batch *batch, const fr_probe *probe, int flips, int16_t *block)
{
    const fr_search *search = batch->search;
    const int width = 1 << search->log_width, height = 1 << search->log_height;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const int u = flips & FR_FLIP_X ? width - 1 - x : x;
            const int v = flips & FR_FLIP_Y ? height - 1 - y : y;
            const int16_t *row = fr_row(batch->ranges, probe->y + (probe->transposed ? u : v));
            block[y * width + x] =
                (int16_t)(row[probe->x + (probe->transposed ? v : u)] >> FR_SEARCH_SHIFT);
        }
    }
    remove_mean(block, search->log_width + search->log_height);
}

static void load_domain(const fr_batch *batch, int column, int row, int16_t *block)
{
    const fr_search *search = batch->search;
    const int left = column * search->step, top = row * search->step;
    int16_t *sample = block;
    for (int y = 0; y < 2 << search->log_height; y += 2) {
        const int16_t *upper = fr_row(batch->domains, top + y) + left;
        const int16_t *lower = upper + batch->domains->stride;
        for (int x = 0; x < 2 << search->log_width; x += 2)
            *sample++ = (int16_t)((upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) >>
                                  (FR_SEARCH_SHIFT + 2));
    }
    remove_mean(block, search->log_width + search->log_height);
}

/* The least-squares fit of one domain to one range, over the first `flip_count` flips. */
static fr_match fit(const fr_search *search, const int16_t *range, const int16_t *domain,
                    int32_t energy, int flip_count)
{
    const int area = 1 << (search->log_width + search->log_height);
    fr_match match = {0};
    int32_t strongest = 0;
    for (int flips = 0; flips < flip_count; flips++, range += area) {
        const int32_t correlation = inner_product(range, domain, area);
        if (abs(correlation) > abs(strongest)) {
            strongest = correlation;
            match.flips = flips;
        }
    }
    match.level = fr_best_level(strongest, energy, search->unit, search->max_level);
    match.gain = fr_gain(strongest, energy, search->unit, match.level);
    return match;
}

static void keep_better(fr_match *best, fr_match match, int column, int row)
{
    if (match.gain <= best->gain)
        return;
    *best = match;
    best->column = column;
    best->row = row;
}

static void compare(const fr_batch *batch, int index, const workspace *space, int32_t energy,
                    int column, int row)
{
    const fr_search *search = batch->search;
    const fr_probe *probe = &batch->probes[index];
    const int16_t *range =
        space->ranges + ((ptrdiff_t)index * FLIPS << (search->log_width + search->log_height));
    const fr_match best = fit(search, range, space->domain, energy, search->flips ? FLIPS : 1);
    if (best.gain > probe->floor)
        keep_better(&batch->matches[index], best, column, row);
}

static void search_window(const fr_batch *batch, workspace *space, int first, int count)
{
    const int area = 1 << (batch->search->log_width + batch->search->log_height);
    const fr_window *window = &batch->probes[first].window;
    for (int row = window->row; row < window->row + window->rows; row++) {
        for (int column = window->column; column < window->column + window->columns; column++) {
            load_domain(batch, column, row, space->domain);
            const int32_t energy = inner_product(space->domain, space->domain, area);
            for (int index = first; index < first + count; index++)
                compare(batch, index, space, energy, column, row);
        }
    }
}

void fr_reference_search(const fr_batch *batch)
{
    workspace *space = batch->scratch;
    const int log_area = batch->search->log_width + batch->search->log_height;
    for (int i = 0; i < FLIPS * batch->count; i++)
        load_range(batch, &batch->probes[i / FLIPS], i % FLIPS, space->ranges + (i << log_area));

    for (int first = 0, count; first < batch->count; first += count) {
        count = fr_window_run(batch, first);
        search_window(batch, space, first, count);
    }
}
