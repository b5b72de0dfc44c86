/* Finding the quality step at which a model meets the user's target. */
#ifndef FR_ENCODE_RATE_CONTROL_H
#define FR_ENCODE_RATE_CONTROL_H

#include "format/model.h"

typedef struct fr_goal {
    fractile_target target; /* any but bits a pixel */
    double value;
    double pixels;
    double used_range; /* the share of the samples' range that the planes stand for */
    bool could_add_residual;
    size_t (*file_size)(void *user, size_t payload_size);
    /* The PSNR or the score, whichever is the target. */
    fractile_status (*measure)(void *user, const fr_bytes *payload, double *value);
    void *user;
} fr_goal;

/* The step that a typical photo would need. */
double fr_typical_step(const fr_goal *goal);

typedef struct fr_outcome {
    bool below_target; /* the file is more than 2% under its size target */
    double measured;   /* the PSNR or the score, if that is the target */
    bool exhausted;    /* the goal was missed because even the finest step is not rich enough */
} fr_outcome;

fractile_status fr_reach_goal(fractile_context *context, fr_model_encoder *encoder,
                              const fr_goal *goal, fr_bytes *payload, fr_outcome *outcome);

#endif
