/* Stand-ins for the operations on floats that devices do not round alike. */
#ifndef FR_STAGES_FLOATS_H
#define FR_STAGES_FLOATS_H

#include "core/language.h"

#define FR_NEVER 1e30F /* the cost of what cannot be */

enum { FR_MANTISSA_ONE = 1 << 23, FR_BITS_OF_ONE = 127 * FR_MANTISSA_ONE };

typedef union fr_float_bits {
    float value;
    int32_t bits;
} fr_float_bits;

FR_INLINE float fr_least(float a, float b)
{
    return a < b ? a : b;
}

FR_INLINE float fr_most(float a, float b)
{
    return a > b ? a : b;
}

FR_INLINE float fr_magnitude(float value)
{
    return value < 0 ? -value : value;
}

/* Within 0.09, for a positive value: a float's bits are nearly its logarithm. */
FR_INLINE float fr_rough_log2(float value)
{
    const fr_float_bits both = {.value = value};
    return (float)(both.bits - FR_BITS_OF_ONE) * (1.0F / FR_MANTISSA_ONE);
}

/* Its inverse, for powers within 100 of zero. */
FR_INLINE float fr_rough_exp2(float power)
{
    const fr_float_bits both = {.bits = (int32_t)(power * FR_MANTISSA_ONE) + FR_BITS_OF_ONE};
    return both.value;
}

/* 2^power exactly, for powers within 100 of zero. */
FR_INLINE float fr_power_of_two(int power)
{
    const fr_float_bits both = {.bits = power * FR_MANTISSA_ONE + FR_BITS_OF_ONE};
    return both.value;
}

/* Within 0.03%, by Newton's method, for a positive value. */
FR_INLINE float fr_reciprocal(float value)
{
    float guess = fr_rough_exp2(-fr_rough_log2(value));
    guess *= 2 - value * guess;
    return guess * (2 - value * guess);
}

#endif
