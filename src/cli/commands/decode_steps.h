/* A decode that is watched: one iteration at a time, with each measured or written. */
#ifndef CLI_COMMANDS_DECODE_STEPS_H
#define CLI_COMMANDS_DECODE_STEPS_H

#include "image/picture.h"
#include "set/set.h"

typedef struct step_record {
    double change;
    double psnr; /* NaN without a reference */
} step_record;

typedef struct decode_run {
    set_task *task;
    const fractile_info *info;
    int iterations; /* watch_decode() resolves FRACTILE_STORED_ITERATIONS */
    picture_format format;
    const char *frames;              /* a folder for every iterate, or NULL */
    const fractile_image *reference; /* or NULL */
    /* The caller frees these, even after a failure. */
    fractile_image image;
    step_record *records; /* from iteration 1 */
    int record_count;     /* a very long run is listed only in part */
    struct frame_batch *waiting_frames;
} decode_run;

/* Leaves the last iterate in the run's `image`. */
bool watch_decode(decode_run *run, fractile_decoder *decoder, problem *why);

/* Of the run's `image`; NaN without a reference. */
bool measure_psnr(const decode_run *run, double *psnr, problem *why);

/* Warns if the picture will look different for want of its metadata. */
bool check_pnm_loss(const decode_run *run, const char *path, problem *why);

/* Writes the run's `image`, with the file's metadata. */
bool save_decoded(const decode_run *run, const output_policy *policy, const char *path,
                  problem *why);

#endif
