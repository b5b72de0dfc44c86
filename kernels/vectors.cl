/* Vectors of the width that the device likes. */
#include "common.cl"

#define PASTE(a, b) a##b
#define JOIN(a, b) PASTE(a, b)

typedef JOIN(int, VECTOR) intv;
typedef JOIN(uint, VECTOR) uintv;
typedef JOIN(float, VECTOR) floatv;

#define vloadv JOIN(vload, VECTOR)
#define vstorev JOIN(vstore, VECTOR)
#define as_intv JOIN(as_int, VECTOR)
#define as_uintv JOIN(as_uint, VECTOR)
#define convert_intv JOIN(convert_int, VECTOR)
#define convert_floatv JOIN(convert_float, VECTOR)

INLINE intv columns_from(int first)
{
    const int16 steps = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
#if VECTOR == 16
    return first + steps;
#elif VECTOR == 8
    return first + steps.lo;
#else
    return first + steps.lo.lo;
#endif
}
