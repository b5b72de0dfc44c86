/* The block model's code: what the encoder makes, the format stores and the decoder runs. */
#ifndef FR_FORMAT_CODE_H
#define FR_FORMAT_CODE_H

#include "compute/filter_row.h"
#include "compute/operator.h"

enum {
    FR_ROOT_LOG = 6, /* the partition starts from squares of 64 */
    FR_ROOT_SIDE = 1 << FR_ROOT_LOG,
    FR_MAX_LOG_AREA = 2 * FR_ROOT_LOG,
    FR_MAX_ASPECT = 3, /* log2 of a block's long side over its short one */
    FR_WHOLE_WINDOW = 15,
    FR_MAX_STORED_ITERATIONS = 64,
    FR_MAX_FREQUENCIES = 32 /* a residual has no more than this along a side */
};

/* What holds for every leaf of a code. */
typedef struct fr_rules {
    int classic_log;    /* the side of the textbook coder's blocks; 0 for an adaptive partition */
    int far_step;       /* 1 to 255 */
    int far_window_log; /* lattice points along a side of the far window; 0 for no far pool */
    bool isometries;    /* all 8, or the identity alone */
    bool residual;
} fr_rules;

typedef struct fr_plane_code {
    int step; /* the quality step, in samples: 1 to 65535 */
    fr_leaf *leaves;
    size_t leaf_count, leaf_capacity;
    /* With residuals: each leaf's quantised DCT, in the leaf's own place. */
    fr_plane coefficients;
    fr_filter filter;
} fr_plane_code;

typedef struct fr_code {
    fr_rules rules;
    int width, height; /* of plane 0, after padding */
    int plane_count;
    bool subsampled;
    int iterations;
    fr_plane_code planes[FR_MAX_PLANES];
} fr_code;

/* An empty code for a picture of this size. The coded planes are padded to whole blocks, and the
 * padding is coded like the rest, so that domains never read what T does not define. */
fr_code fr_code_init(fr_rules rules, int width, int height, int plane_count, bool subsampled);
void fr_code_free(fr_code *code);

static inline int fr_plane_width(const fr_code *code, int plane)
{
    return code->width >> (plane > 0 && code->subsampled);
}

static inline int fr_plane_height(const fr_code *code, int plane)
{
    return code->height >> (plane > 0 && code->subsampled);
}

/* Makes room for `more` leaves. False if out of memory. */
bool fr_reserve_leaves(fr_plane_code *plane, size_t more);

static inline int fr_log_area(const fr_leaf *leaf)
{
    return leaf->log_width + leaf->log_height;
}

/* One of the four flat leaves that a leaf of singles stands for, in reading order. */
fr_leaf fr_single(const fr_leaf *singles, int step, int which);

/* With each leaf of singles counted as four. */
size_t fr_count_ranges(const fr_plane_code *plane);

#endif
