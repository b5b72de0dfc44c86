/* Iterated function systems: reading them, and drawing their attractors.
 * The conventions are those of fractile.h. */
#ifndef FRACTILE_ATTRACTOR_H
#define FRACTILE_ATTRACTOR_H

#include <fractile/fractile.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Systems ---- */

#define FRACTILE_IFS_MAX_MAPS 4096

/* x -> matrix x + offset. A plane system ignores the third row and column. */
typedef struct fractile_ifs_map {
    double matrix[3][3]; /* [row][column] */
    double offset[3];
    double probability; /* need not add up to 1; NaN takes it from the determinant */
} fractile_ifs_map;

/* Comes from fractile_ifs_parse(), or from the caller, who zeroes `reserved`. */
typedef struct fractile_ifs {
    const char *name; /* UTF-8; empty for bare rows */
    int dimensions;   /* 2 or 3 */
    const fractile_ifs_map *maps;
    size_t map_count;
    uint64_t reserved[4];
} fractile_ifs;

typedef struct fractile_ifs_file {
    const fractile_ifs *systems; /* at least one, in the file's order */
    size_t system_count;
} fractile_ifs_file;

/* Reads Fractint's .ifs format or bare rows "a b c d e f [p]", in UTF-8, UTF-16 or Latin-1,
 * whatever the locale. Each system's probabilities come out adding up to 1. Bad text is
 * FRACTILE_ERROR_DAMAGED, with the line in the detail. Keeps no pointer to `data`. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_ifs_parse(fractile_context *context,
                                                                  const uint8_t *data, size_t size,
                                                                  fractile_ifs_file **file);

/* The first system of that name in any letter case, or NULL. The file owns it. */
FRACTILE_API const fractile_ifs *fractile_ifs_find(const fractile_ifs_file *file, const char *name);

FRACTILE_API void fractile_ifs_file_free(fractile_ifs_file *file);

/* ---- Rendering ---- */

typedef enum fractile_render_method {
    FRACTILE_RENDER_CHAOS = 0,     /* random iteration, shaded by the invariant measure */
    FRACTILE_RENDER_DETERMINISTIC, /* the set operator */
    FRACTILE_RENDER_ESCAPE         /* inverse iteration, coloured by escape time */
} fractile_render_method;

#define FRACTILE_RENDER_LIMIT_SET (-1)

typedef struct fractile_render_settings {
    fractile_render_method method; /* default: chaos */
    uint32_t width, height;        /* default 1024 each */
    /* A 3D system is seen from `yaw` degrees round its y axis and `pitch` degrees above. At 0 and
     * 0, x points right and y up. Defaults: 20 and 25. */
    double yaw, pitch;
    uint64_t seed;   /* chaos; default 0 */
    uint64_t points; /* chaos; default 0: in proportion to the pixels */
    /* Deterministic: how often the operator is applied to the attractor's bounding box. The
     * default, FRACTILE_RENDER_LIMIT_SET, draws the attractor itself. */
    int iterations;
    uint64_t reserved[8];
} fractile_render_settings;

FRACTILE_API void fractile_render_defaults(fractile_render_settings *settings);

/* Makes an 8-bit RGB image in which the attractor fits; free it with fractile_image_free(). The
 * pixels do not depend on the number of threads. NULL `settings` mean the defaults. A system that
 * diverges is FRACTILE_ERROR_ARGUMENT. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_render(fractile_context *context, const fractile_ifs *system,
                const fractile_render_settings *settings, fractile_image *image);

#ifdef __cplusplus
}
#endif

#endif
