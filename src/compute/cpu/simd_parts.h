/* Folding, which both vector searches rest on, over the vectors of the including tier.
 *
 * A block is the sum of four parts, even or odd in x and in y, each a quarter of its size. A flip
 * only changes the signs of the odd parts. So four short inner products give all four flips:
 *
 *     4 <r, d> = ee + oe + eo + oo,  with oe and oo negated by FLIP_X, eo and oo by FLIP_Y.
 */
#ifndef FR_COMPUTE_CPU_SIMD_PARTS_H
#define FR_COMPUTE_CPU_SIMD_PARTS_H

#include "core/language.h"

enum { EE, OE, EO, OO, PARTS };

FR_INLINE lanes splat(uint32_t value)
{
    return (lanes){0} + value;
}

FR_INLINE uint32_t pack_pair(int first, int second)
{
    return (uint16_t)first | (uint32_t)(uint16_t)second << 16;
}

/* The largest 4 |<r, d>| of the four flips, or without `flips`, that of the domain as it is. */
FR_INLINE lanes strength_of(const lanes sums[PARTS], bool flips)
{
    if (!flips)
        return lanes_abs(sums[EE] + sums[OO] + (sums[OE] + sums[EO]));
    return lanes_max(lanes_abs(sums[EE] + sums[OO]) + lanes_abs(sums[OE] + sums[EO]),
                     lanes_abs(sums[EE] - sums[OO]) + lanes_abs(sums[OE] - sums[EO]));
}

#endif
