/* The set operator W(S) = w1(S) + ... + wN(S). A set is held as one point in each small cell that
 * it meets. The points are never rounded to the cells, so errors do not pile up over the steps. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "attractor/cells.h"
#include "attractor/methods.h"
#include "core/arithmetic.h"
#include "core/bytes.h"

enum { POINTS_PER_CHECK = 1 << 14 };

typedef struct set_point {
    float x, y, z, address;
} set_point;

typedef struct point_list {
    set_point *points;
    size_t count, capacity;
} point_list;

typedef struct iteration {
    fractile_context *context;
    const fr_scene *scene;
    fr_spot *spots;
    double grain;   /* the side of the square that a point paints, in pixels; a power of two */
    double density; /* cells to a pixel, along each axis */
    fr_cells cells;
    size_t cell_count, most_cells;
    point_list current, next;
    bool painting, keeping; /* what becomes of the points that are made */
    bool failed;
} iteration;

static bool overflows(const iteration *job)
{
    return job->cell_count > job->most_cells;
}

/* Of overlapping copies the nearest shows; in the plane, the last. */
static void paint_pixel(const iteration *job, int x, int y, set_point point, int quarters)
{
    if (x >= job->scene->width || y >= job->scene->height)
        return;
    fr_spot *spot = &job->spots[(size_t)y * (size_t)job->scene->width + (size_t)x];
    if (!spot->quarters || point.z > spot->depth ||
        (point.z == spot->depth && point.address > spot->address)) {
        spot->depth = point.z;
        spot->address = point.address;
    }
    spot->quarters |= (uint8_t)quarters;
}

static void paint(const iteration *job, set_point point)
{
    if (point.x < 0 || point.y < 0)
        return;
    if (job->grain < 1) {
        const int x = (int)(2 * point.x), y = (int)(2 * point.y);
        paint_pixel(job, x / 2, y / 2, point, 1 << (y % 2 * 2 + x % 2));
        return;
    }
    const int side = (int)job->grain, left = (int)point.x & -side, top = (int)point.y & -side;
    for (int y = top; y < top + side; y++)
        for (int x = left; x < left + side; x++)
            paint_pixel(job, x, y, point, FR_ALL_QUARTERS);
}

/* Adds a point to the next set, unless its cell has one. */
static void keep(iteration *job, set_point point)
{
    const double middle = 0.5 * FR_CELL_RANGE;
    const fr_vector cell = fr_scaled((fr_vector){point.x, point.y, point.z}, job->density);
    if (!fr_cells_add(&job->cells, (uint32_t)(cell.x + middle), (uint32_t)(cell.y + middle),
                      (uint32_t)(cell.z + middle)))
        return;
    point_list *list = &job->next;
    set_point *points = fr_grow(list->points, &list->capacity, list->count + 1, sizeof point);
    job->failed |= !points;
    if (!points)
        return;
    list->points = points;
    points[list->count++] = point;
    job->cell_count++;
}

static void add_point(iteration *job, fr_vector at, double address)
{
    const double farthest = 0.4 * FR_CELL_RANGE * job->grain;
    if (!(fr_dot(at, at) < farthest * farthest))
        return;
    const set_point point = {(float)at.x, (float)at.y, (float)at.z, (float)address};
    if (job->painting)
        paint(job, point);
    if (job->keeping)
        keep(job, point);
}

/* A set that is yet to shrink through so many steps needs fewer points. */
static void set_density(iteration *job, int steps_to_come)
{
    const fr_system *system = &job->scene->system;
    const double shrinking = system->overshoot * pow(system->rate, 0.8 * steps_to_come);
    job->density = fmin(1, 1.45 * shrinking) / job->grain;
}

static fractile_status check_health(const iteration *job, double done)
{
    if (job->failed || job->cells.failed)
        return fr_out_of_memory(job->context);
    return fr_progress(job->context, done);
}

/* Replaces the points that were added by their images. */
static fractile_status apply_operator(iteration *job, double done)
{
    const point_list sources = job->next;
    job->next = job->current;
    job->next.count = 0;
    job->current = sources;

    const fr_system *system = &job->scene->system;
    for (size_t first = 0; first < sources.count; first += POINTS_PER_CHECK) {
        const size_t end = first + fr_min_size(sources.count - first, POINTS_PER_CHECK);
        for (int map = 0; map < system->count && !overflows(job); map++) {
            for (size_t i = first; i < end; i++) {
                const set_point from = sources.points[i];
                add_point(job, fr_apply(&system->maps[map], (fr_vector){from.x, from.y, from.z}),
                          fr_address_under(map, system->count, from.address));
            }
        }
        FR_TRY(check_health(job, done));
    }
    return FRACTILE_OK;
}

