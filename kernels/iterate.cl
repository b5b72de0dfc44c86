/* The operator T of src/format/leaf.h, and the distance between two pictures. */
#include "bands.cl"

/* A domain as the range sees it, after the isometry. */
typedef struct {
    global const short *origin;
    int right, down;   /* from one sample of the range to the next */
    int beside, below; /* within a 2x2; both 0 if the domain is not reduced */
} domain;

INLINE domain domain_at(const fr_leaf *leaf, global const short *corner, int stride, int reduction)
{
    const bool transposed = leaf->isometry & FR_TRANSPOSE;
    long along_u = reduction, along_v = reduction * stride;
    if (leaf->isometry & FR_FLIP_X) {
        corner += ((1 << (transposed ? leaf->log_height : leaf->log_width)) - 1) * along_u;
        along_u = -along_u;
    }
    if (leaf->isometry & FR_FLIP_Y) {
        corner += ((1 << (transposed ? leaf->log_width : leaf->log_height)) - 1) * along_v;
        along_v = -along_v;
    }
    return (domain){corner, transposed ? along_v : along_u, transposed ? along_u : along_v,
                    reduction - 1, (reduction - 1) * stride};
}

/* Luma leaves read the new iterate, which an earlier launch has painted. */
INLINE domain domain_of(const fr_leaf *leaf, global const fr_cl_picture_terms *terms, int p,
                        global const short *previous, global const short *next)
{
    const bool of_luma = leaf->kind == FR_LEAF_LUMA;
    global const fr_plane_layout *layout = &terms->planes[of_luma ? 0 : p].layout;
    const int reduction = of_luma ? 1 + terms->subsampled : leaf->kind == FR_LEAF_COPY ? 1 : 2;
    const long corner = of_luma ? fr_sample_index(layout, leaf->x * reduction, leaf->y * reduction)
                        : leaf->scale ? fr_sample_index(layout, leaf->domain_x, leaf->domain_y)
                                      : 0;
    return domain_at(leaf, (of_luma ? next : previous) + corner, (int)layout->stride, reduction);
}

INLINE int sample_of(domain source, int x, int y)
{
    global const short *at = source.origin + x * source.right + y * source.down;
    return (at[0] + at[source.beside] + at[source.below] + at[source.below + source.beside] + 2) >>
           2;
}

/* Of the range's samples from (x, y) on to the right. */
INLINE int4 four_samples_of(domain source, int x, int y)
{
    const bool is_mirrored = source.right == -2;
    if (!is_mirrored && source.right != 2)
        return (int4)(sample_of(source, x, y), sample_of(source, x + 1, y),
                      sample_of(source, x + 2, y), sample_of(source, x + 3, y));
    global const short *at = source.origin + (x + 3 * is_mirrored) * source.right + y * source.down;
    const int8 columns = convert_int8(vload8(0, at) + vload8(0, at + source.below));
    const int4 samples = (columns.even + columns.odd + 2) >> 2;
    return is_mirrored ? samples.wzyx : samples;
}

/* The items that share a leaf take its samples in turn, in reading order. */
typedef struct {
    int first_item, size, member;
    int samples; /* 0 if there is no leaf for it */
    int run;     /* how many it takes at a time: 4, or in a narrower leaf 1 */
} team;

#define EACH_OF_LEAF(x, y, leaf, items)                                                            \
    for (int i = items.member * items.run, x, y;                                                   \
         x = i & ((1 << leaf.log_width) - 1), y = i >> leaf.log_width, i < items.samples;          \
         i += items.size * items.run)

/* Only the first lane counts in a run of 1; the others are 0. */
INLINE int4 run_of(domain source, int x, int y, int run)
{
    return run == 4 ? four_samples_of(source, x, y) : (int4)(sample_of(source, x, y), 0, 0, 0);
}

