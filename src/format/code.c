#include "format/code.h"

#include <stdlib.h>

#include "core/arithmetic.h"
#include "core/bytes.h"

fr_code fr_code_init(fr_rules rules, int width, int height, int plane_count, bool subsampled)
{
    const int multiple = rules.classic_log ? 1 << (rules.classic_log + subsampled) : 8;
    return (fr_code){
        .rules = rules,
        .width = fr_round_up(width, multiple),
        .height = fr_round_up(height, multiple),
        .plane_count = plane_count,
        .subsampled = subsampled,
        .iterations = 1,
    };
}

void fr_code_free(fr_code *code)
{
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        free(code->planes[p].leaves);
        fr_plane_free(&code->planes[p].coefficients);
    }
    *code = (fr_code){0};
}

bool fr_reserve_leaves(fr_plane_code *plane, size_t more)
{
    if (plane->leaves && plane->leaf_count + more <= plane->leaf_capacity)
        return true;
    fr_leaf *leaves =
        fr_grow(plane->leaves, &plane->leaf_capacity, plane->leaf_count + more, sizeof *leaves);
    if (leaves)
        plane->leaves = leaves;
    return leaves != NULL;
}

fr_leaf fr_single(const fr_leaf *singles, int step, int which)
{
    const int across = which % 2 ? 1 : -1, down = which / 2 ? 1 : -1;
    const int steps = across * singles->details[0] + down * singles->details[1] +
                      across * down * singles->details[2];
    return (fr_leaf){
        .x = singles->x + which % 2,
        .y = singles->y + which / 2,
        .mean =
            (int16_t)fr_clamp(singles->mean + fr_round_shift(steps * step, 1), 0, FR_SAMPLE_MAX),
    };
}

size_t fr_count_ranges(const fr_plane_code *plane)
{
    size_t count = plane->leaf_count;
    for (size_t i = 0; i < plane->leaf_count; i++)
        count += plane->leaves[i].kind == FR_LEAF_SINGLES ? 3 : 0;
    return count;
}
