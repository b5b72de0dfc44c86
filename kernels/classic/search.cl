/* The classic search: a matrix product of folded ranges and domains, and a running best.
 *
 * A work-group takes one job, of PROBES probes, and walks the patch a tile at a time. Each of its
 * LANES holds a vector of domains and each of its ROWS holds BLOCK probes, so an item keeps
 * 4 * BLOCK vectors of sums in registers. Both operands pass through local memory, FR_TILE_DEPTH
 * values at a time. On a CPU the group is a single item, which makes PASSES over the tile with
 * different probes.
 *
 * For blocks of up to 64 samples, Cauchy-Schwarz keeps every partial sum within
 * 4 * 64 * (255.5^2 + 0.5^2) < 2^24, so floats are exact. Larger blocks take integers.
 */
#include "match.cl"

#pragma OPENCL FP_CONTRACT ON

#if SMALL_BLOCKS
typedef float number;
typedef floatv numberv;
#define convert_numberv convert_floatv
#define multiply_add(a, b, c) ((a) * (b) + (c))
#else
typedef int number;
typedef intv numberv;
#define convert_numberv convert_intv
#define multiply_add mad24
#endif

#define PROBES (PASSES * ROWS * BLOCK)
#define SLACK 1.0001f   /* far more than the rounding of any test in floats */
#define NO_DOMAIN 1e24f /* an energy that passes no test */

typedef struct {
    numberv ee, oe, eo, oo;
} products;

typedef struct {
    numberv domains[FR_TILE_DEPTH][LANES];
    number ranges[PROBES][FR_TILE_DEPTH];
    int bars[PROBES]; /* the bits of floats, which order as integers do */
    ulong best[PROBES][LANES];
} workspace;

/* A vector of domains. */
typedef struct {
    int place, offset;
    intv energy, valid;
    floatv rough_energy;
} candidates;

INLINE int lane(void)
{
    return (int)get_local_id(0) % LANES;
}

INLINE int row_of_group(void)
{
    return (int)get_local_id(0) / LANES;
}

/* No level gains more than (unit <r, d>)^2 / |d|^2. So only a domain for which
 * (4 <r, d>)^2 > bar * |d|^2 can reach `gain`. */
INLINE int bar_for(long gain)
{
    return as_int((float)gain * (16 / SLACK) / (FR_CLASSIC_UNIT * FR_CLASSIC_UNIT));
}

INLINE floatv larger(floatv a, floatv b)
{
    return a > b ? a : b;
}

/* any() takes its vector apart on some compilers. */
INLINE bool any_negative(intv values)
{
#if VECTOR == 16
    const int4 four = (values.lo | values.hi).lo | (values.lo | values.hi).hi;
#elif VECTOR == 8
    const int4 four = values.lo | values.hi;
#else
    const int4 four = values;
#endif
    return (as_ulong(four.lo | four.hi) & 0x8000000080000000UL) != 0;
}

INLINE floatv magnitude(numberv value)
{
    return fabs(convert_floatv(value));
}

/* 4 |<r, d>| for the best flip. */
INLINE floatv reach_of(products sums)
{
    return larger(magnitude(sums.ee + sums.oo) + magnitude(sums.oe + sums.eo),
                  magnitude(sums.ee - sums.oo) + magnitude(sums.oe - sums.eo));
}

/* Negative where a domain passes the bar. */
INLINE intv shortfall(floatv reach, floatv energy, float bar)
{
    return as_intv(bar * energy - reach * reach);
}

/* The same test, knowing that the level is whole and bounded. */
INLINE intv shortfall_at_level(floatv reach, floatv energy, float bar)
{
    const floatv pull = reach * (FR_CLASSIC_UNIT * (SLACK / 4));
    const floatv level = rint(min(pull / larger(energy, 1.0f), (floatv)(float)FR_CLASSIC_LEVELS));
    return as_intv(bar * (FR_CLASSIC_UNIT * FR_CLASSIC_UNIT) / 16 -
                   level * (2 * pull - level * energy));
}

/* As fr_best_level() and fr_gain(). */
INLINE ulong exact_key(int correlation, int flips, int energy, int place)
{
    const long pull = 2L * FR_CLASSIC_UNIT * abs(correlation);
    const int level = (int)min((pull + energy - 1) / (2L * energy), (long)FR_CLASSIC_LEVELS);
    const long gain = level * (pull - (long)level * energy);
    return (ulong)gain << GAIN_SHIFT | KEY_TAIL(place, correlation < 0 ? -level : level, flips);
}

