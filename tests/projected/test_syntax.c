#include "projected/projected.h"
#include "projected/syntax.h"
#include "random_code.h"
#include "support/support.h"

static void assert_levels_equal(const fr_level *read, const fr_level *written)
{
    cr_assert_eq(read->quantiser, written->quantiser);
    cr_assert_arr_eq(read->patches, written->patches,
                     sizeof(fr_patch) * (size_t)(read->columns * read->rows));
    for (int y = 0; read->offsets && y < read->cells_down; y++)
        cr_assert_arr_eq(fr_offsets_at(read, 0, y), fr_offsets_at(written, 0, y),
                         sizeof(fr_offsets) * (size_t)read->cells_across);
}

Test(syntax, random_codes_read_back)
{
    static const int sizes[][2] = {{1, 1}, {2, 1}, {1, 77}, {33, 9}, {64, 64}, {97, 61}};
    fractile_context *context = test_context();
    for (uint64_t seed = 0; seed < 2 * FR_COUNT_OF(sizes); seed++) {
        const int width = sizes[seed / 2][0], height = sizes[seed / 2][1];
        fr_projected_code read,
            written = random_code(context, width, height, 1, seed % 2 ? 3 : FR_MAX_OFFSET, seed);
        fr_bytes bytes = {0};
        ASSERT_OK(context, fr_projected_write(context, &written, &bytes));
        const fr_payload payload = {width, height, 1, false, bytes.data, bytes.size, 1};
        ASSERT_OK(context, fr_projected_read(context, &payload, &read));
        cr_assert_arr_eq(read.fits, written.fits, sizeof read.fits);
        cr_assert_eq(read.surfaces[0].root, written.surfaces[0].root);
        for (int l = 1; l <= read.surfaces[0].top; l++)
            assert_levels_equal(&read.surfaces[0].levels[l], &written.surfaces[0].levels[l]);
        fr_projected_code_free(&read);
        fr_projected_code_free(&written);
        fr_bytes_free(&bytes);
    }
    fractile_context_destroy(context);
}

/* Returns a checksum of the first plane, or 0 if the payload is refused. */
static uint32_t decode(fractile_context *context, const fr_payload *payload, int zoom)
{
    fr_model_decoder *decoder;
    const fractile_status status =
        fr_projected_decoder_open(context, payload, &(fr_decode_request){.zoom = zoom}, &decoder);
    if (status == FRACTILE_ERROR_DAMAGED)
        return 0;
    ASSERT_OK(context, status);
    const fr_picture *picture;
    ASSERT_OK(context, decoder->advance(decoder, decoder->stored_iterations, NULL));
    ASSERT_OK(context, decoder->show(decoder, &picture));
    const fr_plane *plane = &picture->planes[0];
    cr_assert_eq(plane->width, fr_zoomed(payload->width, zoom));
    uint32_t sum = 0;
    bool in_range = true;
    for (int y = 0; y < plane->height; y++) {
        for (int x = 0; x < plane->width; x++) {
            const int sample = fr_row(plane, y)[x];
            in_range &= sample >= 0 && sample <= FR_SAMPLE_MAX;
            sum = sum * 31 + (uint32_t)sample;
        }
    }
    cr_assert(in_range);
    decoder->close(decoder);
    return sum | 1;
}

Test(syntax, a_cut_payload_is_refused)
{
    fractile_context *context = test_context();
    fr_projected_code code = random_code(context, 40, 30, 1, 5, 1);
    fr_bytes bytes = {0};
    ASSERT_OK(context, fr_projected_write(context, &code, &bytes));
    size_t refused = 0;
    for (size_t size = 0; size < bytes.size; size++)
        refused += !decode(context, &(fr_payload){40, 30, 1, false, bytes.data, size, 1}, 0);
    /* A cut may leave a whole code of another surface. The file's checksum catches those. */
    cr_assert_geq(refused, bytes.size * 9 / 10);
    fr_bytes_free(&bytes);
    fr_projected_code_free(&code);
    fractile_context_destroy(context);
}

/* The format must never change. The sum is also what a separate decoder, written from the
 * specification, gives. */
Test(syntax, random_bytes_always_mean_the_same)
{
    fractile_context *context = test_context();
    uint32_t sum = 0;
    int decoded = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        uint8_t data[400];
        uint64_t state = seed;
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = (uint8_t)fr_random(&state);
        const fr_payload payload = {1 + (int)seed % 37, 1 + (int)seed % 23, 1, false, data, 400, 1};
        const uint32_t one = decode(context, &payload, (int)seed % 5 - 3);
        decoded += one != 0;
        sum = sum * 31 + one;
    }
    cr_assert_gt(decoded, 100);
    cr_assert_eq(sum, 3093561722U);
    fractile_context_destroy(context);
}