/* Every item of the group must call this. */
INLINE int domain_mean(fr_leaf leaf, domain source, team items, local uint *sums)
{
    uint4 lanes = 0;
    items.samples = leaf.scale ? items.samples : 0;
    EACH_OF_LEAF (x, y, leaf, items)
        lanes += as_uint4(run_of(source, x, y, items.run));
    uint sum = lanes.x + lanes.y + lanes.z + lanes.w;
    sums[get_local_id(0)] = sum;
    SYNCHRONISE();
    sum = items.samples / 2;
    for (int member = 0; member < items.size; member++)
        sum += sums[items.first_item + member];
    return (int)(sum >> fr_log_area(&leaf));
}

/* `residual` is laid out as the pictures are. A flat picture has no domains worth reading. */
KERNEL map_ranges(global const fr_cl_picture_terms *terms, global const fr_leaf *leaves,
                  global const short *previous, global const short *residual, global short *next,
                  int from_flat, int first_group)
{
    local uint sums[GROUP];
    const int group = first_group + (int)get_group_id(0), item = (int)get_local_id(0);
    const int p = (group >= terms->planes[1].first_group) + (group >= terms->planes[2].first_group);
    global const fr_cl_plane_terms *plane = &terms->planes[p];
    const int small_group = group - plane->first_group - plane->large_leaves;
    const int index = plane->large_leaves +
                      (small_group < 0 ? small_group : small_group * (GROUP / TEAM) + item / TEAM);
    fr_leaf leaf = leaves[plane->first_leaf + min(index, plane->leaf_count - 1)];
    leaf.scale = from_flat && leaf.kind != FR_LEAF_LUMA ? 0 : leaf.scale;

    const int size = small_group < 0 ? GROUP : TEAM;
    const team items = {item & -size, size, item & (size - 1),
                        index < plane->leaf_count ? 1 << fr_log_area(&leaf) : 0,
                        leaf.log_width >= 2 ? 4 : 1};
    const domain source = domain_of(&leaf, terms, p, previous, next);
    const int mean = domain_mean(leaf, source, items, sums);
    const long corner = fr_sample_index(&plane->layout, leaf.x, leaf.y);
    const long stride = plane->layout.stride;
    EACH_OF_LEAF (x, y, leaf, items) {
        const long at = corner + y * stride + x;
        int4 values = leaf.mean;
        if (leaf.kind == FR_LEAF_SINGLES)
            values.x = fr_single_sample(&leaf, plane->singles_step, 2 * y + x);
        if (leaf.scale)
            values += (leaf.scale * (run_of(source, x, y, items.run) - mean) + FR_SCALE_ONE / 2) >>
                      FR_SCALE_SHIFT;
        if (leaf.has_residual)
            values += items.run == 4 ? convert_int4(vload4(0, residual + at)) : (int4)residual[at];
        const short4 painted = convert_short4(clamp(values, (int4)0, (int4)FR_SAMPLE_MAX));
        if (items.run == 4)
            vstore4(painted, 0, next + at);
        else
            next[at] = painted.x;
    }
}

/* Atomics of 64 bits are optional, so a total is two words, the low one first. */
INLINE void add_to_total(global uint *total, ulong amount)
{
    const uint low = (uint)amount, before = atomic_add(&total[0], low);
    atomic_add(&total[1], (uint)(amount >> 32) + (before + low < before));
}

KERNEL measure_distance(global const fr_cl_picture_terms *terms, global const short *first,
                        global const short *second, global uint *totals, int slot, int first_group)
{
    local ulong sums[GROUP];
    const band rows = band_of(terms, first_group);
    ulong sum = 0;
    EACH_SAMPLE (x, y, rows) {
        const long index = fr_sample_index(rows.layout, x, y);
        const int difference = first[index] - second[index];
        sum += (uint)(difference * difference);
    }
    sums[get_local_id(0)] = sum;
    SYNCHRONISE();
    if (get_local_id(0) > 0)
        return;
    for (int item = 1; item < GROUP; item++)
        sum += sums[item];
    add_to_total(&totals[2 * slot], sum);
}
