/* Timing a context's back end, so that back ends can be compared. */
#ifndef FRACTILE_BENCH_H
#define FRACTILE_BENCH_H

#include <fractile/fractile.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fractile_bench_settings {
    const fractile_image *image; /* default NULL: a synthetic one, of which 256x256 is coded */
    double seconds;   /* to spend on each task, if three runs take less; up to 3600; default 1 */
    bool search_only; /* leaves the other timings zero */
    bool with_set;    /* also times a set of that image, or of a synthetic one of 1280x1280 */
    uint8_t reserved_bytes[6];
    uint64_t reserved[8];
} fractile_bench_settings;

FRACTILE_API void fractile_bench_defaults(fractile_bench_settings *settings);

/* One task, run several times after a warm-up. Times are by the wall clock. */
typedef struct fractile_timing {
    double seconds; /* the median run */
    double spread;  /* the range of the middle half of the runs, over the median */
    uint32_t runs;
    double transfer_seconds, kernel_seconds; /* of the median run on a device; they may overlap */
    uint64_t digest; /* of the output: within one version, equal on every back end that works */
    uint64_t reserved[4];
} fractile_timing;

/* What a back end spends an encode's time on. */
typedef enum fractile_stage {
    FRACTILE_STAGE_PREPARE = 0, /* weights, repeated patterns and reduced planes */
    FRACTILE_STAGE_PARTITION,   /* surveys, and the choice of blocks and leaves */
    FRACTILE_STAGE_NEAR,        /* the searches */
    FRACTILE_STAGE_FAR,
    FRACTILE_STAGE_FIT,      /* scales and residuals */
    FRACTILE_STAGE_ITERATE,  /* for the polish and the convergence check */
    FRACTILE_STAGE_FINISH,   /* seams, filter and colours */
    FRACTILE_STAGE_TRANSFER, /* to and from a device */
    FRACTILE_STAGE_COUNT     /* it will not grow */
} fractile_stage;

typedef struct fractile_bench_result {
    /* The exhaustive search for 8x8 ranges at a step of 2, in up to 512x512 pixels. A slow back end
     * is given fewer ranges, so compare `comparisons` a second. */
    fractile_timing search;
    uint64_t comparisons;
    fractile_timing encode;    /* with the default settings */
    double host_share;         /* of an encode, from 0 to 1: all but the back end's stages */
    fractile_timing iteration; /* one iteration of that file's decode */
    double startup_seconds;    /* a device's: opening it, and what first runs take longer */
    /* Of the set, which is encoded as the command does it: a picture to each thread. */
    double pictures_a_second;
    double
        stage_seconds[FRACTILE_STAGE_COUNT]; /* for one picture, on one thread or on the device */
    double host_seconds;                     /* the rest of it */
    uint64_t reserved[6];
} fractile_bench_result;

/* NULL `settings` mean the defaults. Give the context a device other than auto, so that all tasks
 * run on the same one. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_bench(fractile_context *context, const fractile_bench_settings *settings,
               fractile_bench_result *result);

#ifdef __cplusplus
}
#endif

#endif
