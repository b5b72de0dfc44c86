/* The near search. A work-group takes a range and its transpose, which share every load. Its items
 * score the square round the centre into local memory, and then reduce that ring by ring. */

#define SIDE (2 * FR_NEAR_RADIUS + 1)
#define PITCH 16
#define VECTORS_A_ROW (PITCH / VECTOR)
#define LISTS 4 /* for each of two probes: unflipped, and over all flips */

typedef local ulong (*key_lists)[SIDE][PITCH];

/* At this unit the level follows from four thresholds, and the gain fits 32 bits. */
INLINE ulongv near_keys(intv correlation, intv flips, intv energy, intv place, intv valid,
                        int max_level)
{
    const uintv pull = abs(correlation) * (2 * FR_NEAR_UNIT);
    intv level = 0;
#pragma unroll
    for (int i = 1; i <= FR_NEAR_UNIT; i++)
        level = select(level, (intv)i, pull > as_uintv(energy) * (uint)(2 * i - 1));
    level = min(level, (intv)max_level) & valid;
    const uintv gain = as_uintv(level) * (pull - as_uintv(level) * as_uintv(energy));
    const intv tail = KEY_TAIL(place & valid, correlation < 0 ? -level : level, flips);
    return convert_ulongv(gain) << GAIN_SHIFT | convert_ulongv(tail);
}

INLINE void correlate(global const short *domains, int pitch, global const short *first,
                      global const short *second, int area, intv sums[2][4])
{
    for (int i = 0; i < area; i += 4) {
#pragma unroll
        for (int part = 0; part < 4; part++) {
            const intv values = convert_intv(vloadv(0, domains + (i + part) * pitch));
            sums[0][part] = mad24(values, (intv)first[i + part], sums[0][part]);
            sums[1][part] = mad24(values, (intv)second[i + part], sums[1][part]);
        }
    }
}

/* Scores the vector of domains that begins at (column, row). */
INLINE void score(terms search, job pair, window part, int column, int row,
                  global const short *ranges, global const short *pool, global const int *energies,
                  ulongv keys[LISTS])
{
    const int area = area_of(search), place = place_of(search, column, row);
    intv sums[2][4] = {{0, 0, 0, 0}, {0, 0, 0, 0}};
    correlate(pool + pool_offset(search, column, row), search.patch.columns,
              ranges + pair.first * area, ranges + (pair.first + pair.count - 1) * area, area,
              sums);
    const intv columns = columns_from(column), places = columns_from(place);
    const intv valid = (columns >= part.column) & (columns < part.column + part.columns);
    const intv energy = vloadv(0, energies + FR_POOL_MARGIN + place);
#pragma unroll
    for (int i = 0; i < 2; i++) {
        intv correlation = (sums[i][0] + sums[i][1] + sums[i][2] + sums[i][3]) >> 2;
        keys[2 * i] = near_keys(correlation, 0, energy, places, valid, search.max_level);
        if (search.flips) {
            const intv flips =
                best_flip(sums[i][0], sums[i][1], sums[i][2], sums[i][3], &correlation);
            keys[2 * i + 1] =
                near_keys(correlation, flips, energy, places, valid, search.max_level);
        }
    }
}

/* Afterwards, row FR_NEAR_RADIUS + r holds each column's best within r rows of the centre. */
INLINE void reduce_columns(key_lists lists)
{
    for (int i = get_local_id(0); i < LISTS * VECTORS_A_ROW; i += GROUP) {
        local ulong *centre = lists[i / VECTORS_A_ROW][FR_NEAR_RADIUS] + i % VECTORS_A_ROW * VECTOR;
        ulongv best = vloadv(0, centre);
        for (int down = PITCH; down <= FR_NEAR_RADIUS * PITCH; down += PITCH) {
            best = max(best, max(vloadv(0, centre - down), vloadv(0, centre + down)));
            vstorev(best, 0, centre + down);
        }
    }
}

INLINE void reduce_rings(key_lists lists, int list_count, window patch, global match *matches)
{
    for (int i = get_local_id(0); i < list_count * FR_NEAR_RINGS; i += GROUP) {
        const int radius = (1 << i % FR_NEAR_RINGS) - 1;
        local const ulong *row = lists[i / FR_NEAR_RINGS][FR_NEAR_RADIUS + radius];
        ulong best = 0;
        for (int x = -radius; x <= radius; x++)
            best = max(best, row[FR_NEAR_RADIUS + x]);
        offer(&matches[i], best, patch);
    }
}

KERNEL search_near(terms search, global const job *jobs, int first_job, global const probe *probes,
                   global const short *ranges, global const short *pool, global const int *energies,
                   global match *matches)
{
    local ulong lists[LISTS][SIDE][PITCH];
    const job pair = jobs[first_job + get_group_id(0)];
    const probe range = probes[pair.first];
    const window part = within_patch(range.domains, search.patch);

    for (int i = get_local_id(0); i < SIDE * VECTORS_A_ROW; i += GROUP) {
        const int x = i % VECTORS_A_ROW * VECTOR, y = i / VECTORS_A_ROW;
        const int column = range.centre_column - search.patch.column - FR_NEAR_RADIUS + x;
        const int row = range.centre_row - search.patch.row - FR_NEAR_RADIUS + y;
        ulongv keys[LISTS] = {0, 0, 0, 0};
        if (row >= part.row && row < part.row + part.rows && column + VECTOR > part.column &&
            column < part.column + part.columns)
            score(search, pair, part, column, row, ranges, pool, energies, keys);
#pragma unroll
        for (int list = 0; list < LISTS; list++)
            vstorev(keys[list], 0, &lists[list][y][x]);
    }
    SYNCHRONISE();
    reduce_columns(lists);
    SYNCHRONISE();
    reduce_rings(lists, 2 * pair.count, search.patch, matches + pair.first * 2 * FR_NEAR_RINGS);
}

/* One item for each probe. Drops the matches that gain no more than a cheaper one. */
KERNEL finish_near(terms search, global match *matches)
{
    const int index = get_global_id(0);
    if (index >= search.probe_count)
        return;
    global match *plain = matches + index * 2 * FR_NEAR_RINGS, *flipped = plain + FR_NEAR_RINGS;
    const match none = {0, 0, 0, 0, 0};
    for (int ring = FR_NEAR_RINGS - 1; ring >= 0; ring--) {
        if (flipped[ring].gain <= max(plain[ring].gain, ring ? flipped[ring - 1].gain : 0L))
            flipped[ring] = none;
        if (ring && plain[ring].gain <= plain[ring - 1].gain)
            plain[ring] = none;
    }
}
