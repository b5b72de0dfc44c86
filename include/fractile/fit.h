/* The inverse problem: finding a system whose attractor is near a given signal or shape.
 * The conventions are those of fractile.h. */
#ifndef FRACTILE_FIT_H
#define FRACTILE_FIT_H

#include <fractile/attractor.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Signals ---- */

#define FRACTILE_SIGNAL_MAX_SAMPLES (1 << 20)

/* A function on [0, 1], by its values on `count` equal cells. */
typedef struct fractile_signal {
    const double *values;
    size_t count;
} fractile_signal;

/* Reads a table of one column, or of x and y, in UTF-8, UTF-16 or Latin-1, whatever the locale.
 * Uneven x is resampled, with a warning. Bad or ambiguous text is FRACTILE_ERROR_DAMAGED, with the
 * line in the detail; too many rows are FRACTILE_ERROR_LIMIT. Keeps no pointer to `data`. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_signal_parse(fractile_context *context,
                                                                     const uint8_t *data,
                                                                     size_t size,
                                                                     fractile_signal *signal);

/* Frees the values of a signal that the library made, and empties it. */
FRACTILE_API void fractile_signal_free(fractile_signal *signal);

/* ---- Systems with grey-level maps (IFSM) ---- */

#define FRACTILE_IFSM_MAX_MAPS 1024

/* Shrinks the function on `domain` onto `range`, end to end, and takes each value t to
 * alpha t + beta. Both intervals lie in [0, 1]. If just one runs backwards, the copy is mirrored.
 */
typedef struct fractile_ifsm_map {
    double range[2], domain[2];
    double alpha, beta;
} fractile_ifsm_map;

/* Its operator T adds up the copies that the maps make. */
typedef struct fractile_ifsm {
    const fractile_ifsm_map *maps;
    size_t map_count;
} fractile_ifsm;

/* Reads rows "from to alpha beta [from to]": a range, a grey-level map, and a domain other than
 * [0, 1]. Text and errors are as for fractile_signal_parse(). */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_ifsm_parse(fractile_context *context,
                                                                   const uint8_t *data, size_t size,
                                                                   fractile_ifsm *system);

/* Frees the maps of a system that fractile_ifsm_parse() made, and empties it. */
FRACTILE_API void fractile_ifsm_free(fractile_ifsm *system);

/* Applies T to the zero function `iterations` times, on `count` cells that each hold their mean.
 * FRACTILE_RENDER_LIMIT_SET gives the attractor; a system without one is FRACTILE_ERROR_ARGUMENT.
 * Free the result with fractile_signal_free(). */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_ifsm_render(fractile_context *context,
                                                                    const fractile_ifsm *system,
                                                                    int iterations, size_t count,
                                                                    fractile_signal *signal);

/* ---- Fitting a signal ---- */

typedef struct fractile_signal_fit_settings {
    int maps; /* with equal ranges of two samples or more; at least 2, default 4 */
    /* Default false: every domain is [0, 1]. If true, each range chooses among `domains` equal
     * ones, mirrored or not. */
    bool local;
    int domains; /* fewer than `maps`; default 0: half as many */
    uint64_t reserved[8];
} fractile_signal_fit_settings;

/* Errors are root mean squares over the target's cells. */
typedef struct fractile_signal_fit {
    fractile_ifsm system;
    fractile_signal collage, attractor; /* T of the target, and T's fixed point */
    double collage_error, attractor_error;
    double contractivity; /* of T, below 1, in the norm that gives the lower bound */
    double bound;         /* on `attractor_error`, by the collage theorem */
} fractile_signal_fit;

FRACTILE_API void fractile_signal_fit_defaults(fractile_signal_fit_settings *settings);

/* Finds the grey-level maps by least squares. If T would not contract, it limits each alpha.
 * NULL `settings` mean the defaults. The result owns its system and signals. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_fit_signal(fractile_context *context, const fractile_signal *target,
                    const fractile_signal_fit_settings *settings, fractile_signal_fit **fit);

FRACTILE_API void fractile_signal_fit_free(fractile_signal_fit *fit);

/* ---- Fitting a shape ---- */

#define FRACTILE_SHAPE_MAX_MAPS 32

typedef enum fractile_foreground {
    FRACTILE_FOREGROUND_AUTO = 0, /* by alpha if there is some, else what the border is not */
    FRACTILE_FOREGROUND_DARK,
    FRACTILE_FOREGROUND_LIGHT,
    FRACTILE_FOREGROUND_OPAQUE
} fractile_foreground;

typedef struct fractile_shape_fit_settings {
    int maps;                       /* at least 2; default 4 */
    fractile_foreground foreground; /* which pixels are the shape; default: auto */
    int attempts;                   /* the most searches to make; default 32 */
    uint64_t seed;                  /* default 0 */
    uint64_t reserved[8];
} fractile_shape_fit_settings;

/* Distances are from the shape, in pixels. */
typedef struct fractile_shape_fit {
    fractile_ifs system;            /* in pixels from the picture's lower left corner, with y up */
    fractile_foreground foreground; /* never auto */
    double collage_distance, attractor_distance; /* Hausdorff's */
    double attractor_distance_95;                /* 95% of each set is this near to the other */
    double contractivity;                        /* the most that a map scales a distance by */
    double bound; /* on `attractor_distance`, by the collage theorem */
} fractile_shape_fit;

FRACTILE_API void fractile_shape_fit_defaults(fractile_shape_fit_settings *settings);

/* Searches for contractive affine maps whose copies of the shape cover it. The result does not
 * depend on the number of threads. NULL `settings` mean the defaults. A picture without a shape is
 * FRACTILE_ERROR_ARGUMENT. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_fit_shape(fractile_context *context, const fractile_image *image,
                   const fractile_shape_fit_settings *settings, fractile_shape_fit **fit);

FRACTILE_API void fractile_shape_fit_free(fractile_shape_fit *fit);

#ifdef __cplusplus
}
#endif

#endif
