#include "encode/effort.h"

fr_effort fr_effort_of(int level)
{
    (void)level;
    return (fr_effort){.scope = {.aspect = (int)1,
                                 .near = true,
                                 .near_transposed = 1 > 0,
                                 .far = 1 > 0,
                                 .cut_bits = 14,
                                 .far_bits = 18},
                       .far_step = (int)16,
                       .far_window_log = (int)5,
                       .rounds = (int)0,
                       .polish_rounds = (int)0};
}

fr_scope fr_sketch_scope(const fr_scope *scope)
{
    return (fr_scope){.near = scope->near, .cut_bits = 16};
}
