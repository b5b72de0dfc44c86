/* fractile_probe(), and decoding into the caller's pixels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/image.h"
#include "library/fixture.h"

TestSuite(probe, .init = set_up, .fini = tear_down);
TestSuite(into, .init = set_up, .fini = tear_down);

enum { WIDTH = 37, HEIGHT = 22, GAP = 6, UNTOUCHED = 0xA5 };

static void encode_noise(int channels, int depth, fractile_model model)
{
    const fractile_encode_settings settings = quick_encoding(model);
    encode_with(test_image(TEST_NOISE, WIDTH, HEIGHT, channels, depth, 1), &settings);
}

static void expect_layout(const fractile_image *layout, fractile_image image)
{
    cr_expect_null(layout->pixels);
    cr_expect(layout->width == image.width && layout->height == image.height &&
              layout->channels == image.channels && layout->depth == image.depth &&
              layout->stride == image.stride);
}

Test(probe, foretells_the_decode_from_the_first_bytes)
{
    fractile_decode_settings settings = default_decoding();
    for (int i = 0; i < 8; i++) {
        encode_noise(1 + i % 4, i < 4 ? 8 : 16, FRACTILE_MODEL_BLOCKS);
        settings.scale = 0.25 + 0.3 * i;
        settings.height = i == 5 ? 9 : 0;
        const fractile_decode_settings *chosen = i == 0 ? NULL : &settings;
        fractile_image layout, image;
        cr_assert_gt(file->size, FRACTILE_PROBE_SIZE);
        ASSERT_OK(context,
                  fractile_probe(context, file->data, FRACTILE_PROBE_SIZE, chosen, &layout));
        ASSERT_OK(context, fractile_decode(context, file->data, file->size, chosen, &image));
        expect_layout(&layout, image);
        fractile_image_free(&image);
    }
}

Test(probe, refuses_other_bytes_but_no_large_picture)
{
    static const struct {
        uint8_t bytes[16];
        size_t size;
        fractile_status status;
    } starts[] = {
        {"\x89"
         "FIC\1\0\x80\x80\x40\x80\x80\x40",
         12, FRACTILE_OK},
        {"\x89"
         "FIC\1\0\x80\x80\x40\x80\x80\x40",
         11, FRACTILE_ERROR_DAMAGED},
        {"\x89"
         "FIC\1\0\x80\x80\x80\x40\1",
         11, FRACTILE_ERROR_DAMAGED},
        {"\x89"
         "FIC\1\0\0\1",
         8, FRACTILE_ERROR_DAMAGED},
        {"\x89"
         "FIC\x63\0\1\1",
         8, FRACTILE_ERROR_UNSUPPORTED},
        {"\x89"
         "PNG\1\0\1\1",
         8, FRACTILE_ERROR_DAMAGED},
        {"", 0, FRACTILE_ERROR_DAMAGED},
    };
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        fractile_image layout;
        cr_expect_eq(fractile_probe(context, starts[i].bytes, starts[i].size, NULL, &layout),
                     starts[i].status, "start %zu", i);
        cr_expect_eq(layout.width, starts[i].status == FRACTILE_OK ? 1U << 20 : 0);
    }
}

/* With a gap after each row. */
static fractile_image make_target(uint32_t width, uint32_t height, int channels, int depth)
{
    fractile_image target = fr_image_layout(width, height, (uint32_t)channels, (uint32_t)depth);
    target.stride += GAP;
    target.pixels = malloc(target.stride * height);
    cr_assert_not_null(target.pixels);
    memset(target.pixels, UNTOUCHED, target.stride * height);
    return target;
}

static double share_at(const fractile_image *image, int x, int y, int channel)
{
    return (double)fr_image_get(image, x, y, channel) / fr_image_peak(image);
}

/* From 0 to 1. */
static double wanted_sample(const fractile_image *own, int x, int y, int channel, int channels)
{
    if (channels % 2 == 0 && channel == channels - 1)
        return own->channels % 2 == 0 ? share_at(own, x, y, (int)own->channels - 1) : 1;
    if (own->channels < 3 || channels >= 3)
        return share_at(own, x, y, own->channels < 3 ? 0 : channel);
    return 0.299 * share_at(own, x, y, 0) + 0.587 * share_at(own, x, y, 1) +
           0.114 * share_at(own, x, y, 2);
}

