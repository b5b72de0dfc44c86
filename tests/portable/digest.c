/* Prints the SIMD tier in use, then a hash of the file and of the pixels for many pictures and
 * settings. .ci/emulate compares these lines between processors. Standard input holds a photo's
 * raw RGB samples. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/arithmetic.h"
#include "core/context.h"
#include "core/hash.h"
#include "support/patterns.h"

enum { PHOTO_WIDTH = 160, PHOTO_HEIGHT = 112, PATTERN_WIDTH = 97, PATTERN_HEIGHT = 69 };

typedef struct coding {
    const char *name;
    double value;
    fractile_target target;
    fractile_model model;
    int effort;
    bool residual, classic;
} coding;

/* The patterns get the first few, and the photo gets all. */
enum { PATTERN_CODINGS = 3 };
static const coding codings[] = {
    {"default", .value = 60, .effort = 5},
    {"residual", .value = 90, .effort = 5, .residual = true},
    {"classic", .value = 60, .effort = 5, .classic = true},
    {"fastest", .value = 20, .effort = 1},
    {"slowest", .value = 75, .effort = 9},
    {"bpp", .value = 0.5, .target = FRACTILE_TARGET_BPP, .effort = 5},
    {"psnr", .value = 30, .target = FRACTILE_TARGET_PSNR, .effort = 5},
    {"projected", .value = 0.2, .target = FRACTILE_TARGET_BPP, .model = FRACTILE_MODEL_PROJECTED,
     .effort = 5},
};

static fractile_status print_decodes(fractile_context *context, const fractile_encoded *encoded)
{
    static const double scales[] = {1, 2, 0.3};
    for (size_t i = 0; i < FR_COUNT_OF(scales); i++) {
        fractile_decode_settings settings;
        fractile_decode_defaults(&settings);
        settings.scale = scales[i];
        settings.start = i == 0 ? FRACTILE_START_GREY : FRACTILE_START_NOISE;
        fractile_image image;
        FR_TRY(fractile_decode(context, encoded->data, encoded->size, &settings, &image));
        printf(" %016" PRIx64, fr_hash(0, image.pixels, image.stride * image.height));
        fractile_image_free(&image);
    }
    printf("\n");
    return FRACTILE_OK;
}

static fractile_status print_coding(fractile_context *context, const char *name,
                                    const fractile_image *image, const coding *how)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.target = how->target;
    settings.target_value = how->value;
    settings.model = how->model;
    settings.effort = how->effort;
    settings.residual = how->residual;
    settings.classic = how->classic;
    fractile_encoded *encoded;
    FR_TRY(fractile_encode(context, image, &settings, &encoded));
    printf("%s, %s: %zu bytes %016" PRIx64 ", pixels", name, how->name, encoded->size,
           fr_hash(0, encoded->data, encoded->size));
    const fractile_status status = print_decodes(context, encoded);
    fractile_encoded_free(encoded);
    return status;
}

/* Between them, the patterns have every number of channels and both depths. */
static fractile_status print_pattern(fractile_context *context, test_pattern pattern)
{
    fractile_image image;
    FR_TRY(fractile_image_create(context, PATTERN_WIDTH, PATTERN_HEIGHT, 1 + pattern % 4,
                                 pattern == TEST_GRADIENT ? 16 : 8, &image));
    test_paint(&image, pattern, 1);
    fractile_status status = FRACTILE_OK;
    for (int i = 0; i < PATTERN_CODINGS && status == FRACTILE_OK; i++)
        status = print_coding(context, test_pattern_name(pattern), &image, &codings[i]);
    fractile_image_free(&image);
    return status;
}

static fractile_status print_photo(fractile_context *context)
{
    static uint8_t pixels[PHOTO_HEIGHT][PHOTO_WIDTH][3];
    if (fread(pixels, sizeof pixels, 1, stdin) != 1)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "standard input lacks %dx%d RGB pixels",
                       PHOTO_WIDTH, PHOTO_HEIGHT);
    const fractile_image photo = {PHOTO_WIDTH, PHOTO_HEIGHT, 3, 8, sizeof pixels[0], pixels};
    for (size_t i = 0; i < FR_COUNT_OF(codings); i++)
        FR_TRY(print_coding(context, "photo", &photo, &codings[i]));
    return FRACTILE_OK;
}

int main(void)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = FRACTILE_DEVICE_CPU;
    fractile_context *context;
    if (fractile_context_create(&settings, &context) != FRACTILE_OK)
        return EXIT_FAILURE;

    printf("%s\n", fractile_simd_name(FRACTILE_SIMD_AUTO));
    fractile_status status = print_photo(context);
    for (int pattern = 0; pattern < TEST_PATTERN_COUNT && status == FRACTILE_OK; pattern++)
        status = print_pattern(context, (test_pattern)pattern);
    if (status != FRACTILE_OK)
        fprintf(stderr, "digest: %s\n", fractile_detail(context));
    fractile_context_destroy(context);
    return status == FRACTILE_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
