#include "encode/effort.h"

fr_effort fr_effort_of(int level)
{
    (void)level;
    return (fr_effort){.max_aspect = (int)2,
                       .near = true,
                       .near_transposed = 0 > 0,
                       .near_patience = {0.15, 4},
                       .far_patience = {0.2, 0},
                       .pricing_bits = 4,
                       .far_step = (int)16,
                       .far_window_log = (int)5,
                       .rounds = (int)0,
                       .polish_rounds = (int)1};
}
