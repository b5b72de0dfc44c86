/* Coordinate descent over the maps: each in turn is guessed anew, for what the others leave bare,
 * and replaced if that lowers the collage's cost. */
#include "attractor/shape/search.h"

#include <stdlib.h>

#include "attractor/shape/guess.h"

enum { GUESSES = 200, GUESSES_PER_MAP = 40, SEARCH_TARGETS = 1024, SEARCH_SOURCES = 128 };
enum { STEPS = 7, ROUNDS_BETWEEN_ADJUSTING = 4, POLISHING_ROUNDS = 4 };

#define TOLERANCE 0.007F        /* in sides of the shape, and at least a cell */
#define LOOSENING 4             /* times the tolerance, to draw a map in from afar */
#define POLISHING_STRETCH 0.05F /* beyond the style's */

/* Attempts take these in turn. A map near the identity covers any shape fairly well but gives a
 * poor attractor, so the style that allows the most stretch charges the most for spilling. */
static const struct style {
    float strictness, max_stretch;
} styles[] = {{4, 0.75F}, {2, 0.65F}, {8, 0.9F}, {2, 0.8F}};

typedef struct search {
    fr_shape_maps *found;
    fr_alignment task;
    float gaps[FRACTILE_SHAPE_MAX_MAPS][FR_SHAPE_SAMPLES]; /* from each target to each copy */
    float rival_gaps[FR_SHAPE_SAMPLES];
} search;

static void set_map(search *state, int index, fr_xy_map map)
{
    const fr_alignment *task = &state->task;
    state->found->maps[index] = map;
    fr_gaps_to_copy(task->shape, map, task->targets, task->target_count, state->gaps[index]);
}

static void use_samples(search *state, int targets, int sources)
{
    state->task.target_count = fr_min(targets, state->task.shape->sample_count);
    state->task.source_count = fr_min(sources, state->task.shape->sample_count);
    for (int i = 0; i < state->found->count; i++)
        set_map(state, i, state->found->maps[i]);
}

/* Sets the rivals' gaps: from each target to the nearest copy but that of map `index`. */
static void find_rivals(search *state, int index)
{
    float *rivals = state->rival_gaps;
    for (int i = 0; i < state->task.target_count; i++)
        rivals[i] = INFINITY;
    for (int other = 0; other < state->found->count; other++)
        for (int i = 0; i < state->task.target_count && other != index; i++)
            rivals[i] = state->gaps[other][i] < rivals[i] ? state->gaps[other][i] : rivals[i];
}

static void keep_if_better(search *state, int index, fr_xy_map map)
{
    if (fr_alignment_cost(&state->task, map) <
        fr_alignment_cost(&state->task, state->found->maps[index]))
        set_map(state, index, map);
}

static void guess_again(search *state, int index, uint64_t *random)
{
    find_rivals(state, index);
    fr_alignment loose = state->task;
    loose.tolerance *= LOOSENING;
    loose.strictness = 1;
    const fr_xy_map map = fr_align(&loose, fr_guess_map(&state->task, random), STEPS);
    keep_if_better(state, index, fr_align(&state->task, map, STEPS));
}

static void adjust_all(search *state)
{
    for (int i = 0; i < state->found->count; i++) {
        find_rivals(state, i);
        keep_if_better(state, i, fr_align(&state->task, state->found->maps[i], STEPS));
    }
}

/* Wide gaps count now, and spilling as much as leaving bare, as in the Hausdorff distance. */
static void polish(search *state)
{
    use_samples(state, FR_SHAPE_SAMPLES, FR_SHAPE_SAMPLES);
    state->task.tolerance *= LOOSENING;
    state->task.strictness = 1;
    state->task.max_stretch += POLISHING_STRETCH;
    for (int round = 0; round < POLISHING_ROUNDS; round++)
        adjust_all(state);
}

bool fr_search_collage(const fr_shape *shape, int attempt, uint64_t seed, fr_shape_maps *found)
{
    const struct style style = styles[(size_t)attempt % FR_COUNT_OF(styles)];
    search *state = malloc(sizeof *state);
    if (!state)
        return false;
    *found = (fr_shape_maps){.count = found->count};
    state->found = found;
    state->task = (fr_alignment){.shape = shape,
                                 .targets = shape->samples,
                                 .rival_gaps = state->rival_gaps,
                                 .target_share = 1,
                                 .tolerance = fmaxf(TOLERANCE * (float)shape->side, 1),
                                 .strictness = style.strictness,
                                 .max_stretch = style.max_stretch};
    use_samples(state, SEARCH_TARGETS, SEARCH_SOURCES);
    for (int i = 0; i < GUESSES + GUESSES_PER_MAP * found->count; i++) {
        guess_again(state, i % found->count, &seed);
        if (i % (ROUNDS_BETWEEN_ADJUSTING * found->count) == 0)
            adjust_all(state);
    }
    polish(state);
    free(state);
    return true;
}
