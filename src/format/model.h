/* What the container asks of a model: the blocks, or the projected patches. A model turns planes
 * into a payload and back. Colour, alpha, metadata and rate control are not its concern. */
#ifndef FR_FORMAT_MODEL_H
#define FR_FORMAT_MODEL_H

#include "core/bytes.h"
#include "format/colour.h"

enum { FR_MIN_ZOOM = -3, FR_MAX_ZOOM = 4, FR_MAX_SYMBOL_KINDS = 12 };

/* A payload, and what the container knows of its picture. Nothing in `data` is to be trusted. */
typedef struct fr_payload {
    int width, height, plane_count;
    bool subsampled;
    const uint8_t *data;
    size_t size;
    int version;
} fr_payload;

/* A side of the picture when it is decoded at the scale 2^zoom. */
static inline int fr_zoomed(int side, int zoom)
{
    return zoom >= 0 ? side << zoom : (side + (1 << -zoom) - 1) >> -zoom;
}

typedef struct fr_decode_request {
    int zoom;
    bool filter;
    bool shows_once;         /* `show` will be the last call, so it may spoil the iterate */
    const fr_picture *start; /* of the zoomed size, and needed only while opening; NULL for grey */
} fr_decode_request;

/* A model's decoder state begins with this struct. It keeps no pointer into the payload. */
typedef struct fr_model_decoder fr_model_decoder;
struct fr_model_decoder {
    int stored_iterations;
    /* Applies `count` (1 to a million) more iterations. `change` may be NULL; it receives the
     * mean square of what the last one did to the samples. */
    fractile_status (*advance)(fr_model_decoder *decoder, int count, double *change);
    /* Shows the current iterate, after at least one. The picture is at least of the zoomed size,
     * belongs to the decoder and lasts until its next call. */
    fractile_status (*show)(fr_model_decoder *decoder, const fr_picture **picture);
    /* The same from a device, straight into an image of the zoomed size, whose alpha it overwrites.
     * NULL on the CPU. */
    fractile_status (*render)(fr_model_decoder *decoder, fr_value_range range,
                              const fractile_image *image);
    void (*close)(fr_model_decoder *decoder);
};

/* What `info` shows. The caller zeroes it, and frees `leaves` whatever the outcome. */
typedef struct fr_model_report {
    int iterations;
    bool classic, residual;
    bool needs_full_size; /* its decoder must not be opened at a zoom under 0 */
    fractile_leaf *leaves;
    size_t leaf_count;
    fractile_bit_count bit_counts[FR_MAX_SYMBOL_KINDS];
    size_t bit_count_count;
} fr_model_report;

typedef struct fr_encode_request {
    const fr_picture *picture;                /* it outlives the encoder */
    const fractile_image *opacity;            /* its alpha weighs the errors; may be NULL */
    const fractile_encode_settings *settings; /* with a tune that is not automatic */
} fr_encode_request;

/* A model's encoder state begins with this struct.
 *
 * Rate control varies `step`, the quality step in 8-bit levels, from FR_MIN_STEP to FR_MAX_STEP.
 * One bit is worth a squared error of about FR_LAMBDA_PER_SQUARED_STEP step^2, and the payload
 * shrinks as smoothly as it can as the step grows. Results must be the same on every machine and
 * thread count: of floating point, only + - * / and sqrt round alike everywhere. */
#define FR_MIN_STEP 1.0
#define FR_MAX_STEP 4000.0
#define FR_LAMBDA_PER_SQUARED_STEP 0.14

typedef struct fr_model_encoder fr_model_encoder;
struct fr_model_encoder {
    /* A quick guess at a trial's size. May be NULL. */
    fractile_status (*estimate)(fr_model_encoder *encoder, double step, size_t *size);
    /* Replaces `payload` with a whole code at this step, reusing the work of earlier calls. */
    fractile_status (*trial)(fr_model_encoder *encoder, double step, fr_bytes *payload);
    /* Slow work that makes later trials near the last trial's step better. It is called once for
     * each round, from 0, with trials between. May be NULL if `rounds` is 0. */
    fractile_status (*refine)(fr_model_encoder *encoder, int round);
    int rounds;
    /* Makes the last trial's payload final. More trials may follow. May be NULL. */
    fractile_status (*finish)(fr_model_encoder *encoder, fr_bytes *payload);
    /* What that typically adds: in bytes, and in quality, as doublings of the size. */
    size_t finishing_bytes;
    double finishing_gain;
    /* Trials build on the last search until this is called. They are quick then, but follow the
     * step less: log size against log step has about `reusing_slope`. May be NULL. */
    void (*forget)(fr_model_encoder *encoder);
    double reusing_slope;
    void (*close)(fr_model_encoder *encoder);
};

#endif
