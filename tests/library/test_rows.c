/* Decoding in strips. */
#include <string.h>

#include "core/image.h"
#include "library/fixture.h"

TestSuite(rows, .init = set_up, .fini = tear_down);

typedef struct taken {
    fractile_image expected;
    uint32_t rows;
    int strips, most_strips;
} taken;

static bool compare_rows(void *user, uint32_t top, const fractile_image *rows)
{
    taken *so_far = user;
    cr_assert_eq(top, so_far->rows);
    so_far->rows += rows->height;
    cr_assert_leq(so_far->rows, so_far->expected.height);
    fractile_image part = so_far->expected;
    part.pixels = fr_image_row(&part, (int)top);
    part.height = rows->height;
    cr_assert(test_images_equal(&part, rows), "from row %u", top);
    return ++so_far->strips != so_far->most_strips;
}

static taken take_rows(const fractile_decode_settings *settings, int most_strips,
                       fractile_status expected)
{
    taken so_far = {.most_strips = most_strips};
    ASSERT_OK(context,
              fractile_decode(context, file->data, file->size, settings, &so_far.expected));
    cr_assert_eq(
        fractile_decode_rows(context, file->data, file->size, settings, compare_rows, &so_far),
        expected);
    cr_assert_eq(so_far.rows == so_far.expected.height, expected == FRACTILE_OK);
    fractile_image_free(&so_far.expected);
    return so_far;
}

Test(rows, the_strips_make_up_the_decode)
{
    static const double scales[] = {4, 3.3, 1};
    for (int i = 0; i < 8; i++) {
        fractile_encode_settings encoding = quick_encoding((fractile_model)(i == 7));
        encoding.chroma = i < 4 ? FRACTILE_CHROMA_420 : FRACTILE_CHROMA_444;
        encode_with(test_photo_crop("coffee", 1 + i % 4, 200, 100, 171, 155), &encoding);
        for (int s = 0; s < 3; s++) {
            fractile_decode_settings settings = default_decoding();
            settings.scale = scales[s];
            settings.start = FRACTILE_START_NOISE;
            settings.iterations = i == 6 ? 0 : 3;
            cr_assert_eq(take_rows(&settings, 0, FRACTILE_OK).strips > 1, scales[s] > 1);
        }
    }
}

Test(rows, the_taker_can_cancel)
{
    const fractile_encode_settings encoding = quick_encoding(FRACTILE_MODEL_BLOCKS);
    encode_with(test_photo("coffee", 3), &encoding);
    cr_assert_eq(take_rows(NULL, 2, FRACTILE_CANCELLED).strips, 2);
}

Test(rows, a_damaged_file_gives_none_and_a_taker_is_needed)
{
    const fractile_encode_settings encoding = quick_encoding(FRACTILE_MODEL_BLOCKS);
    encode_with(test_image(TEST_NOISE, 20, 20, 1, 8, 1), &encoding);
    taken so_far = {0};
    cr_assert_eq(
        fractile_decode_rows(context, file->data, file->size - 1, NULL, compare_rows, &so_far),
        FRACTILE_ERROR_DAMAGED);
    cr_assert_eq(so_far.strips, 0);
    cr_assert_eq(fractile_decode_rows(context, file->data, file->size, NULL, NULL, NULL),
                 FRACTILE_ERROR_ARGUMENT);
}
