/* Measuring how like itself a picture is, and using that likeness to remove noise.
 * The conventions are those of fractile.h. */
#ifndef FRACTILE_ANALYSIS_H
#define FRACTILE_ANALYSIS_H

#include <fractile/fractile.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Self-similarity ---- */

/* What a domain block d may become, to approximate a range block. */
typedef enum fractile_similarity {
    FRACTILE_SIMILARITY_TRANSLATION = 1, /* d, a block of the same size */
    FRACTILE_SIMILARITY_SHIFT,           /* d + beta */
    FRACTILE_SIMILARITY_AFFINE,          /* alpha d + beta */
    FRACTILE_SIMILARITY_TWO_SCALE        /* the same, d being a block twice the size, halved */
} fractile_similarity;

typedef struct fractile_analyze_settings {
    fractile_similarity similarity; /* default: two-scale */
    int block;                      /* the side of a range, 2 to 64; default 8 */
    int isometries;                 /* 1 or 8; default 0: 8 for two scales, otherwise 1 */
    /* With more pairs than this, blocks are sampled. Default 0: 2^27, fewer for blocks over 8x8. */
    uint64_t max_pairs;
    uint64_t reserved[8];
} fractile_analyze_settings;

FRACTILE_API void fractile_analyze_defaults(fractile_analyze_settings *settings);

#define FRACTILE_HISTOGRAM_BINS 500

/* Of values on a scale from 0 to 1, the distance from black to white. */
typedef struct fractile_distribution {
    double mean, stddev;
    double entropy; /* in nats, over bins 0.01 wide */
    uint64_t count;
    uint64_t histogram[FRACTILE_HISTOGRAM_BINS]; /* equal bins from 0 to 1 */
    uint64_t reserved[4];
} fractile_distribution;

typedef struct fractile_analysis {
    fractile_distribution collage_error; /* the RMS error of each pair under each isometry */
    fractile_distribution block_sigma;   /* the standard deviation of each range */
    double noise;                        /* the estimated deviation of white noise, on that scale */
    int isometries;
    uint64_t ranges, domains;           /* in the picture */
    uint64_t ranges_used, domains_used; /* fewer if it was sampled */
    uint64_t reserved[8];
} fractile_analysis;

/* Analyses the luma. Ranges and domains each tile the picture from its upper left corner, and it
 * must hold at least one domain. NULL `settings` mean the defaults. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_analyze(fractile_context *context, const fractile_image *image,
                 const fractile_analyze_settings *settings, fractile_analysis *analysis);

/* ---- Denoising ---- */

#define FRACTILE_ESTIMATE_SIGMA (-1.0)

typedef struct fractile_denoise_settings {
    /* The deviation of the noise in each grey or colour channel, in the image's sample values.
     * Default: FRACTILE_ESTIMATE_SIGMA. */
    double sigma;
    uint64_t reserved[8];
} fractile_denoise_settings;

FRACTILE_API void fractile_denoise_defaults(fractile_denoise_settings *settings);

/* Makes an image of the same size and layout, with the same alpha; free it with
 * fractile_image_free(). `sigma` may be NULL; it receives the deviation that was given or
 * estimated. NULL `settings` mean the defaults. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_denoise(fractile_context *context, const fractile_image *noisy,
                 const fractile_denoise_settings *settings, fractile_image *clean, double *sigma);

#ifdef __cplusplus
}
#endif

#endif
