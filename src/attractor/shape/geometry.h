/* Points and affine maps in the plane. The search spends its time on these, so they are leaner
 * than those of attractor/affine.h. */
#ifndef FR_ATTRACTOR_SHAPE_GEOMETRY_H
#define FR_ATTRACTOR_SHAPE_GEOMETRY_H

#include <math.h>

typedef struct fr_xy {
    float x, y;
} fr_xy;

typedef struct fr_matrix {
    float a, b, c, d; /* by rows */
} fr_matrix;

typedef struct fr_xy_map {
    fr_matrix matrix;
    fr_xy offset;
} fr_xy_map;

static inline fr_xy fr_xy_minus(fr_xy p, fr_xy q)
{
    return (fr_xy){p.x - q.x, p.y - q.y};
}

static inline float fr_xy_squared_distance(fr_xy p, fr_xy q)
{
    const fr_xy gap = fr_xy_minus(p, q);
    return gap.x * gap.x + gap.y * gap.y;
}

static inline fr_xy fr_matrix_apply(fr_matrix m, fr_xy p)
{
    return (fr_xy){m.a * p.x + m.b * p.y, m.c * p.x + m.d * p.y};
}

static inline fr_xy fr_xy_apply(fr_xy_map map, fr_xy p)
{
    const fr_xy turned = fr_matrix_apply(map.matrix, p);
    return (fr_xy){turned.x + map.offset.x, turned.y + map.offset.y};
}

/* The map with this matrix that takes `from` to `to`. */
static inline fr_xy_map fr_xy_map_through(fr_matrix m, fr_xy from, fr_xy to)
{
    return (fr_xy_map){m, fr_xy_minus(to, fr_matrix_apply(m, from))};
}

static inline fr_matrix fr_matrix_sum(fr_matrix m, fr_matrix n)
{
    return (fr_matrix){m.a + n.a, m.b + n.b, m.c + n.c, m.d + n.d};
}

static inline fr_matrix fr_matrix_product(fr_matrix m, fr_matrix n)
{
    return (fr_matrix){m.a * n.a + m.b * n.c, m.a * n.b + m.b * n.d, m.c * n.a + m.d * n.c,
                       m.c * n.b + m.d * n.d};
}

static inline fr_matrix fr_matrix_scaled(fr_matrix m, float factor)
{
    return (fr_matrix){m.a * factor, m.b * factor, m.c * factor, m.d * factor};
}

static inline fr_matrix fr_matrix_plus_diagonal(fr_matrix m, float value)
{
    return (fr_matrix){m.a + value, m.b, m.c, m.d + value};
}

static inline float fr_matrix_determinant(fr_matrix m)
{
    return m.a * m.d - m.b * m.c;
}

static inline fr_matrix fr_matrix_inverse(fr_matrix m)
{
    return fr_matrix_scaled((fr_matrix){m.d, -m.b, -m.c, m.a}, 1 / fr_matrix_determinant(m));
}

/* The largest singular value. */
static inline float fr_matrix_stretch(fr_matrix m)
{
    const fr_xy turn = {m.a + m.d, m.c - m.b}, mirror = {m.a - m.d, m.c + m.b};
    return (sqrtf(turn.x * turn.x + turn.y * turn.y) +
            sqrtf(mirror.x * mirror.x + mirror.y * mirror.y)) /
           2;
}

static inline fr_matrix fr_matrix_limited(fr_matrix m, float max_stretch)
{
    const float stretch = fr_matrix_stretch(m);
    return stretch > max_stretch ? fr_matrix_scaled(m, max_stretch / stretch) : m;
}

#endif
