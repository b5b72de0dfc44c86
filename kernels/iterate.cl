/* The operator T of src/compute/operator.h.
 *
 * The host cuts large leaves into pieces. A team of neighbouring items takes each piece, side by
 * side along its rows. The pieces of one leaf add up their domain in a launch of their own. */

#define TEAM (GROUP < FR_TEAM ? GROUP : FR_TEAM)

typedef struct {
    int x, y, domain_x, domain_y;
    int sum; /* where the whole leaf's sum is kept, or -1 if the piece needs none but its own */
    short mean;
    char scale;
    uchar log_width, log_height, log_leaf_area, isometry, has_residual;
} piece;

/* A domain as the range sees it, after the isometry. */
typedef struct {
    global const short *origin;
    int right, down;   /* from one sample of the range to the next */
    int beside, below; /* within a 2x2; both 0 if the domain is not reduced */
} domain;

INLINE domain domain_of(piece range, global const short *plane, view part, int reduction)
{
    const bool transposed = range.isometry & FR_TRANSPOSE;
    int offset = offset_in(part, range.domain_x, range.domain_y);
    int along_u = reduction, along_v = reduction * part.stride;
    if (range.isometry & FR_FLIP_X) {
        offset += ((1 << (transposed ? range.log_height : range.log_width)) - 1) * along_u;
        along_u = -along_u;
    }
    if (range.isometry & FR_FLIP_Y) {
        offset += ((1 << (transposed ? range.log_width : range.log_height)) - 1) * along_v;
        along_v = -along_v;
    }
    const domain seen = {plane + offset, transposed ? along_v : along_u,
                         transposed ? along_u : along_v, reduction - 1,
                         (reduction - 1) * part.stride};
    return seen;
}

INLINE int sample_of(domain source, int x, int y)
{
    global const short *at = source.origin + x * source.right + y * source.down;
    return (at[0] + at[source.beside] + at[source.below] + at[source.below + source.beside] + 2) >>
           2;
}

/* The samples of a piece that fall to this item. A team wider than the piece takes several rows. */
typedef struct {
    int x, y, rows_at_once, width, height;
} share;

INLINE share share_of(piece range)
{
    const int member = (int)get_local_id(0) % TEAM, width = 1 << range.log_width;
    const share own = {member & (width - 1), member >> range.log_width,
                       max(TEAM >> range.log_width, 1), width, 1 << range.log_height};
    return own;
}

/* Every item of the group must call this. */
INLINE uint sum_by_team(domain source, share own, bool wanted, local uint *partial_sums)
{
    uint sum = 0;
    for (int y = own.y; wanted && y < own.height; y += own.rows_at_once) {
        for (int x = own.x; x < own.width; x += TEAM)
            sum += sample_of(source, x, y);
    }
    partial_sums[get_local_id(0)] = sum;
    SYNCHRONISE();
    sum = 0;
    for (int member = 0; member < TEAM; member++)
        sum += partial_sums[get_local_id(0) / TEAM * TEAM + member];
    return sum;
}

KERNEL sum_domains(global const piece *pieces, int count, global const short *plane, view part,
                   int reduction, global uint *sums)
{
    local uint partial_sums[GROUP];
    const int index = get_global_id(0) / TEAM;
    const piece range = pieces[min(index, count - 1)];
    const bool wanted = index < count && range.sum >= 0;
    const uint sum = sum_by_team(domain_of(range, plane, part, reduction), share_of(range), wanted,
                                 partial_sums);
    if (wanted && get_local_id(0) % TEAM == 0)
        atomic_add(&sums[range.sum], sum);
}

/* `residual` is laid out as `target` is. */
KERNEL map_ranges(global const piece *pieces, int count, global const short *plane, view part,
                  int reduction, global const uint *sums, global short *target, view target_part,
                  global const short *residual)
{
    local uint partial_sums[GROUP];
    const int index = get_global_id(0) / TEAM;
    const piece range = pieces[min(index, count - 1)];
    const domain source = domain_of(range, plane, part, reduction);
    const share own = share_of(range);
    uint sum = sum_by_team(source, own, range.scale && range.sum < 0, partial_sums);
    if (index >= count)
        return;
    if (range.sum >= 0)
        sum = sums[range.sum];
    const int domain_mean = (sum + (1U << range.log_leaf_area >> 1)) >> range.log_leaf_area;

    for (int y = own.y; y < own.height; y += own.rows_at_once) {
        const int row = offset_in(target_part, range.x, range.y + y);
        for (int x = own.x; x < own.width; x += TEAM) {
            int value = range.mean;
            if (range.scale) {
                const int scaled = range.scale * (sample_of(source, x, y) - domain_mean);
                value += (scaled + (1 << FR_SCALE_SHIFT >> 1)) >> FR_SCALE_SHIFT;
            }
            if (range.has_residual)
                value += residual[row + x];
            target[row + x] = (short)clamp(value, 0, FR_SAMPLE_MAX);
        }
    }
}
