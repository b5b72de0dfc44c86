/* Folds blocks about their two mirrors. Each four mirrored samples become four values, which are
 * even or odd in x and in y: ee, oe, eo, oo. Their inner products give all four flips at the cost
 * of one. */
#include "match.cl"

typedef struct {
    global const short *corner;
    int right, down; /* from one sample of the block to the next */
    int stride;      /* of the plane if each sample is reduced from 2x2, otherwise 0 */
} block;

INLINE int sample_of(block source, int x, int y)
{
    global const short *at = source.corner + x * source.right + y * source.down;
    if (!source.stride)
        return at[0] >> FR_SEARCH_SHIFT;
    return (at[0] + at[1] + at[source.stride] + at[source.stride + 1]) >> (FR_SEARCH_SHIFT + 2);
}

/* Writes the mean-free block's values `pitch` apart, and returns its energy. */
INLINE int fold(block source, terms search, global short *values, int pitch)
{
    const int last = (1 << search.log_side) - 1;
    int sum = 0, squares = 0;
    global short *next = values;
    for (int y = 0; 2 * y < last; y++) {
        for (int x = 0; 2 * x < last; x++, next += 4 * pitch) {
            const int a = sample_of(source, x, y), b = sample_of(source, last - x, y);
            const int c = sample_of(source, x, last - y);
            const int d = sample_of(source, last - x, last - y);
            next[0] = (short)(a + b + c + d);
            next[pitch] = (short)(a - b + c - d);
            next[2 * pitch] = (short)(a + b - c - d);
            next[3 * pitch] = (short)(a - b - c + d);
            sum += a + b + c + d;
            squares += a * a + b * b + c * c + d * d;
        }
    }
    const int area = area_of(search);
    const int mean = (sum + area / 2) >> 2 * search.log_side;
    for (int i = 0; i < area; i += 4)
        values[i * pitch] -= (short)(4 * mean);
    return squares - mean * (2 * sum - area * mean);
}

/* One item for each probe. `ranges` is [probe][value]. */
KERNEL fold_ranges(terms search, global const short *plane, view part, global const probe *probes,
                   global short *ranges)
{
    const int index = get_global_id(0);
    if (index >= search.probe_count)
        return;
    const probe range = probes[index];
    const block source = {plane + offset_in(part, range.x, range.y),
                          range.transposed ? part.stride : 1, range.transposed ? 1 : part.stride,
                          0};
    fold(source, search, ranges + index * area_of(search), 1);
}

/* One item for each point of the patch. */
KERNEL fold_domains(terms search, global const short *plane, view part, global short *pool,
                    global int *energies)
{
    const int place = get_global_id(0);
    const int column = place % search.patch.columns, row = place / search.patch.columns;
    if (row >= search.patch.rows)
        return;
    const int x = (search.patch.column + column) * search.step;
    const int y = (search.patch.row + row) * search.step;
    const block source = {plane + offset_in(part, x, y), 2, 2 * part.stride, part.stride};
    energies[FR_POOL_MARGIN + place] =
        fold(source, search, pool + pool_offset(search, column, row), search.patch.columns);
}
