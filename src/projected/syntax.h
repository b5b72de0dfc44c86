/* The projected model's payload. */
#ifndef FR_PROJECTED_SYNTAX_H
#define FR_PROJECTED_SYNTAX_H

#include "format/model.h"
#include "projected/surface.h"

/* Replaces the payload. */
fractile_status fr_projected_write(fractile_context *context, fr_projected_code *code,
                                   fr_bytes *payload);

/* Free the code whatever the outcome. */
fractile_status fr_projected_read(fractile_context *context, const fr_payload *payload,
                                  fr_projected_code *code);

/* Fills in the report's bit counts. */
fractile_status fr_projected_count_bits(fractile_context *context, fr_projected_code *code,
                                        fr_model_report *report);

#endif
