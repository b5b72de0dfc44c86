/* What opening and stepping a decode share with handing out its pixels. */
#ifndef FR_API_DECODER_H
#define FR_API_DECODER_H

#include "api/bounds.h"
#include "api/output_size.h"
#include "format/model.h"

struct fractile_decoder {
    fractile_context *context;
    fr_container container; /* its spans are stale once the decoder is open */
    fr_output_size size;
    int zoom; /* the model runs at the next power of two up */
    fr_work_budget budget;
    fr_model_decoder *model;
    fr_picture start;     /* until the first step */
    fractile_image alpha; /* of the output's size */
};

typedef struct fr_row_taker {
    fractile_rows_callback *take;
    void *user;
} fr_row_taker;

/* As fractile_decode_rows() describes. */
fractile_status fr_hand_over_rows(fractile_decoder *decoder, fr_row_taker to);

#endif
