#include "attractor/shape/align.h"

#define CELL_RADIUS 0.5F /* a point this near to a cell's centre is on the shape */
#define INVERSE_DAMPING 1e-4F
#define STEP_DAMPING 0.01F
#define LEAST_SHARE 0.05F /* added to a copy's area, so that a flat one pays for spilling too */
/* A gap shows only the part of an error that lies across the shape's edge: half, on average. */
#define OVERSHOOT 1.8F
#define MOMENTUM 0.8F
#define LEAST_WEIGHT 1e-20F

/* Weighted sums for the least-squares affine map from points p to the moves m that they ask for. */
typedef struct pulls {
    float weight;
    fr_xy p, m;
    fr_matrix pp, mp;
} pulls;

static float gap_between(fr_xy p, fr_xy q)
{
    const float gap = sqrtf(fr_xy_squared_distance(p, q)) - CELL_RADIUS;
    return (gap + fabsf(gap)) / 2;
}

/* Geman and McClure's loss. It levels off, so a map ignores what belongs to another. */
static float loss(float gap, float tolerance)
{
    return gap * gap / (gap * gap + tolerance * tolerance);
}

/* Damped, so that a map that flattens the shape to a line has one too. */
static fr_xy_map inverse_of(fr_xy_map map)
{
    const fr_matrix m = map.matrix, transpose = {m.a, m.c, m.b, m.d};
    const fr_matrix gram =
        fr_matrix_plus_diagonal(fr_matrix_product(transpose, m), INVERSE_DAMPING);
    return fr_xy_map_through(fr_matrix_product(fr_matrix_inverse(gram), transpose), map.offset,
                             (fr_xy){0, 0});
}

/* The point of the shape whose copy is nearest to the target, or nearly so if the map shears. */
static fr_xy source_of(const fr_shape *shape, fr_xy_map inverse, fr_xy target)
{
    return fr_nearest(&shape->field, fr_xy_apply(inverse, target));
}

void fr_gaps_to_copy(const fr_shape *shape, fr_xy_map map, const fr_xy *points, int count,
                     float *gaps)
{
    const fr_xy_map inverse = inverse_of(map);
    for (int i = 0; i < count; i++)
        gaps[i] = gap_between(points[i], fr_xy_apply(map, source_of(shape, inverse, points[i])));
}

static float weight_of_target(const fr_alignment *task)
{
    return task->target_share / (float)task->target_count;
}

static float weight_of_source(const fr_alignment *task, fr_xy_map map)
{
    const float share = LEAST_SHARE + fabsf(fr_matrix_determinant(map.matrix));
    return task->strictness * share / (float)task->source_count;
}

float fr_alignment_cost(const fr_alignment *task, fr_xy_map map)
{
    float gaps[FR_SHAPE_SAMPLES], bare = 0, spilt = 0;
    fr_gaps_to_copy(task->shape, map, task->targets, task->target_count, gaps);
    for (int i = 0; i < task->target_count; i++) {
        const float rival = task->rival_gaps ? task->rival_gaps[i] : INFINITY;
        bare += loss(gaps[i] < rival ? gaps[i] : rival, task->tolerance);
    }
    for (int i = 0; i < task->source_count; i++) {
        const fr_xy copy = fr_xy_apply(map, task->shape->samples[i]);
        spilt += loss(gap_between(copy, fr_nearest(&task->shape->field, copy)), task->tolerance);
    }
    return bare * weight_of_target(task) + spilt * weight_of_source(task, map);
}

/* The copy of `p` is at `from`, and should be at `to`. The weights are those under which least
 * squares lower the loss. */