static void forget_cells(iteration *job)
{
    fr_cells_clear(&job->cells);
    job->cell_count = 0;
}

/* From the fixed points the sets only grow, so each step need map only what the last one added,
 * and the limit is reached when that is nothing. */
static fractile_status draw_limit(iteration *job)
{
    const fr_system *system = &job->scene->system;
    const double expected = fr_steps_to_shrink(system, 4 * job->scene->radius + 2);
    job->painting = job->keeping = true;
    set_density(job, 1);
    for (int map = 0; map < system->count; map++)
        add_point(job, fr_fixed_point(&system->maps[map]),
                  fr_address_under(map, system->count, 0.5));
    for (int step = 0; job->next.count > 0 && !overflows(job); step++)
        FR_TRY(apply_operator(job, fmin(step / expected, 1)));
    return FRACTILE_OK;
}

/* The face of the box that is at `side` along the axis. */
static void add_face(iteration *job, int axis, int side)
{
    const fr_affine *box = &job->scene->box;
    fr_vector edges[2];
    int counts[2];
    for (int i = 0; i < 2; i++) {
        edges[i] = fr_difference(fr_apply(box, FR_IDENTITY.rows[(axis + 1 + i) % 3]), box->offset);
        counts[i] = 1 + (int)(1.5 * job->density * sqrt(fr_dot(edges[i], edges[i])));
    }
    const fr_vector corner = fr_apply(box, fr_scaled(FR_IDENTITY.rows[axis], side));
    for (int v = 0; v <= counts[1] && !overflows(job); v++) {
        const fr_vector start = fr_sum(corner, fr_scaled(edges[1], (double)v / counts[1]));
        for (int u = 0; u <= counts[0]; u++)
            add_point(job, fr_sum(start, fr_scaled(edges[0], (double)u / counts[0])), 0.5);
    }
}

static void begin_step(iteration *job, int steps_to_come)
{
    forget_cells(job);
    set_density(job, steps_to_come);
    job->painting = steps_to_come == 0;
    job->keeping = !job->painting;
}

/* In space only the surface of the box is mapped, since no more of it shows. */
static fractile_status draw_step(iteration *job, int steps)
{
    begin_step(job, steps);
    const int faces = job->scene->system.dimensions == 3 ? 6 : 1;
    for (int face = 0; face < faces; face++)
        add_face(job, 2 - face / 2, face % 2);
    for (int step = 1; step <= steps && !overflows(job); step++) {
        begin_step(job, steps - step);
        FR_TRY(apply_operator(job, (step - 1.0) / steps));
    }
    return FRACTILE_OK;
}

/* A solid in space has far more cells than the picture has pixels. It is drawn with larger ones. */
static fractile_status draw(iteration *job, int steps)
{
    const fr_scene *scene = job->scene;
    const size_t pixels = (size_t)scene->width * (size_t)scene->height;
    job->most_cells = 6 * pixels + ((size_t)1 << 20);
    job->grain = scene->system.dimensions == 2 ? 0.5 : 1;
    while (fr_max(scene->width, scene->height) / job->grain > 0.125 * FR_CELL_RANGE)
        job->grain *= 2;

    /* After so many steps, no pixel tells the set from its limit. */
    const bool is_limit = steps == FRACTILE_RENDER_LIMIT_SET ||
                          steps > fr_steps_to_shrink(&scene->system, 4 * scene->radius + 2);
    for (;;) {
        FR_TRY(is_limit ? draw_limit(job) : draw_step(job, steps));
        if (!overflows(job))
            return check_health(job, 1);
        memset(job->spots, 0, pixels * sizeof *job->spots);
        forget_cells(job);
        job->next.count = 0;
        job->grain *= 2;
    }
}

fractile_status fr_iterate_sets(fractile_context *context, const fr_scene *scene, int iterations,
                                fr_spot *spots)
{
    iteration job = {.context = context, .scene = scene, .spots = spots};
    const fractile_status status = draw(&job, iterations);
    fr_cells_free(&job.cells);
    free(job.current.points);
    free(job.next.points);
    return status;
}
