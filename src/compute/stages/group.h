/* The files of this folder define the encoder's stages, once, for the CPU and for OpenCL.
 *
 * One call of a stage is one work-group on a device, and one thread's task on the CPU. A loop over
 * FR_EACH() is shared out among the group's items, and FR_SYNC() lets each see what the others have
 * written. On the CPU the group is one item. No result may depend on the group's size, or on the
 * order of its items. */
#ifndef FR_STAGES_GROUP_H
#define FR_STAGES_GROUP_H

#include "core/arithmetic.h"

#ifndef FR_ITEMS
#define FR_ITEMS 1
#endif

/* Lets the compiler run the items of a loop side by side in vectors. */
#if defined(__OPENCL_C_VERSION__)
#define FR_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__clang__)
#define FR_INDEPENDENT
#else
#define FR_INDEPENDENT _Pragma("GCC ivdep")
#endif

/* For a loop whose addresses would fill a GPU's registers. */
#if FR_ITEMS > 1
#define FR_UNROLLED_ON_A_CPU _Pragma("unroll 1")
#else
#define FR_UNROLLED_ON_A_CPU FR_UNROLLED
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare. */
#if FR_ITEMS > 1
/* Every item must reach every FR_SYNC() by one path, without early returns. */
#define FR_ITEM ((int)get_local_id(0))
#define FR_SYNC() barrier(CLK_GLOBAL_MEM_FENCE | CLK_LOCAL_MEM_FENCE)
#define FR_EACH_IN_GRID(x, y, log_columns, log_rows)                                               \
    for (int place = FR_ITEM, x, y;                                                                \
         x = place & ((1 << (log_columns)) - 1), y = place >> (log_columns), y < 1 << (log_rows);  \
         place += FR_ITEMS)
#define FR_GROUP_ADD(counter, amount) atomic_add(counter, amount)
#else
#define FR_ITEM 0
#define FR_SYNC() ((void)0)
#define FR_EACH_IN_GRID(x, y, log_columns, log_rows)                                               \
    for (int y = 0; y < 1 << (log_rows); y++)                                                      \
        FR_INDEPENDENT                                                                             \
    for (int x = 0; x < 1 << (log_columns); x++)
#define FR_GROUP_ADD(counter, amount) fr_add_alone(counter, amount)
#endif

/* Unlike the items of a grid, these may share counters. */
#define FR_EACH(i, count) for (int i = FR_ITEM; i < (count); i += FR_ITEMS)
/* NOLINTEND(bugprone-macro-parentheses) */

/* FR_GROUP_ADD() in a group of one item. Both return the count before the addition. */
FR_INLINE uint32_t fr_add_alone(FR_GLOBAL uint32_t *counter, uint32_t amount)
{
    *counter += amount;
    return *counter - amount;
}

/* For values that several groups share. */
#ifdef __OPENCL_C_VERSION__
#define FR_ATOMIC_ADD(counter, amount) atomic_add(counter, amount)
#define FR_ATOMIC_MIN(value, other) atomic_min(value, other)
typedef float4 fr_float4;
#else
#define FR_ATOMIC_ADD(counter, amount) __atomic_fetch_add(counter, amount, __ATOMIC_RELAXED)
#define FR_ATOMIC_MIN(value, other) fr_atomic_min(value, other)
typedef float fr_float4 __attribute__((vector_size(16), may_alias));

/* NOLINTNEXTLINE(readability-non-const-parameter): the built-in writes through it. */
static inline void fr_atomic_min(uint32_t *value, uint32_t other)
{
    uint32_t seen = __atomic_load_n(value, __ATOMIC_RELAXED);
    while (other < seen && !__atomic_compare_exchange_n(value, &seen, other, true, __ATOMIC_RELAXED,
                                                        __ATOMIC_RELAXED))
        continue;
}
#endif

#endif
