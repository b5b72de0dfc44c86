#include "encode/effort.h"

fr_effort fr_effort_of(int level)
{
    /* clang-format off */
    static const fr_effort efforts[] = {
        /* near        far pool  patience: near, far,  pricing       rounds */
        {1, false,     16, 0,    {0.00F, 0},  {0.00F, 0}, {0.00F, 0},   0, 0, 0},
        {1, false,     16, 0,    {0.03F, 1},  {0.00F, 0}, {0.00F, 0},   0, 1, 0},
        {1, false,     16, 4,    {0.05F, 2},  {0.03F, 0}, {0.00F, 1},   0, 1, 0},
        {2, false,     16, 5,    {0.05F, 2},  {0.06F, 0}, {0.00F, 2},   0, 1, 0},
        {2, false,     16, 5,    {0.13F, 4},  {0.18F, 0}, {0.00F, 3},   0, 1, 0},
        {2, false,     16, 5,    {0.25F, 6},  {0.25F, 2}, {0.01F, 6},   0, 2, 0},
        {2, true,      16, 5,    {0.30F, 8},  {0.30F, 4}, {0.02F, 8},   1, 2, 0},
        {2, true,       8, 6,    {0.35F, 8},  {0.30F, 4}, {0.03F, 10},  1, 3, 0},
        {3, true,       8, 6,    {0.50F, 12}, {0.40F, 8}, {0.05F, 12},  2, 4, 0},
    };
    /* clang-format on */
    return efforts[level - 1];
}
