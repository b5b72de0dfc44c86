/* Points and affine maps in space. The plane is z = 0. */
#ifndef FR_ATTRACTOR_AFFINE_H
#define FR_ATTRACTOR_AFFINE_H

typedef struct fr_vector {
    double x, y, z;
} fr_vector;

typedef struct fr_affine {
    fr_vector rows[3];
    fr_vector offset;
} fr_affine;

#define FR_PI 3.14159265358979323846
#define FR_IDENTITY ((fr_affine){.rows = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

static inline fr_vector fr_sum(fr_vector a, fr_vector b)
{
    return (fr_vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline fr_vector fr_difference(fr_vector a, fr_vector b)
{
    return (fr_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline fr_vector fr_scaled(fr_vector a, double factor)
{
    return (fr_vector){a.x * factor, a.y * factor, a.z * factor};
}

static inline double fr_dot(fr_vector a, fr_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double fr_squared_distance(fr_vector a, fr_vector b)
{
    return fr_dot(fr_difference(a, b), fr_difference(a, b));
}

static inline fr_vector fr_apply(const fr_affine *map, fr_vector point)
{
    const fr_vector turned = {fr_dot(map->rows[0], point), fr_dot(map->rows[1], point),
                              fr_dot(map->rows[2], point)};
    return fr_sum(turned, map->offset);
}

/* The row vector times the map's matrix. */
static inline fr_vector fr_row_times(fr_vector row, const fr_affine *map)
{
    return fr_sum(fr_sum(fr_scaled(map->rows[0], row.x), fr_scaled(map->rows[1], row.y)),
                  fr_scaled(map->rows[2], row.z));
}

/* `outer` after `inner`. */
static inline fr_affine fr_compose(const fr_affine *outer, const fr_affine *inner)
{
    return (fr_affine){.rows = {fr_row_times(outer->rows[0], inner),
                                fr_row_times(outer->rows[1], inner),
                                fr_row_times(outer->rows[2], inner)},
                       .offset = fr_apply(outer, inner->offset)};
}

double fr_determinant(const fr_affine *map);

/* Not finite if the map is singular. */
fr_affine fr_inverse(const fr_affine *map);

/* Not finite unless there is exactly one. */
fr_vector fr_fixed_point(const fr_affine *map);

/* The most that the map stretches a distance: its largest singular value. */
double fr_stretch(const fr_affine *map);

/* What it stretches by at each step when repeated for long: its spectral radius. */
double fr_growth(const fr_affine *map);

#endif
