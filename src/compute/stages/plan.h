/* What the host tells the stages about a picture.
 *
 * Errors are weighted sums of squares, in 8-bit levels. A cost is an error plus lambda times bits.
 * The error of a block is taken in FR_BANDS bands: of its samples, and of its means over squares of
 * 2, 4 and 8. The first two count by the block's `fine` weight, and the others by its `coarse`. */
#ifndef FR_STAGES_PLAN_H
#define FR_STAGES_PLAN_H

#include "compute/layout.h"
#include "format/geometry.h"
#include "format/steps.h"
#include "format/weights.h"

enum { FR_FINE_BANDS = 2 };

typedef struct fr_block_weights {
    float fine, coarse;
} fr_block_weights;

/* How much a pattern hides: a weight is (typical / (threshold + variance)) ^ power. */
typedef struct fr_masking {
    float threshold, typical, power;
} fr_masking;

/* What a leaf's kind is priced as. The rings of near domains come first, then far ones. */
enum { FR_AS_FAR = FR_NEAR_RINGS, FR_AS_COPY, FR_AS_LUMA, FR_AS_SINGLES, FR_AS_FLAT, FR_AS_KINDS };
enum { FR_ORIENTATIONS = 8 }; /* the flips, and the scale's sign */

/* In bits. They stand in for the entropy model, whose contexts a stage cannot know. */
typedef struct fr_prices {
    float cut[FR_SHAPES][FR_CUTS], kind[FR_SHAPES][FR_AS_KINDS];
    float orientation[FR_REACHES][FR_ORIENTATIONS], level[FR_REACHES][FR_SCALE_LEVELS];
    float luma_level[FR_LUMA_LEVELS];
} fr_prices;

typedef struct fr_plane_plan {
    fr_plane_layout layout;
    int64_t first_cell; /* of its 4x4 cells */
    fr_geometry geometry;
    int32_t is_chroma, shift; /* 1 if subsampled */
    float bands[FR_BANDS];    /* their weights */
    fr_masking fine, coarse;
    float own_masking, luma_masking; /* the shares of two variances in chroma's */
    float singles_step, per_singles_step;
    float mean_noise[FR_MAX_LOG_AREA + 1]; /* the squared error that a mean's step leaves */
    float place_bits[FR_AS_COPY + 1];      /* of a domain */
    float leaf_bits;                       /* of a mean, and the time that a leaf takes to decode */
    fr_prices prices;
} fr_plane_plan;

typedef struct fr_plan {
    fr_plane_plan planes[FR_MAX_PLANES];
    float lambda;
    int32_t max_level;     /* of a domain's scale */
    int32_t uses_luma;     /* whether chroma leaves may */
    int32_t has_opacity;   /* whether FR_OPACITY is filled in */
    uint32_t anchor_slots; /* entries in the table of sightings */
    int32_t exact_copies;  /* only of patterns that repeat exactly, which keeps chains short */
} fr_plan;

/* How far behind the best partition a block may be and still get more attention: a share of its
 * cost, which that attention might remove, plus some bits. */
typedef struct fr_margin {
    float share, bits;
} fr_margin;

/* What can be found out about a block. */
typedef enum fr_inquiry {
    FR_ASK_NEAR = 1 << 0,
    FR_ASK_FAR = 1 << 1,
    FR_ASK_COPY = 1 << 2,
    FR_ASK_RESIDUAL = 1 << 3,        /* what a residual is worth without a domain */
    FR_ASK_MAPPED_RESIDUAL = 1 << 4, /* and with the best one */
    FR_ASK_PRESENT = 1 << 5          /* what a leaf's present map is worth now */
} fr_inquiry;

/* What changes from one run of a stage to the next. Roots are worked on in batches. */
typedef struct fr_launch {
    int32_t first_root, first_region;
    int32_t skipped;     /* roots after each one that is taken, for a sample of the picture */
    int32_t first_store; /* where the findings about the first root are kept */
    int32_t inquiry;     /* a set of fr_inquiry */
    fr_margin margin;
    int32_t is_hopeful;   /* blocks that are not searched yet count as if they had a typical map */
    int32_t from_iterate; /* domains come from that picture, and not from the target */
    float lean;           /* how far the iterate is moved to the target */
} fr_launch;

#endif