/* Frees the target. */
static void expect_converted(const fractile_image *own, fractile_image target)
{
    double worst = 0;
    bool gaps_are_whole = true;
    for (int y = 0; y < (int)own->height; y++) {
        for (int x = 0; x < (int)own->width; x++)
            for (int c = 0; c < (int)target.channels; c++)
                worst = fmax(worst, fabs(share_at(&target, x, y, c) -
                                         wanted_sample(own, x, y, c, (int)target.channels)));
        for (int i = 1; i <= GAP; i++)
            gaps_are_whole &= ((uint8_t *)fr_image_row(&target, y + 1))[-i] == UNTOUCHED;
    }
    cr_expect_leq(worst * fr_image_peak(&target), 0.51, "%ux%u bits to %ux%u", own->channels,
                  own->depth, target.channels, target.depth);
    cr_expect(gaps_are_whole);
    free(target.pixels);
}

Test(into, any_layout_becomes_any_other)
{
    for (int from = 0; from < 16; from++) {
        encode_noise(1 + from % 4, from & 4 ? 16 : 8, (fractile_model)(from / 8));
        fractile_image own;
        ASSERT_OK(context, fractile_decode(context, file->data, file->size, NULL, &own));
        for (int to = 0; to < 8; to++) {
            const fractile_image target = make_target(WIDTH, HEIGHT, 1 + to % 4, to & 4 ? 16 : 8);
            ASSERT_OK(context,
                      fractile_decode_into(context, file->data, file->size, NULL, &target));
            expect_converted(&own, target);
        }
        fractile_image_free(&own);
    }
}

Test(into, the_target_sets_the_size)
{
    static const uint32_t sizes[][2] = {{1, 1}, {3, 2}, {1, 40}, {19, 11}, {100, 7}};
    encode_noise(4, 8, FRACTILE_MODEL_BLOCKS);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        fractile_decode_settings settings = default_decoding();
        settings.width = sizes[i][0];
        settings.height = sizes[i][1];
        fractile_image own;
        ASSERT_OK(context, fractile_decode(context, file->data, file->size, &settings, &own));
        const fractile_image target = make_target(sizes[i][0], sizes[i][1], 4, 8);
        settings.width = 50;
        ASSERT_OK(context,
                  fractile_decode_into(context, file->data, file->size, &settings, &target));
        expect_converted(&own, target);
        fractile_image_free(&own);
    }
}

Test(into, so_does_every_iterate)
{
    encode_noise(3, 8, FRACTILE_MODEL_BLOCKS);
    fractile_decode_settings settings = default_decoding();
    settings.scale = 2;
    fractile_decoder *decoder;
    ASSERT_OK(context, fractile_decoder_open(context, file->data, file->size, &settings, &decoder));
    const fractile_image layout = fractile_decoder_layout(decoder);
    for (settings.iterations = 0; settings.iterations < 3; settings.iterations++) {
        fractile_image own;
        ASSERT_OK(context, fractile_decode(context, file->data, file->size, &settings, &own));
        expect_layout(&layout, own);
        const fractile_image target = make_target(layout.width, layout.height, 4, 8);
        ASSERT_OK(context, fractile_decoder_image_into(decoder, &target));
        expect_converted(&own, target);
        fractile_image_free(&own);
        ASSERT_OK(context, fractile_decoder_step(decoder, 1, NULL));
    }
    const fractile_image small = make_target(WIDTH, HEIGHT, 4, 8);
    cr_expect_eq(fractile_decoder_image_into(decoder, &small), FRACTILE_ERROR_ARGUMENT);
    free(small.pixels);
    fractile_decoder_close(decoder);
}

Test(into, a_senseless_target_is_refused)
{
    encode_noise(1, 8, FRACTILE_MODEL_BLOCKS);
    const fractile_image good = make_target(17 * WIDTH, HEIGHT, 4, 8);
    fractile_image targets[] = {good, good, good, good};
    targets[1].width = targets[2].width = targets[3].width = WIDTH;
    targets[1].pixels = NULL;
    targets[2].stride = 4 * WIDTH - 1;
    targets[3].channels = 5;
    for (int i = 0; i < 4; i++)
        cr_expect_eq(fractile_decode_into(context, file->data, file->size, NULL, &targets[i]),
                     FRACTILE_ERROR_ARGUMENT, "target %d", i);
    free(good.pixels);
}
