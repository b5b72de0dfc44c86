#include "attractor/shape/field.h"

#include <stdlib.h>

#include "core/bytes.h"

static const fr_xy far_away = {1e9F, 1e9F};

bool fr_xy_set_add(fr_xy_set *set, fr_xy point)
{
    fr_xy *points = fr_grow(set->points, &set->capacity, set->count + 1, sizeof point);
    if (!points)
        return false;
    set->points = points;
    points[set->count++] = point;
    return true;
}

static void offer(fr_xy *nearest, fr_xy centre, fr_xy point)
{
    if (fr_xy_squared_distance(point, centre) < fr_xy_squared_distance(*nearest, centre))
        *nearest = point;
}

/* Half of Danielsson's distance transform: each row takes what is better from the row before it,
 * and passes it along both ways. `step` is 1 to go up, or -1. */
static void sweep(const fr_field *field, int step)
{
    const int reach = field->reach, stride = 2 * reach + 1;
    for (int y = -step * reach; abs(y) <= reach; y += step) {
        fr_xy *row = &field->nearest[fr_cell_at(reach, (fr_xy){0, y})];
        for (int x = -reach; x <= reach && y != -step * reach; x++)
            offer(&row[x], (fr_xy){x, y}, row[x - step * stride]);
        for (int x = 1 - reach; x <= reach; x++)
            offer(&row[x], (fr_xy){x, y}, row[x - 1]);
        for (int x = reach - 1; x >= -reach; x--)
            offer(&row[x], (fr_xy){x, y}, row[x + 1]);
    }
}

bool fr_field_create(const fr_xy_set *set, int reach, fr_field *field)
{
    *field = (fr_field){reach, malloc(fr_cell_count(reach) * sizeof *field->nearest)};
    if (!field->nearest)
        return false;
    for (size_t i = 0; i < fr_cell_count(reach); i++)
        field->nearest[i] = far_away;
    for (size_t i = 0; i < set->count; i++) {
        const fr_xy point = set->points[i], centre = {rintf(point.x), rintf(point.y)};
        offer(&field->nearest[fr_cell_at(reach, point)], centre, point);
    }
    sweep(field, 1);
    sweep(field, -1);
    return true;
}
