/* Eight floats at once, in whatever registers the target has. Compilers do not keep sums in
 * vector registers across a loop unless told to. */
#ifndef FR_ANALYSIS_LANES_H
#define FR_ANALYSIS_LANES_H

enum { FR_FLOAT_LANES = 8 };

/* May stand anywhere in an array of floats. */
typedef float fr_floats
    __attribute__((vector_size(FR_FLOAT_LANES * sizeof(float)), aligned(4), may_alias));

#endif
