/* If a patch is an affine copy of the shape, their means and covariances give the map but for a
 * turn and a mirroring. So those alone are searched. */
#include "attractor/shape/guess.h"

#include "attractor/affine.h"

enum { FEWEST_POINTS = 4, PATCH_POINTS = 48, TURNS = 20, FINALISTS = 3, STEPS = 10 };

/* In sides of the shape. */
#define PATCH_TOLERANCE 0.05F
#define LEAST_RADIUS 0.1F
#define RADIUS_RANGE 0.55F

#define BARE_GAP 1.5F         /* in cells */
#define ANYWHERE_CHANCE 0.15F /* that a patch may lie where other copies already do */
#define CELL_VARIANCE (1 / 12.0F)

typedef struct patch {
    fr_xy points[FR_SHAPE_SAMPLES];
    int count;
} patch;

typedef struct guess {
    fr_xy_map map;
    float cost;
} guess;

static float uniform(uint64_t *random)
{
    return (float)(fr_random(random) >> 40) / (1 << 24);
}

static fr_matrix rotation(float turns)
{
    const float angle = 2 * (float)FR_PI * turns;
    return (fr_matrix){cosf(angle), -sinf(angle), sinf(angle), cosf(angle)};
}

/* The map that takes a round cloud of unit variance to one with the points' mean and covariance. */
static fr_xy_map frame_of(const fr_xy *points, int count)
{
    const float share = 1 / (float)count;
    fr_xy mean = {0, 0};
    for (int i = 0; i < count; i++)
        mean = (fr_xy){mean.x + share * points[i].x, mean.y + share * points[i].y};
    float xx = CELL_VARIANCE, xy = 0, yy = CELL_VARIANCE;
    for (int i = 0; i < count; i++) {
        const fr_xy p = fr_xy_minus(points[i], mean);
        xx += share * p.x * p.x;
        xy += share * p.x * p.y;
        yy += share * p.y * p.y;
    }
    const float remainder = fmaxf(yy - xy * xy / xx, CELL_VARIANCE);
    return (fr_xy_map){{sqrtf(xx), 0, xy / sqrtf(xx), sqrtf(remainder)}, mean};
}

static void take_targets(const fr_alignment *task, float least_gap, patch *taken)
{
    taken->count = 0;
    for (int i = 0; i < task->target_count; i++)
        if (task->rival_gaps[i] >= least_gap)
            taken->points[taken->count++] = task->targets[i];
}

/* Keeps the points in a random ellipse round one of them, unless too few would be left. */
static void cut_patch(const fr_alignment *task, uint64_t *random, patch *cut)
{
    if (cut->count < FEWEST_POINTS)
        return;
    const fr_xy centre = cut->points[fr_random(random) % (uint64_t)cut->count];
    const float radius = (float)task->shape->side * (LEAST_RADIUS + RADIUS_RANGE * uniform(random));
    const float aspect = 1 + uniform(random);
    const fr_matrix squeeze =
        fr_matrix_product((fr_matrix){aspect, 0, 0, 1}, rotation(uniform(random)));
    int kept = 0;
    for (int i = 0; i < cut->count; i++) {
        const fr_xy point = cut->points[i];
        const fr_xy seen = fr_matrix_apply(squeeze, fr_xy_minus(point, centre));
        if (seen.x * seen.x + seen.y * seen.y < radius * radius) {
            cut->points[i] = cut->points[kept];
            cut->points[kept++] = point;
        }
    }
    if (kept >= FEWEST_POINTS)
        cut->count = kept;
}

static void choose_patch(const fr_alignment *task, uint64_t *random, patch *chosen)
{
    take_targets(task, uniform(random) < ANYWHERE_CHANCE ? 0 : BARE_GAP, chosen);
    if (chosen->count < FEWEST_POINTS)
        take_targets(task, 0, chosen);
    cut_patch(task, random, chosen);
}

/* Keeps the cheapest guesses, in order. */
static void rank(guess *finalists, guess entrant)
{
    for (int i = 0; i < FINALISTS; i++) {
        if (entrant.cost < finalists[i].cost) {
            const guess displaced = finalists[i];
            finalists[i] = entrant;
            entrant = displaced;
        }
    }
}

static void try_turns(const fr_alignment *task, fr_xy_map from, fr_xy_map to, float first_turn,
                      guess *finalists)
{
    const fr_matrix to_round = fr_matrix_inverse(from.matrix);
    for (int i = 0; i < 2 * TURNS; i++) {
        const fr_matrix mirror = {i < TURNS ? 1 : -1, 0, 0, 1};
        const fr_matrix turn = fr_matrix_product(rotation(first_turn + (float)i / TURNS), mirror);
        const fr_matrix matrix = fr_matrix_product(to.matrix, fr_matrix_product(turn, to_round));
        const fr_xy_map map =
            fr_xy_map_through(fr_matrix_limited(matrix, task->max_stretch), from.offset, to.offset);
        rank(finalists, (guess){map, fr_alignment_cost(task, map)});
    }
}

fr_xy_map fr_guess_map(const fr_alignment *task, uint64_t *random)
{
    patch chosen;
    choose_patch(task, random, &chosen);
    const fr_alignment on_patch = {
        .shape = task->shape,
        .source_count = fr_min(task->source_count, PATCH_POINTS),
        .targets = chosen.points,
        .target_count = fr_min(chosen.count, PATCH_POINTS),
        .target_share = (float)chosen.count / (float)task->target_count,
        .tolerance = PATCH_TOLERANCE * (float)task->shape->side,
        .strictness = 1,
        .max_stretch = task->max_stretch,
    };
    guess finalists[FINALISTS];
    for (int i = 0; i < FINALISTS; i++)
        finalists[i] = (guess){.cost = INFINITY};
    /* The shape's frame comes from as many samples as the patch has, so that both are as sparse. */
    try_turns(&on_patch, frame_of(task->shape->samples, chosen.count),
              frame_of(chosen.points, chosen.count), uniform(random), finalists);

    guess best = {.cost = INFINITY};
    for (int i = 0; i < FINALISTS; i++) {
        const fr_xy_map map = fr_align(&on_patch, finalists[i].map, STEPS);
        const float cost = fr_alignment_cost(&on_patch, map);
        if (cost < best.cost)
            best = (guess){map, cost};
    }
    return best.map;
}
