/* What the parts of the block encoder share. */
#ifndef FR_ENCODE_BLOCK_STATE_H
#define FR_ENCODE_BLOCK_STATE_H

#include "decode/iterates.h"
#include "encode/batches.h"
#include "encode/effort.h"
#include "encode/tuning.h"
#include "format/model.h"

typedef struct fr_block_encoder {
    fr_model_encoder base;
    fractile_context *context;
    fr_effort effort;
    fr_tuning tuning;
    fr_workspace *space;
    fr_schedule schedule;
    fr_plan plan;
    fr_block_weights typical_weights[FR_MAX_PLANES];
    double step;

    fr_code code;
    fr_code_operator operator;
    uint16_t *leaf_counts; /* of each root */

    bool pool_is_iterate; /* domains come from an attractor, and not from the target */
    bool pool_is_stale;   /* the pyramid is of another picture */
    double searched_step; /* of the last trial that searched; 0 if nothing is kept from it */
    bool looks_drawn, writes_trials, checked_drift;
} fr_block_encoder;

#endif
