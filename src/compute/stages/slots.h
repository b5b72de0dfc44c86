/* Every block that a root can be cut into has a slot in a dense table. The blocks of one shape lie
 * together, in reading order, and the 2x2 blocks come last. */
#ifndef FR_STAGES_SLOTS_H
#define FR_STAGES_SLOTS_H

#include "compute/stages/group.h"
#include "format/geometry.h"

enum {
    FR_SLOTS = FR_ROOT_SIDE * FR_ROOT_SIDE,
    FR_MAX_ROOT_LEAVES = FR_SLOTS / 4,
    FR_MAPPED_SLOTS = FR_SLOTS - FR_MAX_ROOT_LEAVES /* 2x2 blocks get no domain and no residual */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare. */

/* A shape comes after those of its halves. */
#define FR_EACH_SHAPE(shape)                                                                       \
    for (fr_block shape = {0, 0, 1, 1}; shape.log_width <= FR_ROOT_LOG;                            \
         shape = fr_next_shape(shape))

#define FR_EACH_SHAPE_DOWNWARDS(shape)                                                             \
    for (fr_block shape = {0, 0, FR_ROOT_LOG, FR_ROOT_LOG}; shape.log_width > 0;                   \
         shape = fr_previous_shape(shape))

#define FR_EACH_BLOCK(column, row, shape)                                                          \
    FR_EACH_IN_GRID (column, row, FR_ROOT_LOG - shape.log_width, FR_ROOT_LOG - shape.log_height)

/* NOLINTEND(bugprone-macro-parentheses) */

FR_INLINE fr_block fr_next_shape(fr_block shape)
{
    if (shape.log_height < fr_min(shape.log_width + FR_MAX_ASPECT, FR_ROOT_LOG))
        return (fr_block){0, 0, shape.log_width, shape.log_height + 1};
    return (fr_block){0, 0, shape.log_width + 1, fr_max(shape.log_width + 1 - FR_MAX_ASPECT, 1)};
}

FR_INLINE fr_block fr_previous_shape(fr_block shape)
{
    if (shape.log_height > fr_max(shape.log_width - FR_MAX_ASPECT, 1))
        return (fr_block){0, 0, shape.log_width, shape.log_height - 1};
    return (fr_block){0, 0, shape.log_width - 1,
                      fr_min(shape.log_width - 1 + FR_MAX_ASPECT, FR_ROOT_LOG)};
}

/* The inverse of fr_shape_index(). Some indices give sides that no block has. */
FR_INLINE fr_block fr_shape_at(int index)
{
    const int log_width = index / (2 * FR_MAX_ASPECT + 1) + 1;
    return (fr_block){0, 0, log_width, log_width + FR_MAX_ASPECT - index % (2 * FR_MAX_ASPECT + 1)};
}

FR_INLINE bool fr_is_shape(fr_block shape)
{
    return shape.log_height >= 1 && shape.log_height <= FR_ROOT_LOG;
}

FR_INLINE bool fr_is_smallest(fr_block block)
{
    return block.log_width + block.log_height == 2;
}

FR_INLINE int fr_slot_at(fr_block shape, int column, int row)
{
    const int log_columns = FR_ROOT_LOG - shape.log_width, rows = FR_ROOT_SIDE >> shape.log_height;
    return rows * FR_ROOT_SIDE + ((rows + row) << log_columns) + column;
}

FR_INLINE int fr_block_count(fr_block shape)
{
    return FR_SLOTS >> (shape.log_width + shape.log_height);
}

FR_INLINE int fr_slot(fr_block block)
{
    return fr_slot_at(block, (block.x & (FR_ROOT_SIDE - 1)) >> block.log_width,
                      (block.y & (FR_ROOT_SIDE - 1)) >> block.log_height);
}

/* The slots of a block's two halves. */
typedef struct fr_halves {
    int first, second;
} fr_halves;

FR_INLINE fr_halves fr_halves_of(fr_block shape, int column, int row, fr_cut cut)
{
    const fr_block half_shape = fr_half(shape, cut, 0);
    if (cut == FR_CUT_WIDTH) {
        const int first = fr_slot_at(half_shape, 2 * column, row);
        return (fr_halves){first, first + 1};
    }
    const int first = fr_slot_at(half_shape, column, 2 * row);
    return (fr_halves){first, first + (FR_ROOT_SIDE >> shape.log_width)};
}

#endif
