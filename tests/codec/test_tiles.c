/* A code of several tiles, whose streams are written and read at the same time. */
#include "codec/fixture.h"
#include "format/container.h"
#include "format/payload.h"

TestSuite(tiles, .init = set_up, .fini = tear_down);

static fr_code read_code(const fractile_encoded *file, fr_map_layer layers)
{
    fr_container container;
    ASSERT_OK(codec, fr_container_read(codec, file->data, file->size, &container));
    const fr_payload payload = fr_container_payload(&container);
    fr_code code;
    ASSERT_OK(codec, fr_read_payload(codec, &payload, layers, &code));
    return code;
}

static size_t count_tiles(const fractile_encoded *file)
{
    fr_code code = read_code(file, FR_ALL_MAPS);
    const size_t tiles = fr_tile_count(&code);
    fr_code_free(&code);
    return tiles;
}

/* The last tiles are narrow and low. */
static const fractile_image *photo(void)
{
    return keep(test_photo_crop("coffee", 3, 40, 60, 531, 267));
}

Test(tiles, threads_change_neither_bytes_nor_pixels)
{
    const fractile_image *images[] = {photo(), keep(test_image(TEST_TEXT, 531, 267, 1, 8, 3))};
    const fractile_encode_settings coders[] = {with_residual(at_quality(60)), at_quality(60)};
    static const double scales[] = {0.125, 0.5, 1, 2};
    for (int i = 0; i < 2; i++) {
        use_context(test_context());
        const fractile_encoded *file = encode(images[i], coders[i]);
        cr_assert_gt(count_tiles(file), 1);
        const fractile_image *alone[FR_COUNT_OF(scales)];
        for (size_t s = 0; s < FR_COUNT_OF(scales); s++)
            alone[s] = decode(file, at_scale(scales[s]));
        for (int threads = 2; threads <= 7; threads += 5) {
            use_context(test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, threads));
            cr_assert(files_equal(file, encode(images[i], coders[i])), "%d threads", threads);
            for (size_t s = 0; s < FR_COUNT_OF(scales); s++)
                cr_assert(test_images_equal(alone[s], decode(file, at_scale(scales[s]))),
                          "%d threads at %.3f", threads, scales[s]);
        }
    }
}

Test(tiles, each_is_as_good_as_the_first)
{
    /* Noise is equally hard everywhere. */
    const fractile_image *image = keep(test_image(TEST_NOISE, 1100, 40, 1, 8, 1));
    const fractile_encoded *file = encode(image, at_quality(50));
    cr_assert_gt(count_tiles(file), 2);
    const fractile_image *decoded = decode(file, plainly());
    double first = 0;
    for (int x = 0; x + 32 <= 1100; x += 16) {
        const double psnr =
            test_psnr(keep(test_crop(image, x, 0, 32, 40)), keep(test_crop(decoded, x, 0, 32, 40)));
        first = x == 0 ? psnr : first;
        cr_assert_float_eq(psnr, first, 1.5, "at %d", x);
    }
}

static bool domain_is_in_another_tile(const fr_code *code, const fr_leaf *leaf)
{
    return fr_has_domain(leaf->kind) &&
           ((leaf->x ^ leaf->domain_x) | (leaf->y ^ leaf->domain_y)) >> code->tile_log;
}

Test(tiles, domains_cross_their_edges)
{
    fr_code code = read_code(encode(photo(), at_quality(60)), FR_ALL_MAPS);
    size_t crossing = 0;
    for (size_t i = 0; i < code.planes[0].list.count; i++)
        crossing += domain_is_in_another_tile(&code, &code.planes[0].list.leaves[i]);
    cr_assert_gt(crossing, 10);
    fr_code_free(&code);
}

Test(tiles, writing_what_was_read_gives_the_same_streams)
{
    const fractile_encoded *file = encode(photo(), with_residual(at_quality(60)));
    fr_container container;
    ASSERT_OK(codec, fr_container_read(codec, file->data, file->size, &container));
    fr_code code = read_code(file, FR_ALL_MAPS);
    fr_bytes payload = {0};
    ASSERT_OK(codec, fr_write_payload(codec, &code, &payload));
    cr_assert_eq(payload.size, container.payload.size);
    cr_assert_arr_eq(payload.data, container.payload.data, payload.size);
    fr_bytes_free(&payload);
    fr_code_free(&code);
}

Test(tiles, a_thumbnail_reads_the_maps_of_large_leaves_alone)
{
    const fractile_encoded *file = encode(photo(), at_quality(60));
    fr_code whole = read_code(file, FR_ALL_MAPS), part = read_code(file, FR_LARGE_MAPS);
    size_t skipped = 0;
    for (int p = 0; p < whole.plane_count; p++) {
        cr_assert_eq(part.planes[p].list.count, whole.planes[p].list.count);
        for (size_t i = 0; i < whole.planes[p].list.count; i++) {
            const fr_leaf *leaf = &whole.planes[p].list.leaves[i];
            const bool is_large = fr_min(leaf->log_width, leaf->log_height) >= FR_LARGE_LEAF_LOG;
            const fr_leaf expected =
                is_large ? *leaf : fr_flat_leaf(fr_leaf_block(leaf), leaf->mean);
            cr_assert_arr_eq(&part.planes[p].list.leaves[i], &expected, sizeof expected);
            skipped += expected.kind != leaf->kind;
        }
    }
    cr_assert_gt(skipped, 100);
    fr_code_free(&whole);
    fr_code_free(&part);
}
