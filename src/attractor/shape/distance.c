#include "attractor/shape/distance.h"

#include <stdlib.h>

enum { FINENESS = 2 };

/* A set that takes at most one point in each square of a grid, FINENESS times finer than the
 * cells. */
typedef struct drawing {
    fr_xy_set set;
    int reach;
    bool *taken;
    bool failed;
} drawing;

static drawing begin_drawing(const fr_shape *shape)
{
    drawing begun = {.reach = FINENESS * shape->field.reach};
    begun.taken = calloc(fr_cell_count(begun.reach), sizeof *begun.taken);
    begun.failed = !begun.taken;
    return begun;
}

static void draw(drawing *drawn, fr_xy point)
{
    const int square = fr_cell_at(drawn->reach, (fr_xy){FINENESS * point.x, FINENESS * point.y});
    if (drawn->failed || drawn->taken[square])
        return;
    drawn->taken[square] = true;
    drawn->failed = !fr_xy_set_add(&drawn->set, point);
}

static void draw_copies(drawing *drawn, const fr_shape_maps *system, fr_xy point)
{
    for (int i = 0; i < system->count; i++)
        draw(drawn, fr_xy_apply(system->maps[i], point));
}

static int by_size(const void *first, const void *second)
{
    const float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

/* Raises each of the distances to its value from `set` to `other`, if that is larger. */
static bool measure_from(const fr_xy_set *set, const fr_field *other, fr_set_distance *distance)
{
    float *gaps = set->count > 0 ? calloc(set->count, sizeof *gaps) : NULL;
    if (!gaps)
        return false;
    double total = 0;
    for (size_t i = 0; i < set->count; i++) {
        gaps[i] = sqrtf(fr_xy_squared_distance(set->points[i], fr_nearest(other, set->points[i])));
        total += gaps[i];
    }
    qsort(gaps, set->count, sizeof *gaps, by_size);
    *distance = (fr_set_distance){fmaxf(distance->hausdorff, gaps[set->count - 1]),
                                  fmaxf(distance->percentile_95, gaps[set->count * 95 / 100]),
                                  fmaxf(distance->mean, (float)(total / (double)set->count))};
    free(gaps);
    return true;
}

static bool end_drawing(drawing *drawn, const fr_shape *shape, fr_set_distance *distance)
{
    *distance = (fr_set_distance){0};
    fr_field field = {0};
    const bool done = !drawn->failed && fr_field_create(&drawn->set, shape->field.reach, &field) &&
                      measure_from(&drawn->set, &shape->field, distance) &&
                      measure_from(&shape->cells, &field, distance);
    free(field.nearest);
    free(drawn->set.points);
    free(drawn->taken);
    return done;
}

bool fr_collage_distance(const fr_shape *shape, const fr_shape_maps *system,
                         fr_set_distance *distance)
{
    drawing drawn = begin_drawing(shape);
    for (size_t i = 0; i < shape->cells.count; i++)
        draw_copies(&drawn, system, shape->cells.points[i]);
    return end_drawing(&drawn, shape, distance);
}

static fr_xy fixed_point(fr_xy_map map)
{
    const fr_matrix rest = fr_matrix_plus_diagonal(fr_matrix_scaled(map.matrix, -1), 1);
    return fr_matrix_apply(fr_matrix_inverse(rest), map.offset);
}

/* The fixed points are on the attractor, and so is every copy of a point that is. */
bool fr_attractor_distance(const fr_shape *shape, const fr_shape_maps *system,
                           fr_set_distance *distance)
{
    drawing drawn = begin_drawing(shape);
    for (int i = 0; i < system->count; i++)
        draw(&drawn, fixed_point(system->maps[i]));
    for (size_t i = 0; i < drawn.set.count; i++)
        draw_copies(&drawn, system, drawn.set.points[i]);
    return end_drawing(&drawn, shape, distance);
}
