/* The models that a file may hold. */
#ifndef FR_API_MODELS_H
#define FR_API_MODELS_H

#include "format/container.h"
#include "format/model.h"

typedef struct fr_model {
    fractile_status (*open_encoder)(fractile_context *context, const fr_encode_request *request,
                                    fr_model_encoder **encoder);
    fractile_status (*open_decoder)(fractile_context *context, const fr_payload *payload,
                                    const fr_decode_request *request, fr_model_decoder **decoder);
    /* Unless `whole`, without the leaves and the bit counts. */
    fractile_status (*report)(fractile_context *context, const fr_payload *payload, bool whole,
                              fr_model_report *report);
    /* A decode with its output takes at most so many bytes a pixel, if a margin counts too. */
    int decoding_bytes, decoding_margin;
    double encoder_opening_share; /* of the time that coding a picture takes */
} fr_model;

/* NULL if there is no such model. */
const fr_model *fr_find_model(fractile_model model);

/* All of the model's report but the leaves and the bit counts, so there is nothing to free. */
fractile_status fr_report_headers(fractile_context *context, const fr_container *container,
                                  fr_model_report *report);

#endif
