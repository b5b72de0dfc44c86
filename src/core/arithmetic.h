/* Small integer helpers. Right shifts of negative numbers round down, as on every target.
 * Also compiled as OpenCL C. */
#ifndef FR_CORE_ARITHMETIC_H
#define FR_CORE_ARITHMETIC_H

#include "core/language.h"

#define FR_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For hot loops in plain C: the compiler adds a copy for AVX2 and BMI2, which is picked at
 * load time. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define FR_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define FR_VECTORISED
#endif

static inline int fr_min(int a, int b)
{
    return a < b ? a : b;
}

static inline size_t fr_min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline int fr_max(int a, int b)
{
    return a > b ? a : b;
}

static inline int fr_abs(int value)
{
    return FR_ABSOLUTE(value);
}

static inline int fr_clamp(int value, int low, int high)
{
    return fr_min(fr_max(value, low), high);
}

static inline int fr_divide_up(int value, int divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline int fr_round_up(int value, int multiple)
{
    return fr_divide_up(value, multiple) * multiple;
}

/* value / 2^shift, with halves rounded up. */
static inline int fr_round_shift(int value, int shift)
{
    return (value + ((1 << shift) >> 1)) >> shift;
}

/* 0 for 0, 1 for 1, 2 for 2 and 3, 3 for 4 to 7, and so on. */
static inline int fr_bit_length(uint32_t value)
{
    return 63 - FR_LEADING_ZEROS(((uint64_t)value << 1) | 1);
}

/* SplitMix64: repeatable noise from a state that the caller holds. */
static inline uint64_t fr_random(uint64_t *state)
{
    uint64_t mixed = *state += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
    return mixed ^ (mixed >> 31);
}

#endif
