/* One channel of a picture, in the fixed point that the codec works in. */
#ifndef FR_CORE_PLANE_H
#define FR_CORE_PLANE_H

#include "core/box.h"
#include "core/context.h"
#include "core/sample.h"

/* Vector loops may read this far past the end of a row, and so past the last one. The next row may
 * begin at once, so they must not write there, and what they read must not affect a result. */
enum { FR_SPARE_SAMPLES = 64 };

typedef struct fr_plane {
    int16_t *samples;
    int width, height;
    ptrdiff_t stride; /* in samples */
} fr_plane;

static inline int16_t *fr_row(const fr_plane *plane, int y)
{
    return plane->samples + y * plane->stride;
}

/* It shares the plane's samples. */
static inline fr_plane fr_part_of_plane(const fr_plane *plane, fr_box box)
{
    return (fr_plane){fr_row(plane, box.top) + box.left, box.right - box.left, box.bottom - box.top,
                      plane->stride};
}

ptrdiff_t fr_plane_stride(int width);

/* The samples start at zero. */
fractile_status fr_plane_create(fractile_context *context, int width, int height, fr_plane *plane);
fractile_status fr_plane_clone(fractile_context *context, const fr_plane *source, fr_plane *plane);
void fr_plane_free(fr_plane *plane);

void fr_plane_fill(const fr_plane *plane, int value);

/* Crops where `target` is smaller, and repeats the last column and row where it is larger. */
void fr_plane_copy(const fr_plane *source, const fr_plane *target);

/* The sum of squared differences over the area of `first`. */
uint64_t fr_plane_distance(const fr_plane *first, const fr_plane *second);

/* Grey, or Y, Cb and Cr with neutral chroma at FR_SAMPLE_MIDDLE. Subsampled chroma has half the
 * width and height, rounded up, and is sited between the luma samples. */
typedef struct fr_picture {
    int plane_count;
    bool subsampled;
    fr_plane planes[FR_MAX_PLANES];
} fr_picture;

fractile_status fr_picture_create(fractile_context *context, int width, int height, int plane_count,
                                  bool subsampled, fr_picture *picture);
void fr_picture_copy(const fr_picture *source, const fr_picture *target);
size_t fr_picture_samples(const fr_picture *picture);
void fr_picture_free(fr_picture *picture);

#endif