/* Scores exactly the domains that pass both tests. */
INLINE void improve(local workspace *space, int index, products sums, float bar, candidates domains,
                    terms search)
{
    const floatv reach =
        search.flips ? reach_of(sums) : magnitude(sums.ee + sums.oe + sums.eo + sums.oo);
    const intv survivors = shortfall(reach, domains.rough_energy, bar) &
                           shortfall_at_level(reach, domains.rough_energy, bar);
    if (!any_negative(survivors))
        return;
    const intv ee = convert_intv(sums.ee), oe = convert_intv(sums.oe);
    const intv eo = convert_intv(sums.eo), oo = convert_intv(sums.oo);
    intv correlation = (ee + oe + eo + oo) >> 2;
    const intv flip = search.flips ? best_flip(ee, oe, eo, oo, &correlation) : (intv)0;

    int correlations[VECTOR], flips[VECTOR], energies[VECTOR];
    vstorev(correlation & (survivors < 0), 0, correlations);
    vstorev(flip, 0, flips);
    vstorev(domains.energy, 0, energies);
    ulong best = space->best[index][lane()];
#pragma unroll 1
    for (int i = 0; i < VECTOR; i++) {
        if (correlations[i])
            best = max(best, exact_key(correlations[i], flips[i], energies[i], domains.place + i));
    }
    space->best[index][lane()] = best;
    atomic_max(&space->bars[index], bar_for(best >> GAIN_SHIFT));
}

/* Nearly always, one test dismisses the item's whole block. */
INLINE void judge(local workspace *space, int first_probe, const products sums[BLOCK],
                  const float bars[BLOCK], candidates domains, terms search)
{
    intv merged = 0;
#pragma unroll
    for (int i = 0; i < BLOCK; i++)
        merged |= shortfall(reach_of(sums[i]), domains.rough_energy, bars[i]);
    if (!any_negative(merged))
        return;
    /* Only copies are indexed by a variable, so that the sums themselves stay in registers. */
    products copied_sums[BLOCK];
    float copied_bars[BLOCK];
#pragma unroll
    for (int i = 0; i < BLOCK; i++) {
        copied_sums[i] = sums[i];
        copied_bars[i] = bars[i];
    }
#pragma unroll 1
    for (int i = 0; i < BLOCK; i++)
        improve(space, first_probe + i, copied_sums[i], copied_bars[i], domains, search);
}

INLINE void multiply(local const workspace *space, int first_probe, int depth, products sums[BLOCK])
{
#if !SMALL_BLOCKS /* The depth is then a constant, and unrolled loads spill Intel's registers. */
#pragma unroll 1
#endif
    for (int k = 0; k < depth; k += 4) {
        const numberv ee = space->domains[k][lane()], oe = space->domains[k + 1][lane()];
        const numberv eo = space->domains[k + 2][lane()], oo = space->domains[k + 3][lane()];
#pragma unroll
        for (int i = 0; i < BLOCK; i++) {
            local const number *range = &space->ranges[first_probe + i][k];
            sums[i].ee = multiply_add(ee, (numberv)range[0], sums[i].ee);
            sums[i].oe = multiply_add(oe, (numberv)range[1], sums[i].oe);
            sums[i].eo = multiply_add(eo, (numberv)range[2], sums[i].eo);
            sums[i].oo = multiply_add(oo, (numberv)range[3], sums[i].oo);
        }
    }
}

/* Copies `depth` values each of the probes from `first` to `end`. Those past `count` are zero. */
INLINE void stage_ranges(local workspace *space, global const short *ranges, int area, int depth,
                         int first, int end, int count)
{
    for (int i = first + row_of_group(); i < end; i += ROWS) {
        for (int k = lane(); k < depth; k += LANES)
            space->ranges[i][k] = i < count ? ranges[i * area + k] : 0;
    }
}

/* Lanes without a domain are zeroed, since what they read could overflow the sums. */
INLINE void stage_domains(local workspace *space, global const short *domains, intv valid,
                          int pitch, int depth)
{
    for (int k = row_of_group(); k < depth; k += ROWS)
        space->domains[k][lane()] =
            convert_numberv(convert_intv(vloadv(0, domains + k * pitch)) & valid);
}

