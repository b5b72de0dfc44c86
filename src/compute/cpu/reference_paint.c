/* The operator T of format/leaf.h, in plain C. */
#include "compute/cpu/tier.h"
#include "core/arithmetic.h"

void fr_reference_reduce(const int16_t *upper, const int16_t *lower, int16_t *target, int count)
{
    for (int x = 0; x < count; x++, upper += 2, lower += 2)
        target[x] = (int16_t)((upper[0] + upper[1] + lower[0] + lower[1] + 2) >> 2);
}

/* The sample of the domain that range sample (x, y) is made from. */
static int domain_sample(fr_view domain, const fr_leaf *leaf, int x, int y)
{
    const bool transposed = leaf->isometry & FR_TRANSPOSE;
    const int u = transposed ? y : x, v = transposed ? x : y;
    const int last = (1 << (transposed ? leaf->log_height : leaf->log_width)) - 1;
    return domain.samples[v * domain.stride + (leaf->isometry & FR_FLIP_X ? last - u : u)];
}

static int domain_mean(fr_view domain, const fr_leaf *leaf)
{
    uint32_t sum = (1U << fr_log_area(leaf)) >> 1;
    for (int y = 0; y < 1 << leaf->log_height; y++)
        for (int x = 0; x < 1 << leaf->log_width; x++)
            sum += (uint32_t)domain_sample(domain, leaf, x, y);
    return (int)(sum >> fr_log_area(leaf));
}

static void paint_leaf(const fr_canvas *canvas, const fr_leaf *leaf)
{
    const int width = 1 << leaf->log_width, height = 1 << leaf->log_height;
    const fr_view domain =
        fr_reads_domain(canvas, leaf) ? fr_domain_view(canvas, leaf) : (fr_view){0};
    const int mean = domain.samples ? domain_mean(domain, leaf) : 0;
    for (int y = 0; y < height; y++) {
        int16_t *range = fr_row(&canvas->target, leaf->y + y) + leaf->x;
        for (int x = 0; x < width; x++) {
            int value = leaf->mean;
            if (domain.samples) {
                const int d = domain_sample(domain, leaf, x, y);
                value += fr_round_shift(leaf->scale * (d - mean), FR_SCALE_SHIFT);
            }
            if (leaf->has_residual)
                value += fr_row(&canvas->residual, leaf->y + y)[leaf->x + x];
            range[x] = (int16_t)fr_clamp(value, 0, FR_SAMPLE_MAX);
        }
    }
}

void fr_reference_paint(const fr_canvas *canvas, const fr_leaf *leaves, const uint16_t *order,
                        int count)
{
    for (int i = 0; i < count; i++) {
        if (leaves[order[i]].kind == FR_LEAF_SINGLES)
            fr_paint_singles(canvas, &leaves[order[i]]);
        else
            paint_leaf(canvas, &leaves[order[i]]);
    }
}
