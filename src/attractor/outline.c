#include "attractor/outline.h"

#include <math.h>
#include <string.h>

#include "attractor/walk.h"

enum { PLANE_DIRECTIONS = 64, SPACE_DIRECTIONS = 192 };

/* The farthest point yet found in each direction. */
typedef struct hull {
    int count;
    fr_vector directions[SPACE_DIRECTIONS], points[SPACE_DIRECTIONS];
    double reaches[SPACE_DIRECTIONS];
} hull;

/* Evenly round the circle; or the axes and a Fibonacci spiral over the sphere. */
static fr_vector direction(int index, int dimensions)
{
    enum { AXES = 6 };
    if (dimensions == 2) {
        const double angle = 2 * FR_PI * index / PLANE_DIRECTIONS;
        return (fr_vector){cos(angle), sin(angle), 0};
    }
    if (index < AXES)
        return fr_scaled(FR_IDENTITY.rows[index / 2], index % 2 ? -1 : 1);
    const double z = (2.0 * (index - AXES) + 1) / (SPACE_DIRECTIONS - AXES) - 1;
    const double angle = FR_PI * (3 - sqrt(5)) * index, across = sqrt(1 - z * z);
    return (fr_vector){across * cos(angle), across * sin(angle), z};
}

/* Returns whether the hull grew. */
static bool offer(hull *grown, fr_vector point)
{
    bool taken = false;
    for (int i = 0; i < grown->count; i++) {
        const double reach = fr_dot(grown->directions[i], point);
        if (reach > grown->reaches[i]) {
            grown->reaches[i] = reach;
            grown->points[i] = point;
            taken = true;
        }
    }
    return taken;
}

static void copy_points(const hull *grown, fr_outline *outline)
{
    outline->count = grown->count;
    memcpy(outline->points, grown->points, (size_t)grown->count * sizeof(fr_vector));
}

/* The hull of the attractor is the hull of the images of that hull. It is grown from the fixed
 * points, which lie in the attractor, and so does every point that comes of them. */
static void grow_hull(const fr_system *system, fr_outline *outline)
{
    hull grown = {.count = system->dimensions == 2 ? PLANE_DIRECTIONS : SPACE_DIRECTIONS};
    for (int i = 0; i < grown.count; i++) {
        grown.directions[i] = direction(i, system->dimensions);
        grown.reaches[i] = -INFINITY;
    }
    for (int map = 0; map < system->count; map++)
        (void)offer(&grown, fr_fixed_point(&system->maps[map]));

    const double most_rounds = 2e8 / ((double)system->count * grown.count * grown.count) + 2;
    int rounds = (int)fmin(fr_steps_to_shrink(system, 1e5), most_rounds);
    for (bool growing = true; growing && rounds > 0; rounds--) {
        copy_points(&grown, outline);
        growing = false;
        for (int map = 0; map < system->count; map++)
            for (int i = 0; i < outline->count; i++)
                growing |= offer(&grown, fr_apply(&system->maps[map], outline->points[i]));
    }
    copy_points(&grown, outline);
}

static void sample_measure(const fr_system *system, fr_outline *outline)
{
    fr_dice dice;
    fr_dice_prepare(&dice, system);
    fr_walk walk = fr_walk_start(&dice, 0);
    for (outline->count = 0; outline->count < FR_OUTLINE_CAPACITY; outline->count++) {
        fr_walk_step(&walk, &dice);
        outline->points[outline->count] = walk.point;
    }
}

void fr_find_outline(const fr_system *system, fr_outline *outline)
{
    if (system->bounded)
        grow_hull(system, outline);
    else
        sample_measure(system, outline);
}
