/* The near search. A group takes GROUP requests of a root at a time, and each item folds one. A
 * team of items then shares each request's window, a vector of neighbouring domains at a time. */
#include "thumbnails.cl"

enum { VECTORS_A_ROW = FR_NEAR_COLUMNS / VECTOR };

/* Keys are unsigned, and are compared as signed numbers with this bit turned. */
#define KEY_SIGN 0x80000000U

typedef struct {
    probe_quad quads[QUADS * GROUP];
    uint keys[GROUP][FR_FINDINGS];
} near_space;

/* Lanes beyond the window read whatever lies there, so the range is forced. */
INLINE floatv domain_samples(global const short *at)
{
    return convert_floatv(((convert_intv(vloadv(0, at)) & FR_SAMPLE_MAX) >> FR_THUMBNAIL_SHIFT) -
                          MIDDLE);
}

/* As fr_near_key(), for the domains from `corner` on. */
INLINE uintv near_keys(local const probe_quad *quads, fr_thumbnail size, fr_samples corner,
                       intv points, bool flips)
{
    folded sums = {0, 0, 0, 0};
    floatv sum = 0, squares = 0;
    for (int quad = 0; quad < quad_count(size); quad++) {
        const int4 at = quad_indices(size, quad, (int)corner.down);
        const floatv a = domain_samples(corner.origin + at.x);
        const floatv b = domain_samples(corner.origin + at.y);
        const floatv c = domain_samples(corner.origin + at.z);
        const floatv d = domain_samples(corner.origin + at.w);
        const folded domains = {FOLD(a, b, c, d)};
        add_products(&sums, quads[quad * GROUP], domains);
        sum += domains.ee;
        squares += (a * a + b * b) + (c * c + d * d);
    }
    const intv whole = convert_intv(sum), strongest = strongest_flip(sums, flips);
    const intv energy =
        convert_intv(squares) - (mul24(whole, whole) >> (size.log_width + size.log_height));
    const uintv gain = as_uintv(best_gains(strongest & -FR_FLIPS, energy));
    return gain >> FR_NEAR_GAIN_SHIFT << FR_NEAR_PLACE_BITS |
           as_uintv(FR_NEAR_PLACES - FR_FLIPS * (points + 1) + (strongest & (FR_FLIPS - 1)));
}

/* This item's share of one window. */
INLINE void search_window(const fr_site *site, fr_block block, local const probe_quad *quads,
                          local uint *keys)
{
    const fr_pool pool = fr_near_pool(&site->geometry, block, false);
    const fr_thumbnail size = fr_thumbnail_of(block);
    uintv best[FR_FINDINGS] = {0, 0, 0};
    for (int i = FR_ITEM % TEAM; i < pool.rows.count * VECTORS_A_ROW; i += TEAM) {
        const int row = i / VECTORS_A_ROW, column = i % VECTORS_A_ROW * VECTOR;
        if (column >= pool.columns.count)
            continue;
        const intv columns = columns_from(column);
        const uintv found =
            near_keys(quads, size, fr_thumbnail_at(site, pool, size, column, row),
                      row * FR_NEAR_COLUMNS + columns, site->geometry.rules.isometries) &
            as_uintv(columns < pool.columns.count);
        const intv reach = as_intv(abs(columns + pool.columns.first - pool.columns.centre)) |
                           fr_abs(row + pool.rows.first - pool.rows.centre) | 1;
#pragma unroll
        for (int ring = 0; ring < FR_FINDINGS; ring++)
            best[ring] = max(best[ring], found & as_uintv(reach >> ring == 1));
    }
#pragma unroll
    for (int ring = 0; ring < FR_FINDINGS; ring++)
        atomic_max(&keys[ring], as_uint(largest(as_intv(best[ring] ^ KEY_SIGN))) ^ KEY_SIGN);
}

/* A root has SLICES groups. */
KERNEL search_near(STAGE_PARAMETERS)
{
    local near_space space;
    const int group = first_group + (int)get_group_id(0);
    const fr_work work = WORK_AT(group / SLICES);
    const fr_site site = fr_site_of(&work, work.index);
    const int total = (int)fr_requests_of(&site)->count;
    int first = group % SLICES * GROUP;
    do {
        global fr_request *list = fr_requests_of(&site)->list + first;
        const int count = min(total - first, GROUP);
        if (FR_ITEM < count)
            fold_probe(fr_probe_of(&site, fr_request_block(&site, &list[FR_ITEM]), false),
                       &space.quads[FR_ITEM]);
        for (int ring = 0; ring < FR_FINDINGS; ring++)
            space.keys[FR_ITEM][ring] = 0;
        SYNCHRONISE();
        for (int i = FR_ITEM / TEAM; i < count; i += GROUP / TEAM)
            search_window(&site, fr_request_block(&site, &list[i]), &space.quads[i], space.keys[i]);
        SYNCHRONISE();
        for (int ring = 0; ring < FR_FINDINGS && FR_ITEM < count; ring++)
            list[FR_ITEM].found[ring] = fr_found_by_key(space.keys[FR_ITEM][ring]);
    } while ((first += SLICES * GROUP) < total);
}