static inline void add_pull(pulls *sums, fr_xy p, fr_xy from, fr_xy to, float weight,
                            float tolerance)
{
    const float gap = gap_between(from, to), trust = 1 - loss(gap, tolerance);
    const float w = gap > 0 ? weight * trust * trust : 0, way = gap / (gap + CELL_RADIUS);
    const fr_xy m = {w * way * (to.x - from.x), w * way * (to.y - from.y)};
    sums->weight += w;
    sums->p = (fr_xy){sums->p.x + w * p.x, sums->p.y + w * p.y};
    sums->m = (fr_xy){sums->m.x + m.x, sums->m.y + m.y};
    sums->pp = (fr_matrix){sums->pp.a + w * p.x * p.x, sums->pp.b + w * p.x * p.y, 0,
                           sums->pp.d + w * p.y * p.y};
    sums->mp = (fr_matrix){sums->mp.a + m.x * p.x, sums->mp.b + m.x * p.y, sums->mp.c + m.y * p.x,
                           sums->mp.d + m.y * p.y};
}

static pulls gather_pulls(const fr_alignment *task, fr_xy_map map)
{
    const fr_shape *shape = task->shape;
    const fr_xy_map inverse = inverse_of(map);
    const float target_weight = weight_of_target(task), source_weight = weight_of_source(task, map);
    pulls sums = {0};
    for (int i = 0; i < task->target_count; i++) {
        const fr_xy target = task->targets[i], source = source_of(shape, inverse, target);
        const fr_xy copy = fr_xy_apply(map, source);
        if (!task->rival_gaps || gap_between(copy, target) < task->rival_gaps[i])
            add_pull(&sums, source, copy, target, target_weight, task->tolerance);
    }
    for (int i = 0; i < task->source_count; i++) {
        const fr_xy source = shape->samples[i], copy = fr_xy_apply(map, source);
        add_pull(&sums, source, copy, fr_nearest(&shape->field, copy), source_weight,
                 task->tolerance);
    }
    sums.pp.c = sums.pp.b;
    return sums;
}

static fr_matrix covariance(fr_matrix sums, float weight, fr_xy mean_u, fr_xy mean_v)
{
    const fr_matrix mean = fr_matrix_scaled(sums, 1 / weight);
    return (fr_matrix){mean.a - mean_u.x * mean_v.x, mean.b - mean_u.x * mean_v.y,
                       mean.c - mean_u.y * mean_v.x, mean.d - mean_u.y * mean_v.y};
}

/* Damped, since the points that pull may lie on one line. */
static fr_xy_map follow_pulls(const fr_alignment *task, fr_xy_map map, const pulls *sums)
{
    const float weight = sums->weight, radius = (float)task->shape->side / 2;
    const fr_xy p = {sums->p.x / weight, sums->p.y / weight};
    const fr_xy m = {sums->m.x / weight, sums->m.y / weight};
    const fr_matrix spread =
        fr_matrix_plus_diagonal(covariance(sums->pp, weight, p, p), STEP_DAMPING * radius * radius);
    const fr_matrix change = fr_matrix_scaled(
        fr_matrix_product(covariance(sums->mp, weight, m, p), fr_matrix_inverse(spread)),
        OVERSHOOT);

    const fr_matrix matrix =
        fr_matrix_limited(fr_matrix_sum(map.matrix, change), task->max_stretch);
    const fr_xy copy = fr_xy_apply(map, p);
    return fr_xy_map_through(matrix, p,
                             (fr_xy){copy.x + OVERSHOOT * m.x, copy.y + OVERSHOOT * m.y});
}

/* Nesterov's momentum: extrapolates the step from `previous` to `map`. */
static fr_xy_map coast(fr_xy_map previous, fr_xy_map map)
{
    const fr_xy step = fr_xy_minus(map.offset, previous.offset);
    return (fr_xy_map){fr_matrix_sum(fr_matrix_scaled(map.matrix, 1 + MOMENTUM),
                                     fr_matrix_scaled(previous.matrix, -MOMENTUM)),
                       {map.offset.x + MOMENTUM * step.x, map.offset.y + MOMENTUM * step.y}};
}

fr_xy_map fr_align(const fr_alignment *task, fr_xy_map map, int steps)
{
    fr_xy_map previous = map;
    for (int step = 0; step < steps; step++) {
        const fr_xy_map ahead = coast(previous, map);
        const pulls sums = gather_pulls(task, ahead);
        if (sums.weight < LEAST_WEIGHT)
            break;
        previous = map;
        map = follow_pulls(task, ahead, &sums);
    }
    return map;
}
