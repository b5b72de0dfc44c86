/* The numbers that define the block model's code. Changing any makes another format. Also compiled
 * as OpenCL C. */
#ifndef FR_FORMAT_CONSTANTS_H
#define FR_FORMAT_CONSTANTS_H

enum { FR_FIRST_VERSION = 1, FR_FORMAT_VERSION = 2 };

/* The partition. */
enum {
    FR_ROOT_LOG = 6, /* it starts from squares of 64 */
    FR_ROOT_SIDE = 1 << FR_ROOT_LOG,
    FR_MAX_LOG_AREA = 2 * FR_ROOT_LOG,
    FR_MAX_ASPECT = 3, /* log2 of a block's long side over its short one */
    FR_PADDING = 8,    /* plane 0 is coded in multiples of this */
    FR_MIN_TILE_LOG = 7,
    FR_MAX_TILE_LOG = 10,
    FR_LARGE_LEAF_LOG = 3 /* a tile first holds the maps of leaves with no shorter side */
};

/* The maps. */
enum { FR_FLIP_X = 1, FR_FLIP_Y = 2, FR_TRANSPOSE = 4, FR_ISOMETRIES = 8 };
enum {
    FR_SCALE_SHIFT = 6,
    FR_SCALE_ONE = 1 << FR_SCALE_SHIFT,
    FR_MAX_SCALE = 127,
    FR_SCALE_LEVELS = 4, /* a domain's scale is in quarters, up to 1 */
    FR_CLASSIC_UNIT = 16,
    FR_CLASSIC_LEVELS = 31,
    FR_LUMA_LEVELS = 12,
    FR_MAX_STORED_ITERATIONS = 64
};

/* The pools of domains. */
enum {
    FR_NEAR_RINGS = 4,
    FR_NEAR_RADIUS = (1 << (FR_NEAR_RINGS - 1)) - 1,
    FR_NEAR_PLACES_LOG = 3, /* a near domain moves in steps of an eighth of its side */
    FR_REGION_SIDE = 256,   /* the blocks of such a square share a far window */
    FR_MAX_FAR_STEP = 255,
    FR_WHOLE_WINDOW = 15,
    FR_RECENT_DISTANCES = 8 /* of copies, along each axis */
};

/* The steps. */
enum {
    FR_BANDS = 4, /* detail of 1, 2, 4, and 8 or more samples each has a step of its own */
    FR_MAX_STEP_CODE = 65535,
    FR_BAND_RATIO_ONE = 32, /* a band's step is this many parts of the band's before, or fewer */
    FR_MIN_MEAN_STEP = 4,
    FR_MAX_FREQUENCIES = 32, /* a residual has no more than this along a side */
    FR_MAX_COEFFICIENT = 32767
};

/* The finishing. */
enum {
    FR_SEAM_LOG = 3,      /* only sides at least this long get ramps */
    FR_SEAM_UNIT_LOG = 2, /* a plane's seam strength is in quarters of a mean's step */
    FR_MAX_SEAM_STRENGTH = 15,
    FR_FILTER_REACH = 2,
    FR_FILTER_TAPS = 6,
    FR_FILTER_TERMS = 2 * FR_FILTER_TAPS,
    FR_FILTER_CLASSES = 4,
    FR_FILTER_SHIFT = 6,
    FR_FILTER_MAX_WEIGHT = (1 << FR_FILTER_SHIFT) - 1
};

#endif
