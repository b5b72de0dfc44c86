/* The code of the projected model, which the encoder makes, the syntax stores and the decoder runs.
 *
 * A surface has a grid of control points for each level. Level 0 has one point for each pixel, each
 * level above it half as many each way, and the top level a single point. A patch is a square of a
 * grid's points; its four children are the patches that subdividing it gives, one level down. A
 * patch that is split moves its children's points by coded offsets and gives them rules of their
 * own. One that is not is a leaf: its rule alone makes everything below it. */
#ifndef FR_PROJECTED_SURFACE_H
#define FR_PROJECTED_SURFACE_H

#include "core/arithmetic.h"
#include "core/plane.h"
#include "projected/rule.h"

enum {
    FR_PATCH_SIDE = 4, /* in control points */
    FR_MAX_LEVELS = 24,
    FR_MAX_OFFSET = 1 << 14,

    /* Control points are samples less FR_SAMPLE_MIDDLE, with a fraction. */
    FR_POINT_FRACTION = 2,
    FR_MAX_POINT = (1 << 14) - 1,

    FR_STEP_FRACTION = 8,
    FR_OCTAVE = 256, /* quantiser numbers that double the step */
    FR_QUANTISERS = 20 * FR_OCTAVE
};

/* The ways in which a point's four children can move without moving their mean. */
typedef enum fr_offset_kind { FR_ACROSS, FR_DOWN, FR_TWIST, FR_OFFSET_KINDS } fr_offset_kind;

typedef struct fr_offsets {
    int16_t band[FR_OFFSET_KINDS]; /* in steps */
} fr_offsets;

typedef struct fr_patch {
    bool split;
    uint8_t rule;
} fr_patch;

/* Where a side does not halve evenly, the last cell has no point of its own and repeats its
 * neighbour's. A point that stood for a sliver of the picture would be all but undetermined. */
typedef struct fr_level {
    int width, height; /* in points */
    int cells_across, cells_down;
    int columns, rows; /* in patches */
    int quantiser;
    fr_patch *patches;   /* all of them: those below a leaf are unsplit and have its rule */
    fr_offsets *offsets; /* zero in unsplit patches; NULL if all are */
} fr_level;

typedef struct fr_surface {
    int top;                            /* the highest level, at least 1 */
    int root;                           /* its one point, as a sample */
    fr_level levels[FR_MAX_LEVELS + 1]; /* level 0 has only a size */
} fr_surface;

typedef struct fr_projected_code {
    fr_fit fits[FR_MAX_FITS];
    int surface_count;
    fr_surface surfaces[FR_MAX_PLANES];
} fr_projected_code;

static inline fr_patch *fr_patch_at(const fr_level *level, int column, int row)
{
    return &level->patches[(size_t)row * (size_t)level->columns + (size_t)column];
}

/* The top patch has a parent too, for the sake of uniformity. */
static inline fr_patch fr_parent_of(const fr_surface *surface, int level, int column, int row)
{
    if (level == surface->top)
        return (fr_patch){.split = true, .rule = FR_RULE_SMOOTH};
    return *fr_patch_at(&surface->levels[level + 1], column / 2, row / 2);
}

/* In cells. */
static inline fr_box fr_patch_extent(const fr_level *level, int column, int row)
{
    const int left = column * FR_PATCH_SIDE, top = row * FR_PATCH_SIDE;
    return (fr_box){left, top, fr_min(left + FR_PATCH_SIDE, level->cells_across),
                    fr_min(top + FR_PATCH_SIDE, level->cells_down)};
}

static inline fr_offsets *fr_offsets_at(const fr_level *level, int x, int y)
{
    return level->offsets + (ptrdiff_t)y * level->cells_across + x;
}

/* Zero beyond the edges. A margin would be quicker, but in a thin picture larger than the rest. */
static inline const fr_offsets *fr_offsets_or_zero(const fr_level *level, int x, int y)
{
    static const fr_offsets zero;
    const bool inside =
        (unsigned)x < (unsigned)level->cells_across && (unsigned)y < (unsigned)level->cells_down;
    return inside ? fr_offsets_at(level, x, y) : &zero;
}

/* Whether a band sets a child against the one beside it, or against the one below. */
static inline bool fr_varies_across(fr_offset_kind band)
{
    return band != FR_DOWN;
}

static inline bool fr_varies_down(fr_offset_kind band)
{
    return band != FR_ACROSS;
}

/* A last, odd child has no sibling to share a mean with, so it moves only as one of an opposed
 * pair. An only child has none to oppose. */
static inline bool fr_can_move(int cell, int child_count, bool opposed)
{
    if (child_count == 1)
        return cell == 0 && !opposed;
    return 2 * cell + !opposed < child_count;
}

static inline bool fr_band_exists(const fr_level *below, int x, int y, fr_offset_kind band)
{
    return fr_can_move(x, below->width, fr_varies_across(band)) &&
           fr_can_move(y, below->height, fr_varies_down(band));
}

/* The points along a side of so many pixels. Levels below 0 enlarge. */
static inline int fr_point_count(int side, int level)
{
    return level < 0 ? side << -level : fr_max(side >> level, 1);
}

/* How far `offset` steps move a point. */
static inline int fr_dequantise(int offset, int step)
{
    const int64_t half = 1 << (FR_STEP_FRACTION - 1), moved = (int64_t)offset * step;
    const int64_t limit = 2 * (int64_t)FR_MAX_POINT, rounded = (moved + half) >> FR_STEP_FRACTION;
    return (int)(rounded < -limit ? -limit : rounded > limit ? limit : rounded);
}

/* In points, with FR_STEP_FRACTION more bits. */
int fr_step(const fr_surface *surface, int level, fr_offset_kind band);

/* The same for a point that is one pixel. */
int fr_quantiser_step(int quantiser);

int fr_top_level(int width, int height);

/* Makes each surface one smooth leaf. Free the code whatever the outcome. */
fractile_status fr_projected_code_create(fractile_context *context, int width, int height,
                                         int plane_count, bool subsampled, fr_projected_code *code);
void fr_projected_code_free(fr_projected_code *code);

/* Gives the level offsets of zero. Returns false if out of memory. */
bool fr_level_add_offsets(fr_level *level);

/* Between codes of one size, all of whose levels have offsets. */
void fr_projected_code_copy(const fr_projected_code *source, fr_projected_code *target);

#endif
