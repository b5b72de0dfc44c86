/* The far search. All probes of one shape in a region meet the same domains, so a group folds those
 * into local memory, a tile at a time, and each item runs its own probe past them. */
#include "thumbnails.cl"

enum { TILE_VECTORS = TILE_VALUES / (4 * VECTOR), LEAST_QUADS = 2 };

typedef struct {
    probe_quad quads[QUADS * GROUP];
    folded domains[TILE_VECTORS]; /* [quad][vector] */
    intv energies[TILE_VECTORS / LEAST_QUADS];
} far_space;

/* Some of a window's domains, in reading order. */
typedef struct {
    int first, count;
    int vectors; /* that there is room for */
} tile;

/* Domains past the tile's end are flat, and so gain nothing. */
INLINE void fold_domain(local far_space *space, const fr_far_job *job, tile part, int index)
{
    const fr_thumbnail size = fr_thumbnail_of(job->shape);
    const int point = part.first + min(index, part.count - 1), columns = job->pool.columns.count;
    const fr_samples corner =
        fr_thumbnail_at(&job->site, job->pool, size, point % columns, point / columns);
    int sum = 0, squares = 0;
    for (int quad = 0; quad < quad_count(size); quad++) {
        const int4 at = quad_indices(size, quad, (int)corner.down);
        const int4 samples = {corner.origin[at.x], corner.origin[at.y], corner.origin[at.z],
                              corner.origin[at.w]};
        const int4 d = index < part.count ? (samples >> FR_THUMBNAIL_SHIFT) - MIDDLE : 0;
        const float4 parts = convert_float4((int4)(FOLD(d.x, d.y, d.z, d.w)));
        local float *values =
            (local float *)&space->domains[quad * part.vectors + index / VECTOR] + index % VECTOR;
        values[0] = parts.x;
        values[VECTOR] = parts.y;
        values[2 * VECTOR] = parts.z;
        values[3 * VECTOR] = parts.w;
        sum += d.x + d.y + d.z + d.w;
        squares += d.x * d.x + d.y * d.y + d.z * d.z + d.w * d.w;
    }
    ((local int *)space->energies)[index] =
        fr_thumbnail_energy(sum, squares, size.log_width + size.log_height);
}

INLINE folded multiply(local const far_space *space, int quads, tile part, int vector)
{
    folded sums = {0, 0, 0, 0};
    for (int quad = 0; quad < quads; quad += LEAST_QUADS) {
#pragma unroll
        for (int i = quad; i < quad + LEAST_QUADS; i++)
            add_products(&sums, space->quads[i * GROUP + FR_ITEM],
                         space->domains[i * part.vectors + vector]);
    }
    return sums;
}

/* As strongest_flip(), without saying which flip it is. */
INLINE intv strength_of(folded sums, bool flips)
{
    if (!flips)
        return magnitude(sums.ee + sums.oe + sums.eo + sums.oo);
    return max(convert_intv(fabs(sums.ee + sums.oo) + fabs(sums.oe + sums.eo)),
               convert_intv(fabs(sums.ee - sums.oo) + fabs(sums.oe - sums.eo)));
}

INLINE fr_found search_tile(local const far_space *space, int quads, tile part, bool flips,
                            fr_found best)
{
    intv gains = 0, vectors = 0;
    for (int vector = 0; vector * VECTOR < part.count; vector++) {
        const intv strength = strength_of(multiply(space, quads, part, vector), flips);
        const intv gain = best_gains(strength, space->energies[vector]);
        vectors = select(vectors, (intv)vector, gain > gains);
        gains = max(gains, gain);
    }
    const int gain = largest(gains);
    if (gain <= (int)best.gain)
        return best;
    const int index =
        -largest(select((intv)INT_MIN, -(vectors * VECTOR + columns_from(0)), gains == gain));
    const intv strongest = strongest_flip(multiply(space, quads, part, index / VECTOR), flips);
    const int flip = largest(~strongest & (FR_FLIPS - 1) & (columns_from(0) == index % VECTOR));
    return (fr_found){gain, FR_FLIPS * (part.first + index) + flip};
}

INLINE int count_probes(const fr_far_job *job)
{
    int count = 0;
    for (int run = 0; run < job->runs; run++)
        count += fr_run_of(job, run).count;
    return count;
}

/* Folds one of the job's probes for this item. Returns where its finding goes. */
INLINE global fr_found *take_probe(local far_space *space, const fr_far_job *job, int number)
{
    int run = 0;
    while (number >= fr_run_of(job, run).count)
        number -= fr_run_of(job, run++).count;
    global fr_request *request = fr_run_of(job, run).requests + number;
    fold_probe(fr_probe_in_run(job, run, request), &space->quads[FR_ITEM]);
    return &request->found[run % 2];
}

/* A job has SLICES groups. Successive launches take successive domains of every window. */
KERNEL search_far(STAGE_PARAMETERS, int first_domain, int domain_count)
{
    local far_space space;
    const int group = first_group + (int)get_group_id(0);
    const fr_work work = WORK_AT(group / SLICES);
    const fr_far_job job = fr_far_job_of(&work, work.index);
    const int quads = quad_count(fr_thumbnail_of(job.shape)), vectors = TILE_VECTORS / quads;
    const int points = job.pool.columns.count * job.pool.rows.count;
    const int probes = points > first_domain ? count_probes(&job) : 0, own = group % SLICES * GROUP;
    const int end = own < probes ? min(first_domain + domain_count, points) : 0;
    const bool keeps_tile = end - first_domain <= vectors * VECTOR;
    int first = own;
    do {
        global fr_found *found =
            first + FR_ITEM < probes ? take_probe(&space, &job, first + FR_ITEM) : 0;
        fr_found best = found && first_domain > 0 ? *found : (fr_found){0, 0};
        tile part = {first_domain, 0, vectors};
        do {
            part.count = clamp(end - part.first, 0, vectors * VECTOR);
            FR_EACH (i, keeps_tile && first > own ? 0 : fr_round_up(part.count, VECTOR))
                fold_domain(&space, &job, part, i);
            SYNCHRONISE();
            if (found)
                best = search_tile(&space, quads, part, job.site.geometry.rules.isometries, best);
            SYNCHRONISE();
        } while ((part.first += vectors * VECTOR) < end);
        if (found)
            *found = best;
    } while ((first += SLICES * GROUP) < probes);
}
