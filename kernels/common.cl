/* What all kernels share. The host defines the geometry; src/compute/opencl/recipes.h explains it.
 */
#include "core/language.h"

#define GROUP (LANES * ROWS)
#define FR_ITEMS GROUP
#define TEAM (GROUP < FR_CL_TEAM ? GROUP : FR_CL_TEAM)
#define KERNEL kernel __attribute__((reqd_work_group_size(GROUP, 1, 1))) void
#define INLINE FR_INLINE

/* A group of one item needs no barriers, and compiles much faster without. Every item reaches every
 * barrier by one path, without early returns or loops that may not run: PoCL miscompiles those. */
#if GROUP > 1
#define SYNCHRONISE() barrier(CLK_LOCAL_MEM_FENCE)
#else
#define SYNCHRONISE() ((void)0)
#endif
