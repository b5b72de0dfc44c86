/* What the two searches of src/compute/stages/match.h share.
 *
 * Thumbnails are folded, so that four inner products of a quarter's length give all four flips. A
 * domain's samples lose the middle of their range. By Cauchy-Schwarz every partial sum then stays
 * within 4 * 64 * 256^2 = 2^24, so floats are exact, fused or not. */
#include "stage.cl"
#include "vectors.cl"

#include "compute/opencl/picture_terms.h"
#include "compute/stages/match.h"

#pragma OPENCL FP_CONTRACT ON

enum { QUADS = FR_THUMBNAIL_AREA / 4, MIDDLE = FR_SAMPLE_MIDDLE >> FR_THUMBNAIL_SHIFT };

/* Four mirrored samples of a probe. Local memory is scarce on a GPU, and conversions are dear on a
 * CPU. */
#if GROUP > 1
typedef short4 probe_quad;
#define convert_probe_quad convert_short4
#else
typedef float4 probe_quad;
#define convert_probe_quad convert_float4
#endif

/* Parts that are even or odd in x and in y, or their products, for a vector of domains. */
typedef struct {
    floatv ee, oe, eo, oo;
} folded;

/* From the upper left, upper right, lower left and lower right sample. */
#define FOLD(a, b, c, d) (a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d)

INLINE int quad_count(fr_thumbnail size)
{
    return 1 << (size.log_width + size.log_height - 2);
}

/* The indices of a quad's samples in a thumbnail whose rows are `stride` apart. */
INLINE int4 quad_indices(fr_thumbnail size, int quad, int stride)
{
    const int left = quad & ((1 << (size.log_width - 1)) - 1), top = quad >> (size.log_width - 1);
    const int right = (1 << size.log_width) - 1 - left, bottom = (1 << size.log_height) - 1 - top;
    return (int4)(left, right, left, right) + (int4)(top, top, bottom, bottom) * stride;
}

/* Its quads lie GROUP apart. */
INLINE void fold_probe(fr_probe_view probe, local probe_quad *quads)
{
    const fr_thumbnail size = probe.thumbnail;
    const int log_area = size.log_width + size.log_height;
    int sum = 0;
    for (int quad = 0; quad < quad_count(size); quad++) {
        const int4 at = quad_indices(size, quad, 1 << size.log_width);
        const int4 samples = {fr_probe_sample(probe, at.x), fr_probe_sample(probe, at.y),
                              fr_probe_sample(probe, at.z), fr_probe_sample(probe, at.w)};
        sum += samples.x + samples.y + samples.z + samples.w;
        quads[quad * GROUP] = convert_probe_quad(samples);
    }
    for (int quad = 0; quad < quad_count(size); quad++) {
        const int4 at = quad_indices(size, quad, 1 << size.log_width);
        const int4 r =
            convert_int4(quads[quad * GROUP]) -
            (int4)(fr_share_of_sum(sum, log_area, at.x), fr_share_of_sum(sum, log_area, at.y),
                   fr_share_of_sum(sum, log_area, at.z), fr_share_of_sum(sum, log_area, at.w));
        quads[quad * GROUP] = convert_probe_quad((int4)(FOLD(r.x, r.y, r.z, r.w)));
    }
}

INLINE void add_products(folded *sums, probe_quad probe, folded domains)
{
    const float4 range = convert_float4(probe);
    sums->ee += range.x * domains.ee;
    sums->oe += range.y * domains.oe;
    sums->eo += range.z * domains.eo;
    sums->oo += range.w * domains.oo;
}

INLINE intv magnitude(floatv value)
{
    return convert_intv(fabs(value));
}

/* 4 |<r, d>| for the best flip, which leaves two bits for that flip, counted backwards. */
INLINE intv strongest_flip(folded sums, bool flips)
{
    const folded each = {FOLD(sums.ee, sums.oe, sums.eo, sums.oo)};
    const intv unflipped = magnitude(each.ee) | 3;
    if (!flips)
        return unflipped;
    return max(max(unflipped, magnitude(each.oe) | 2),
               max(magnitude(each.eo) | 1, magnitude(each.oo)));
}

/* As fr_best_gain(). */
INLINE intv best_gains(intv strength, intv energy)
{
    intv addition = 2 * strength - energy, gain = 0;
#pragma unroll
    for (int level = 1; level <= FR_SCALE_LEVELS; level++, addition -= 2 * energy)
        gain += max(addition, (intv)0); /* Oclgrind misreads a scalar here */
    return gain;
}

INLINE int largest(intv values)
{
#if VECTOR == 16
    const int4 four = max(max(values.lo, values.hi).lo, max(values.lo, values.hi).hi);
#elif VECTOR == 8
    const int4 four = max(values.lo, values.hi);
#else
    const int4 four = values;
#endif
    return max(max(four.x, four.y), max(four.z, four.w));
}
