/* The block model's payload: a whole code as one entropy-coded stream. */
#ifndef FR_FORMAT_PAYLOAD_H
#define FR_FORMAT_PAYLOAD_H

#include "format/model.h"
#include "format/syntax.h"

/* The state of one pass over a code. The encoder keeps it for what the weights have learnt. */
typedef struct fr_transcript {
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_mosaic mosaics[FR_MAX_PLANES];
} fr_transcript;

fractile_status fr_transcript_create(fractile_context *context, const fr_code *code,
                                     fr_transcript **transcript);
void fr_transcript_destroy(fr_transcript *transcript);

/* Writes or measures the code, as the coder's mode says. */
void fr_transcribe(fr_coder *coder, fr_transcript *transcript, fr_code *code);

/* Replaces the contents of `payload`. */
fractile_status fr_write_payload(fractile_context *context, fr_transcript *transcript,
                                 fr_code *code, fr_bytes *payload);

/* On success the caller owns the code, and the transcript with its mosaics. */
fractile_status fr_read_payload(fractile_context *context, const fr_payload *payload, fr_code *code,
                                fr_transcript **transcript);

/* Gives a code with its rules and iteration count, but no leaves. */
fractile_status fr_read_rules(fractile_context *context, const fr_payload *payload, fr_code *code);

int fr_code_filter_weight(fr_coder *coder, int weight);

#endif
