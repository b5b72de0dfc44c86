/* The operator T of format/leaf.h, in plain C. */
#include "compute/cpu/tier.h"
#include "core/arithmetic.h"

void fr_reference_reduce(const int16_t *upper, const int16_t *lower, int16_t *target, int count)
{
    for (int x = 0; x < count; x++, upper += 2, lower += 2)
        target[x] = (int16_t)((upper[0] + upper[1] + lower[0] + lower[1] + 2) >> 2);
}

void fr_reference_transpose(const int16_t *source, ptrdiff_t source_stride, int16_t *target,
                            ptrdiff_t target_stride, int count)
{
    for (int x = 0; x < count; x++)
        for (int y = 0; y < 8; y++)
            target[x * target_stride + y] = source[y * source_stride + x];
}

static int domain_mean(fr_view domain, const fr_leaf *leaf)
{
    const int log_area = leaf->log_width + leaf->log_height;
    uint32_t sum = (1U << log_area) >> 1;
    for (int y = 0; y < 1 << leaf->log_height; y++)
        for (int x = 0; x < 1 << leaf->log_width; x++)
            sum += (uint32_t)domain.samples[y * domain.stride + x];
    return (int)(sum >> log_area);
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
                const int d =
                    domain.samples[y * domain.stride + (domain.mirrored ? width - 1 - x : x)];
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
