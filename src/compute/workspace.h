/* One picture's arrays on a back end, and the work that is done in them.
 *
 * Calls only queue their work. The first failure sticks and turns what follows into nothing, so
 * callers check once, with fr_wait(). Until then, the host's memory that a call names must stay as
 * it is. */
#ifndef FR_COMPUTE_WORKSPACE_H
#define FR_COMPUTE_WORKSPACE_H

#include "compute/operator.h"
#include "compute/stages/arrays.h"
#include "compute/stages/list.h"
#include "format/code.h"
#include "format/colour.h"

#define FR_ARRAY_ID(type, name, id) FR_##id,
typedef enum fr_array { FR_ARRAYS(FR_ARRAY_ID) FR_ARRAY_COUNT } fr_array;

/* Of every picture in a workspace. */
typedef struct fr_layout {
    int plane_count;
    bool subsampled;
    fr_plane_layout planes[FR_MAX_PLANES];
    uint64_t samples; /* without the gaps between rows */
    size_t picture_bytes, mosaic_bytes;
} fr_layout;

fr_layout fr_layout_of(int width, int height, int plane_count, bool subsampled);

/* Views the samples as a picture. It has no planes if they are NULL. */
fr_picture fr_picture_in(const fr_layout *layout, int16_t *samples);

typedef struct fr_workspace fr_workspace;

/* What a back end implements. The functions below have the contracts. */
typedef struct fr_workspace_calls {
    void (*reserve)(fr_workspace *space, fr_array array, size_t size);
    void (*send)(fr_workspace *space, fr_array array, size_t size);
    void (*fetch)(fr_workspace *space, fr_array array, size_t size);
    void (*wait)(fr_workspace *space);
    void (*run)(fr_workspace *space, fr_stage stage, const fr_launch *launch, int count);
    void (*set_operator)(fr_workspace *space, const fr_operator *map);
    void (*start_orbit)(fr_workspace *space, fr_array picture, bool from_flat);
    void (*apply)(fr_workspace *space, fr_array picture);
    void (*copy)(fr_workspace *space, fr_array source, fr_array target);
    void (*measure)(fr_workspace *space, fr_array first, fr_array second, uint64_t *distance);
    void (*close_seams)(fr_workspace *space, fr_array picture, const fr_code *code);
    void (*filter)(fr_workspace *space, fr_array picture, const fr_code *code);
    void (*convert)(fr_workspace *space, fr_array picture, fr_value_range range,
                    const fractile_image *image);
    void (*close)(fr_workspace *space);
} fr_workspace_calls;

/* A back end's own state begins with this struct. */
struct fr_workspace {
    const fr_workspace_calls *calls;
    fractile_context *context;
    fr_layout layout;
    fractile_status status;
    bool is_device;
    int scratch_count; /* how many fr_scratch the stages need */
    struct {
        void *memory;
        size_t size;
    } host[FR_ARRAY_COUNT];
};

/* Waits for all that is queued, and returns the first failure. */
fractile_status fr_wait(fr_workspace *space);

/* Accepts NULL. */
void fr_workspace_close(fr_workspace *space);

/* ---- Arrays ---- */

/* Makes room for an array that only the back end sees. Its contents are lost. */
void fr_reserve(fr_workspace *space, fr_array array, size_t size);

/* The same for one that the host sees too. Returns the host's side, or NULL after a failure. On the
 * CPU the two sides are one. An array that is large enough already keeps its contents. */
void *fr_share(fr_workspace *space, fr_array array, size_t size);

/* Says that an array is not needed any more. */
void fr_discard(fr_workspace *space, fr_array array);

/* Both copy the first `size` bytes of a shared array. */
void fr_send(fr_workspace *space, fr_array array, size_t size);
void fr_fetch(fr_workspace *space, fr_array array, size_t size);

/* Shares an array of a picture's size, and views the host's side. No planes after a failure. */
fr_picture fr_share_picture(fr_workspace *space, fr_array array);

/* Sends a picture, cropped or extended to the layout. */
void fr_send_picture(fr_workspace *space, fr_array array, const fr_picture *picture);

/* Waits for the picture, and views it on the host. */
fractile_status fr_fetch_picture(fr_workspace *space, fr_array array, fr_picture *picture);

/* Fills FR_MOSAIC. */
void fr_send_mosaics(fr_workspace *space, const fr_code *code);

/* ---- Work ---- */

/* Makes `count` calls of an encoder's stage. */
void fr_run(fr_workspace *space, fr_stage stage, const fr_launch *launch, int count);

/* The operator, and all that it points to, must last until the next is set. It ends every orbit. */
void fr_set_operator(fr_workspace *space, const fr_operator *map);

/* An orbit is the sequence of iterates in FR_ITERATE or FR_RIVAL, from the picture that is there
 * now or from a flat one. It ends when anything else writes to that picture. */
void fr_start_orbit(fr_workspace *space, fr_array picture, bool from_flat);
void fr_apply(fr_workspace *space, fr_array picture);

/* Lets go of what the orbits hold, and of the operator. The pictures stay. */
void fr_end_orbits(fr_workspace *space);

void fr_copy_picture(fr_workspace *space, fr_array source, fr_array target);

/* The sum of squared differences is in `distance` after the next wait. */
void fr_measure(fr_workspace *space, fr_array first, fr_array second, uint64_t *distance);

/* The two halves of finishing a picture of the code's own size. On a device, the mosaics must have
 * been sent. */
void fr_close_coded_seams(fr_workspace *space, fr_array picture, const fr_code *code);
void fr_filter_picture(fr_workspace *space, fr_array picture, const fr_code *code);

/* As fr_picture_to_image(), for a device only. It overwrites alpha, and waits. */
fractile_status fr_convert_picture(fr_workspace *space, fr_array picture, fr_value_range range,
                                   const fractile_image *image);

#endif
