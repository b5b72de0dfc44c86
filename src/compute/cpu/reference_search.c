/* The exhaustive least-squares search of search.h, in plain C. */
#include <stdlib.h>

#include "compute/cpu/tier.h"
#include "core/arithmetic.h"

enum { FLIPS = 4 };

typedef struct workspace {
    int16_t domain[FR_ROOT_SIDE * FR_ROOT_SIDE];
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
    const int side = 1 << search->log_side;
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            const int u = flips & FR_FLIP_X ? side - 1 - x : x;
            const int v = flips & FR_FLIP_Y ? side - 1 - y : y;
            const int16_t *row = fr_row(batch->plane, probe->y + (probe->transposed ? u : v));
            block[y * side + x] =
                (int16_t)(row[probe->x + (probe->transposed ? v : u)] >> FR_SEARCH_SHIFT);
        }
    }
    remove_mean(block, 2 * search->log_side);
}

static void load_domain(const fr_batch *batch, int column, int row, int16_t *block)
{
    const fr_search *search = batch->search;
    const int left = column * search->step, top = row * search->step;
    int16_t *sample = block;
    for (int y = 0; y < 2 << search->log_side; y += 2) {
        const int16_t *upper = fr_row(batch->plane, top + y) + left;
        const int16_t *lower = upper + batch->plane->stride;
        for (int x = 0; x < 2 << search->log_side; x += 2)
            *sample++ = (int16_t)((upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) >>
                                  (FR_SEARCH_SHIFT + 2));
    }
    remove_mean(block, 2 * search->log_side);
}

/* The least-squares fit of one domain to one range, over the flips that the search allows. */
static fr_match fit(const fr_search *search, const int16_t *range, const int16_t *domain,
                    int32_t energy)
{
    const int area = 1 << 2 * search->log_side, flip_count = search->flips ? FLIPS : 1;
    fr_match match = {0};
    int32_t strongest = 0;
    for (int flips = 0; flips < flip_count; flips++, range += area) {
        const int32_t correlation = inner_product(range, domain, area);
        if (abs(correlation) > abs(strongest)) {
            strongest = correlation;
            match.flips = flips;
        }
    }
    match.level = fr_best_level(strongest, energy);
    match.gain = fr_gain(strongest, energy, match.level);
    return match;
}

/* Sets the domain at (column, row) against each probe's best so far. */
static void try_domain(const fr_batch *batch, workspace *space, int column, int row)
{
    const int area = 1 << 2 * batch->search->log_side;
    load_domain(batch, column, row, space->domain);
    const int32_t energy = inner_product(space->domain, space->domain, area);
    for (int i = 0; i < batch->count; i++) {
        const int16_t *range = space->ranges + (ptrdiff_t)i * FLIPS * area;
        fr_match match = fit(batch->search, range, space->domain, energy);
        if (match.gain <= batch->matches[i].gain || match.gain <= batch->probes[i].floor)
            continue;
        match.column = column;
        match.row = row;
        batch->matches[i] = match;
    }
}

void fr_reference_search(const fr_batch *batch)
{
    workspace *space = batch->scratch;
    const int log_area = 2 * batch->search->log_side;
    for (int i = 0; i < FLIPS * batch->count; i++)
        load_range(batch, &batch->probes[i / FLIPS], i % FLIPS, space->ranges + (i << log_area));
    for (int row = 0; row < batch->search->rows; row++)
        for (int column = 0; column < batch->search->columns; column++)
            try_domain(batch, space, column, row);
}
