/* Finding the quality step at which a model meets the user's target. */
#ifndef FR_ENCODE_RATE_CONTROL_H
#define FR_ENCODE_RATE_CONTROL_H

#include "format/model.h"

typedef struct fr_goal {
    fractile_target target; /* a quality, bytes or a PSNR */
    double value;
    double pixels;
    double used_range; /* the share of the samples' range that the planes stand for */
    bool could_add_residual;
    size_t (*file_size)(void *user, size_t payload_size);
    fractile_status (*measure_psnr)(void *user, const fr_bytes *payload, double *psnr);
    void *user;
} fr_goal;

/* Whether the goal is so fine that subsampled chroma would show. */
bool fr_goal_is_fine(const fr_goal *goal);

typedef struct fr_outcome {
    bool below_target; /* the file is more than 2% under its size target */
    bool exhausted;    /* the goal was missed because even the finest step is not rich enough */
} fr_outcome;

fractile_status fr_reach_goal(fractile_context *context, fr_model_encoder *encoder,
                              const fr_goal *goal, fr_bytes *payload, fr_outcome *outcome);

#endif
