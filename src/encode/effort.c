#include "encode/effort.h"

fr_effort fr_effort_of(int level)
{
    (void)level;
    return (fr_effort){(int)2, 0 > 0, (int)16, (int)5, {0.15, 4}, {0.2, 0}, {0, 4}, (int)0, (int)1};
}
