/* What lets one header be compiled both as C11 and as OpenCL C 1.2.
 *
 * Such a header includes only others of its kind. Of floating point it uses only + - * and
 * conversions, which every device rounds as the host does; / and sqrt may differ. */
#ifndef FR_CORE_LANGUAGE_H
#define FR_CORE_LANGUAGE_H

#define FR_INLINE static inline __attribute__((always_inline))

#ifdef __OPENCL_C_VERSION__

#pragma OPENCL FP_CONTRACT OFF

typedef char int8_t;
typedef uchar uint8_t;
typedef short int16_t;
typedef ushort uint16_t;
typedef int int32_t;
typedef uint uint32_t;
typedef long int64_t;
typedef ulong uint64_t;

#define FR_GLOBAL global  /* qualifies pointers into the arrays that the host made */
#define FR_TABLE constant /* qualifies tables at file scope */
#define FR_LEADING_ZEROS(value) ((int)clz((ulong)(value)))
#define FR_ABSOLUTE(value) ((int)abs(value)) /* Oclgrind lacks what a comparison is turned into */
/* For a loop of known length, so that its arrays can be registers. */
#define FR_UNROLLED _Pragma("unroll")

#else

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FR_GLOBAL
#define FR_TABLE const
#define FR_LEADING_ZEROS(value) __builtin_clzll(value)
#define FR_ABSOLUTE(value) __builtin_abs(value)
#define FR_UNROLLED _Pragma("GCC unroll 16")

#endif

#endif