/* The patch's vectors are numbered row by row. Those past its end hold no domain. */
INLINE candidates candidates_at(int index, int vectors_a_row, terms search,
                                global const int *energies)
{
    const int down = index / vectors_a_row, column = index % vectors_a_row * VECTOR;
    const bool inside = down < search.patch.rows;
    const int row = inside ? down : 0;
    candidates domains;
    domains.valid = columns_from(column) < (inside ? search.patch.columns : 0);
    domains.place = place_of(search, column, row);
    domains.offset = pool_offset(search, column, row);
    domains.energy = vloadv(0, energies + FR_POOL_MARGIN + domains.place);
    domains.rough_energy = domains.valid ? convert_floatv(domains.energy) : (floatv)NO_DOMAIN;
    return domains;
}

/* Small blocks fit local memory whole, so their ranges are there already, and after the first pass
 * so are their domains. */
INLINE void make_pass(local workspace *space, terms search, candidates domains, int first,
                      int count, global const short *ranges, global const short *pool)
{
    const int area = area_of(search), pitch = search.patch.columns;
    const int depth = SMALL_BLOCKS ? area : FR_TILE_DEPTH, own = first + row_of_group() * BLOCK;
    products sums[BLOCK];
    float bars[BLOCK];
#pragma unroll
    for (int i = 0; i < BLOCK; i++)
        sums[i].ee = sums[i].oe = sums[i].eo = sums[i].oo = 0;
    int k = 0;
    do {
        if (!SMALL_BLOCKS)
            stage_ranges(space, ranges + k, area, depth, first, first + ROWS * BLOCK, count);
        if (!SMALL_BLOCKS || first == 0)
            stage_domains(space, pool + domains.offset + k * pitch, domains.valid, pitch, depth);
#pragma unroll
        for (int i = 0; i < BLOCK; i++)
            bars[i] = as_float(space->bars[own + i]);
        SYNCHRONISE();
        multiply(space, own, depth, sums);
        if (!SMALL_BLOCKS)
            SYNCHRONISE();
    } while (!SMALL_BLOCKS && (k += depth) < area);
    judge(space, own, sums, bars, domains, search);
    SYNCHRONISE();
}

/* A probe's bar starts from its floor, or from what earlier patches gave. */
INLINE void begin_job(local workspace *space, int count, global const probe *probes,
                      global const match *matches)
{
    for (int i = get_local_id(0); i < PROBES; i += GROUP) {
        const long needed = i < count ? max(probes[i].floor, matches[i].gain) : 0;
        space->bars[i] = bar_for(max(needed, 1L));
        for (int other = 0; other < LANES; other++)
            space->best[i][other] = 0;
    }
}

INLINE void end_job(local const workspace *space, int count, lattice_part patch,
                    global const probe *probes, global match *matches)
{
    for (int i = get_local_id(0); i < count; i += GROUP) {
        ulong key = 0;
        for (int other = 0; other < LANES; other++)
            key = max(key, space->best[i][other]);
        if ((long)(key >> GAIN_SHIFT) > probes[i].floor)
            offer(&matches[i], key, patch);
    }
}

/* `matches` is [slice][probe]. */
KERNEL search_patch(terms search, int first_job, global const probe *probes,
                    global const short *ranges, global const short *pool,
                    global const int *energies, global match *matches)
{
    local workspace space;
    const int group = get_group_id(0), slice = group % search.slices, area = area_of(search);
    const int first_probe = (first_job + group / search.slices) * PROBES;
    const int count = min(search.probe_count - first_probe, PROBES);
    probes += first_probe;
    ranges += first_probe * area;
    matches += slice * search.probe_count + first_probe;
    begin_job(&space, count, probes, matches);
    if (SMALL_BLOCKS)
        stage_ranges(&space, ranges, area, area, 0, PROBES, count);
    SYNCHRONISE();

    const int vectors_a_row = (search.patch.columns + VECTOR - 1) / VECTOR;
    int at = slice * LANES;
    do {
        const candidates domains = candidates_at(at + lane(), vectors_a_row, search, energies);
        int first = 0;
        do
            make_pass(&space, search, domains, first, count, ranges, pool);
        while (PASSES > 1 && (first += ROWS * BLOCK) < count);
    } while ((at += search.slices * LANES) < vectors_a_row * search.patch.rows);
    end_job(&space, count, search.patch, probes, matches);
}

/* One item for each probe. Leaves the best of all slices in the first. */
KERNEL merge_slices(terms search, global match *matches)
{
    const int index = get_global_id(0);
    if (index >= search.probe_count)
        return;
    for (int slice = 1; slice < search.slices; slice++)
        keep_better(&matches[index], matches[slice * search.probe_count + index]);
}
