/* The block model's code: what the encoder makes, the format stores and the decoder runs. */
#ifndef FR_FORMAT_CODE_H
#define FR_FORMAT_CODE_H

#include "format/finishing.h"
#include "format/mosaic.h"
#include "format/steps.h"

/* Starts zeroed. */
typedef struct fr_leaf_list {
    fr_leaf *leaves;
    size_t count, capacity;
} fr_leaf_list;

typedef struct fr_plane_code {
    fr_steps steps;
    int seam_strength;
    fr_filter filter;
    /* Tile by tile; within a tile root by root, in reading order; within a root depth first. */
    fr_leaf_list list;
    fr_mosaic mosaic;        /* of the leaves when they were last read or written */
    uint8_t *filter_classes; /* of the mosaic's cells, after fr_classify_cells() */
    /* With residuals: each leaf's quantised DCT, in the leaf's own place. */
    fr_plane coefficients;
} fr_plane_code;

typedef struct fr_code {
    fr_rules rules;
    int width, height; /* of plane 0, after padding */
    int plane_count;
    bool subsampled;
    int tile_log; /* in samples of plane 0 */
    int iterations;
    fr_plane_code planes[FR_MAX_PLANES];
} fr_code;

/* An empty code for a picture of this size, in one tile. The coded planes are padded to whole
 * blocks, and the padding is coded like the rest, so that domains never read what T does not
 * define. */
fr_code fr_code_init(fr_rules rules, int width, int height, int plane_count, bool subsampled);

/* Makes the mosaics, and the planes of coefficients if the rules ask for them. */
fractile_status fr_code_allocate(fractile_context *context, fr_code *code);
void fr_code_free(fr_code *code);

/* 1 for subsampled chroma, otherwise 0. */
static inline int fr_plane_shift(const fr_code *code, int plane)
{
    return plane > 0 && code->subsampled;
}

static inline fr_geometry fr_plane_geometry(const fr_code *code, int plane)
{
    const int shift = fr_plane_shift(code, plane);
    return (fr_geometry){code->rules, code->width >> shift, code->height >> shift};
}

/* Tiles are numbered in reading order. */
size_t fr_tile_count(const fr_code *code);
fr_box fr_tile_box(const fr_code *code, int plane, size_t tile);

/* The part of the plane's list that lies in the tile. */
fr_leaf_list fr_tile_leaves(const fr_code *code, int plane, size_t tile);

/* The roots that cover a box, in reading order. */
static inline size_t fr_root_count(fr_box box)
{
    return (size_t)fr_divide_up(box.right - box.left, FR_ROOT_SIDE) *
           (size_t)fr_divide_up(box.bottom - box.top, FR_ROOT_SIDE);
}

static inline fr_block fr_root_in(fr_box box, size_t root)
{
    const size_t across = (size_t)fr_divide_up(box.right - box.left, FR_ROOT_SIDE);
    return (fr_block){box.left + (int)(root % across) * FR_ROOT_SIDE,
                      box.top + (int)(root / across) * FR_ROOT_SIDE, FR_ROOT_LOG, FR_ROOT_LOG};
}

/* How a block was cut, whose leaves start at `leaves`. */
fr_cut fr_cut_of(const fr_leaf *leaves, fr_block block);

/* Of `count` leaves, at least one, which are not set. False if out of memory. */
bool fr_make_leaf_list(size_t count, fr_leaf_list *list);

/* Makes room for `more` leaves. False if out of memory. */
bool fr_reserve_leaves(fr_leaf_list *list, size_t more);

/* One of the four flat leaves that a leaf of singles stands for, in reading order. */
fr_leaf fr_single(const fr_plane_code *plane, const fr_leaf *singles, int which);

/* With each leaf of singles counted as four. */
size_t fr_count_ranges(const fr_plane_code *plane);

fr_seams fr_plane_seams(const fr_code *code, int plane);

#endif
