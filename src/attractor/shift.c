#include "attractor/shift.h"

#include <math.h>
#include <stdlib.h>

#define DAMPING 0.5 /* squared pixels: from the middle of one to its corner */

enum {
    ROOM = 32768,       /* for pieces; half of it is enough for any orbit of a usual system */
    MOST_DEAD_ENDS = 32 /* for one point: where copies overlap much, there is no end of choices */
};

/* A piece that holds the point, and whose children have yet to be tried. */
typedef struct fr_choice {
    int piece;
    double score; /* the lowest is tried first */
} fr_choice;

static void set_piece(fr_piece *piece, const fr_affine *map, int parent, double resolution)
{
    const double xx = fr_dot(map->rows[0], map->rows[0]), xy = fr_dot(map->rows[0], map->rows[1]);
    const double yy = fr_dot(map->rows[1], map->rows[1]);
    const double size = sqrt(0.5 * (xx + yy) + sqrt(0.25 * (xx - yy) * (xx - yy) + xy * xy));
    /* More for a long piece, or a thin one would taper too soon and strokes would have gaps. */
    const double damping = DAMPING * resolution * fmin(fmax(size, resolution), 4 * resolution);
    const double scale = 1 / (fmax(xx * yy - xy * xy, 0) + damping * (xx + yy + damping));
    *piece = (fr_piece){
        .form = {(yy + damping) * scale, -xy * scale, (xx + damping) * scale},
        .size = size,
        .map = *map,
        .parent = parent,
    };
}

/* Returns NULL if there is no room for them. */
static const fr_piece *children(fr_shift *shift, int index)
{
    fr_piece *parent = &shift->pieces[index];
    if (parent->first_child == 0) {
        if (shift->piece_count + shift->map_count > shift->capacity)
            return NULL;
        parent->first_child = shift->piece_count;
        for (int i = 0; i < shift->map_count; i++) {
            const fr_affine map = fr_compose(&parent->map, &shift->maps[i]);
            set_piece(&shift->pieces[shift->piece_count++], &map, index, shift->resolution);
        }
    }
    return &shift->pieces[parent->first_child];
}

/* Whether the point's orbit along the piece's maps ends inside the ball. */
static bool holds(const fr_piece *piece, fr_vector point)
{
    const double x = point.x - piece->map.offset.x, y = point.y - piece->map.offset.y;
    return (piece->form[0] * x + 2 * piece->form[1] * y) * x + piece->form[2] * y * y <= 1;
}

/* Where the inverse maps of the piece take the point. */
static fr_vector pull_back(const fr_piece *piece, fr_vector point)
{
    const double x = point.x - piece->map.offset.x, y = point.y - piece->map.offset.y;
    return fr_sum(fr_scaled(piece->map.rows[0], piece->form[0] * x + piece->form[1] * y),
                  fr_scaled(piece->map.rows[1], piece->form[1] * x + piece->form[2] * y));
}

/* "Two steps ahead": after this step and the best next one, how far the orbit is from `origin`. */
static double look_ahead(fr_shift *shift, int step, fr_vector point, fr_vector origin)
{
    const fr_piece *next = children(shift, step);
    double nearest = INFINITY;
    for (int i = 0; next && i < shift->map_count; i++) {
        if (!holds(&next[i], point))
            continue;
        const double distance = fr_squared_distance(pull_back(&next[i], point), origin);
        nearest = distance < nearest ? distance : nearest;
    }
    return nearest;
}

/* Puts the best last. In space that is the nearest, which hides the others. */
static void rank(fr_shift *shift, int parent, fr_vector point, fr_choice *choices, int count)
{
    const fr_vector origin = pull_back(&shift->pieces[parent], point);
    for (int i = 0; i < count; i++) {
        fr_choice choice = choices[i];
        choice.score = shift->dimensions == 3 ? -shift->pieces[choice.piece].map.offset.z
                                              : look_ahead(shift, choice.piece, point, origin);
        int place = i;
        for (; place > 0 && choices[place - 1].score < choice.score; place--)
            choices[place] = choices[place - 1];
        choices[place] = choice;
    }
}

/* Lists the steps that keep the orbit in the ball and returns their number, unless the orbit turns
 * out not to escape. */
static int try_steps(fr_shift *shift, const fr_piece *steps, fr_vector point, fr_choice *choices,
                     fr_orbit *orbit)
{
    int count = 0;
    for (const fr_piece *step = steps; step != steps + shift->map_count; step++) {
        if (!holds(step, point))
            continue;
        if (step->size <= shift->resolution) {
            *orbit = (fr_orbit){.escaped = false, .last = step};
            return 0;
        }
        if (step->size < orbit->last->size)
            orbit->last = step;
        choices[count++].piece = (int)(step - shift->pieces);
    }
    if (count > 1)
        rank(shift, steps->parent, point, choices, count);
    return count;
}

fr_orbit fr_shift_follow(fr_shift *shift, double x, double y)
{
    if (shift->piece_count > shift->capacity / 2)
        fr_shift_forget(shift);
    const fr_vector point = {x, y, 0};
    fr_orbit orbit = {.escaped = true, .last = shift->pieces};
    shift->choices[0].piece = 0;
    int open = holds(shift->pieces, point);
    for (int dead_ends = 0; open > 0 && orbit.escaped && dead_ends < MOST_DEAD_ENDS;) {
        const fr_piece *steps = children(shift, shift->choices[--open].piece);
        if (!steps)
            return (fr_orbit){.escaped = true, .in_doubt = true, .last = orbit.last};
        const int count = try_steps(shift, steps, point, &shift->choices[open], &orbit);
        open += count;
        dead_ends += count == 0;
    }
    orbit.in_doubt = orbit.escaped && open > 0;
    return orbit;
}

void fr_shift_forget(fr_shift *shift)
{
    shift->piece_count = 1;
    shift->pieces->first_child = 0;
}

fractile_status fr_shift_create(fractile_context *context, const fr_system *system,
                                fr_vector centre, double radius, double resolution, fr_shift *shift)
{
    *shift = (fr_shift){.dimensions = system->dimensions,
                        .map_count = system->count,
                        .resolution = resolution,
                        .capacity = ROOM + 64 * system->count};
    shift->maps = calloc((size_t)system->count, sizeof *shift->maps);
    shift->pieces = calloc((size_t)shift->capacity, sizeof *shift->pieces);
    shift->choices = calloc((size_t)shift->capacity, sizeof *shift->choices);
    if (!shift->maps || !shift->pieces || !shift->choices)
        return fr_out_of_memory(context);

    for (int i = 0; i < system->count; i++) {
        const fr_vector moved = fr_difference(fr_apply(&system->maps[i], centre), centre);
        shift->maps[i] = system->maps[i];
        shift->maps[i].offset = fr_scaled(moved, 1 / radius);
    }
    const fr_affine ball = {.rows = {{radius, 0, 0}, {0, radius, 0}, {0, 0, radius}},
                            .offset = centre};
    set_piece(shift->pieces, &ball, 0, resolution);
    fr_shift_forget(shift);
    return FRACTILE_OK;
}

void fr_shift_free(fr_shift *shift)
{
    free(shift->maps);
    free(shift->pieces);
    free(shift->choices);
    *shift = (fr_shift){0};
}
