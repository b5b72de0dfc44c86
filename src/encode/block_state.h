/* The block encoder's state, which its trials and its finish share. */
#ifndef FR_ENCODE_BLOCK_STATE_H
#define FR_ENCODE_BLOCK_STATE_H

#include "encode/band.h"
#include "encode/dct.h"
#include "format/payload.h"

/* Where the encoder expects the decoder's domains to come from. */
typedef struct fr_pool_picture {
    fr_picture decoded; /* no planes until there has been a code: the target stands in */
    fr_plane half_luma; /* with subsampled chroma */
} fr_pool_picture;

typedef struct fr_block_encoder {
    fr_model_encoder base;
    fractile_context *context;
    fr_effort effort;
    bool maps, has_target, has_filters, checked_drift;
    const fr_picture *original, *target; /* the second is padded to whole blocks */
    fr_picture padded;                   /* unless the original already is */
    fr_pool_picture pool;
    double step;
    fr_code code;
    fr_transcript *transcript; /* of the last code written */
    fr_dct *dct;
    fr_matcher *matcher;
    fr_survey *surveys; /* one for each thread */
    fr_band *bands[FR_MAX_PLANES];
    int band_counts[FR_MAX_PLANES];
    size_t spare_bytes; /* for keeping the bands from trial to trial */
} fr_block_encoder;

void fr_set_step(fr_block_encoder *encoder, double step);
fr_plane_work fr_work_on(fr_block_encoder *encoder, const fr_pool_picture *pool, int plane);

/* Both replace `pool`. The second takes the code's attractor, moved `lean` sixteenths of the way
 * to the target: the next code will not repeat all of this one's errors. */
fractile_status fr_pool_from_target(const fr_block_encoder *encoder, fr_pool_picture *pool);
fractile_status fr_pool_from_code(const fr_block_encoder *encoder, int lean, fr_pool_picture *pool);
void fr_pool_free(fr_pool_picture *pool);

/* Squared errors in levels, before the filter. */
typedef struct fr_code_errors {
    double collage;   /* of T applied to the target: what the search went by */
    double attractor; /* what the decoder gets */
} fr_code_errors;

/* As fr_model_encoder.finish. */
fractile_status fr_finish_blocks(fr_block_encoder *encoder, size_t wanted_size, fr_bytes *payload,
                                 fr_code_errors *errors);

#endif
