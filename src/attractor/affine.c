#include "attractor/affine.h"

#include <math.h>

static fr_vector cross(fr_vector a, fr_vector b)
{
    return (fr_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static fr_affine transposed(const fr_vector rows[3])
{
    return (fr_affine){.rows = {{rows[0].x, rows[1].x, rows[2].x},
                                {rows[0].y, rows[1].y, rows[2].y},
                                {rows[0].z, rows[1].z, rows[2].z}}};
}

static fr_affine scaled_matrix(const fr_affine *map, double factor)
{
    return (fr_affine){.rows = {fr_scaled(map->rows[0], factor), fr_scaled(map->rows[1], factor),
                                fr_scaled(map->rows[2], factor)}};
}

static void subtract_from_diagonal(fr_affine *map, double value)
{
    map->rows[0].x -= value;
    map->rows[1].y -= value;
    map->rows[2].z -= value;
}

static double frobenius_norm(const fr_affine *map)
{
    const fr_vector *rows = map->rows;
    return sqrt(fr_dot(rows[0], rows[0]) + fr_dot(rows[1], rows[1]) + fr_dot(rows[2], rows[2]));
}

double fr_determinant(const fr_affine *map)
{
    return fr_dot(map->rows[0], cross(map->rows[1], map->rows[2]));
}

fr_affine fr_inverse(const fr_affine *map)
{
    const fr_vector *rows = map->rows;
    const fr_vector cofactors[3] = {cross(rows[1], rows[2]), cross(rows[2], rows[0]),
                                    cross(rows[0], rows[1])};
    const fr_affine adjugate = transposed(cofactors);
    fr_affine inverse = scaled_matrix(&adjugate, 1 / fr_determinant(map));
    inverse.offset = fr_apply(&inverse, fr_scaled(map->offset, -1));
    return inverse;
}

fr_vector fr_fixed_point(const fr_affine *map)
{
    fr_affine displacement = *map;
    subtract_from_diagonal(&displacement, 1);
    return fr_inverse(&displacement).offset;
}

/* The largest eigenvalue of M times its transpose, by the trigonometric solution of the cubic. */
double fr_stretch(const fr_affine *map)
{
    const fr_affine transpose = transposed(map->rows);
    fr_affine gram = fr_compose(map, &transpose);
    const double mean = (gram.rows[0].x + gram.rows[1].y + gram.rows[2].z) / 3;
    subtract_from_diagonal(&gram, mean);
    const double spread = frobenius_norm(&gram) / sqrt(6);
    if (spread < 1e-100)
        return sqrt(mean);
    const fr_affine unit = scaled_matrix(&gram, 1 / spread);
    const double angle = acos(fmax(-1, fmin(fr_determinant(&unit) / 2, 1))) / 3;
    return sqrt(mean + 2 * spread * cos(angle));
}

/* Gelfand's formula, by repeated squaring. The powers are kept at unit size. */
double fr_growth(const fr_affine *map)
{
    enum { SQUARINGS = 24 };
    fr_affine power = *map;
    double logarithm = 0;
    for (int i = 0; i < SQUARINGS; i++) {
        const double size = frobenius_norm(&power);
        if (size == 0)
            return 0;
        logarithm += log(size) / (1 << i);
        power = scaled_matrix(&power, 1 / size);
        power = fr_compose(&power, &power);
    }
    return exp(logarithm);
}
