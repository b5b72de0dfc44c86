/* What the tests share. A helper that cannot do its job fails the test that called it.
 * Free every image with fractile_image_free(). */
#ifndef FR_TESTS_SUPPORT_H
#define FR_TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <fractile/fractile.h>

#include "support/patterns.h"

/* Ends the test, with the context's detail, unless `call` succeeds. */
#define ASSERT_OK(context, call)                                                                   \
    do {                                                                                           \
        const fractile_status asserted = (call);                                                   \
        cr_assert_eq(asserted, FRACTILE_OK, "%s: %s", #call, fractile_detail(context));            \
    } while (0)

/* On the CPU, with its best SIMD tier and one thread. */
fractile_context *test_context(void);

fractile_context *test_context_on(fractile_device device, fractile_simd simd, int threads);

typedef struct progress_log {
    double done, cancel_at;
} progress_log;

/* From now on, the test fails if the context's progress falls below `done`. */
void log_progress(fractile_context *context, progress_log *log);

/* `depth` is 8 or 16. Alpha, if any, carries the pattern like every other channel. */
fractile_image test_image(test_pattern pattern, int width, int height, int channels, int depth,
                          uint64_t seed);

/* "camera" (512x512, grey), "chelsea" (451x300) or "coffee" (600x400), with 8-bit samples
 * converted to `channels`. */
fractile_image test_photo(const char *name, int channels);

/* A part of that photo. */
fractile_image test_photo_crop(const char *name, int channels, int x, int y, int width, int height);

fractile_image test_crop(const fractile_image *image, int x, int y, int width, int height);

/* Whether size, layout and samples are all the same. Strides may differ. */
bool test_images_equal(const fractile_image *first, const fractile_image *second);

/* Over all samples of two images of one size and layout; infinite if they are equal. It shares no
 * code with fractile_compare(). */
double test_psnr(const fractile_image *first, const fractile_image *second);

#endif
