#include <fractile/analysis.h>
#include <math.h>

#include "analysis/noisy.h"
#include "core/image.h"

static fractile_context *context;
static fractile_image image;
static fractile_analyze_settings settings;

static void set_up(void)
{
    context = test_context();
    fractile_analyze_defaults(&settings);
}

static void tear_down(void)
{
    fractile_image_free(&image);
    fractile_context_destroy(context);
}

TestSuite(analyze, .init = set_up, .fini = tear_down);

static fractile_analysis analyze(const fractile_image *picture)
{
    fractile_analysis analysis;
    ASSERT_OK(context, fractile_analyze(context, picture, &settings, &analysis));
    return analysis;
}

/* A block of the image at `scale`, mirrored and then turned by quarters. */
static void read_block(int index, int scale, int isometry, double *samples)
{
    const int side = settings.block, across = (int)image.width / scale / side;
    for (int i = 0; i < side * side; i++) {
        int x = isometry / 4 ? side - 1 - i % side : i % side, y = i / side;
        for (int turn = 0; turn < isometry % 4; turn++) {
            const int old_x = x;
            x = side - 1 - y;
            y = old_x;
        }
        samples[i] = 0;
        for (int part = 0; part < scale * scale; part++)
            samples[i] += fr_image_get(&image, (index % across * side + x) * scale + part % scale,
                                       (index / across * side + y) * scale + part / scale, 0) /
                          (255.0 * scale * scale);
    }
}

/* Solves the normal equations, and measures what is left. */
static double fitted_error(const double *range, const double *domain, int n)
{
    double r = 0, d = 0, rd = 0, dd = 0, squares = 0;
    for (int i = 0; i < n; i++) {
        r += range[i];
        d += domain[i];
        rd += range[i] * domain[i];
        dd += domain[i] * domain[i];
    }
    double alpha = 1;
    if (settings.similarity >= FRACTILE_SIMILARITY_AFFINE)
        alpha = (n * rd - r * d) / (n * dd - d * d);
    const double beta =
        settings.similarity == FRACTILE_SIMILARITY_TRANSLATION ? 0 : (r - alpha * d) / n;
    for (int i = 0; i < n; i++)
        squares += pow(range[i] - alpha * domain[i] - beta, 2);
    return sqrt(squares / n);
}

static void assert_like_brute_force(int scale, int isometries)
{
    const int side = settings.block, width = (int)image.width, height = (int)image.height;
    const int ranges = (width / side) * (height / side);
    const int domains = (width / scale / side) * (height / scale / side);
    const int count = ranges * domains * isometries;
    double sum = 0, squares = 0, bins[101] = {0}, entropy = 0, range[64] = {0}, domain[64] = {0};
    for (int i = 0; i < count; i++) {
        read_block(i % ranges, 1, 0, range);
        read_block(i / ranges % domains, scale, i / ranges / domains, domain);
        const double error = fitted_error(range, domain, side * side);
        sum += error / count;
        squares += error * error / count;
        bins[(int)(100 * error)] += 1.0 / count;
    }
    for (int i = 0; i <= 100; i++)
        entropy -= bins[i] > 0 ? bins[i] * log(bins[i]) : 0;

    const fractile_distribution errors = analyze(&image).collage_error;
    cr_assert_eq(errors.count, (uint64_t)count);
    cr_assert_float_eq(errors.mean, sum, 1e-5);
    cr_assert_float_eq(errors.stddev, sqrt(squares - sum * sum), 1e-5);
    cr_assert_float_eq(errors.entropy, entropy, 0.002);
}

Test(analyze, the_four_cases_match_brute_force)
{
    image = test_photo_crop("camera", 1, 200, 120, 77, 52);
    for (settings.block = 5; settings.block <= 8; settings.block += 3) {
        for (int similarity = 1; similarity <= 4; similarity++) {
            settings.similarity = (fractile_similarity)similarity;
            assert_like_brute_force(similarity == 4 ? 2 : 1, similarity == 4 ? 8 : 1);
        }
    }
    settings.block = 8;
    settings.isometries = 1;
    assert_like_brute_force(2, 1);
}

Test(analyze, a_checkerboard_has_flat_domains)
{
    image = test_image(TEST_CHECKERBOARD, 32, 32, 3, 16, 0);
    const fractile_analysis analysis = analyze(&image);
    cr_assert_float_eq(analysis.block_sigma.mean, 0.5, 1e-6);
    cr_assert_float_eq(analysis.collage_error.mean, 0.5, 1e-6);
    cr_assert_float_eq(analysis.collage_error.stddev, 0, 1e-6);
    cr_assert_eq(analysis.collage_error.entropy, 0);
}

Test(analyze, a_sample_is_declared_and_comes_close)
{
    image = test_photo_crop("camera", 1, 100, 60, 256, 256);
    const fractile_analysis whole = analyze(&image);
    cr_assert(whole.ranges_used == 1024 && whole.ranges == 1024 && whole.domains_used == 256);
    settings.max_pairs = 30000;
    const fractile_analysis sample = analyze(&image);
    cr_assert(sample.ranges_used < sample.ranges && sample.domains_used < sample.domains);
    cr_assert_eq(sample.collage_error.count, 8 * sample.ranges_used * sample.domains_used);
    cr_assert_leq(sample.collage_error.count, settings.max_pairs);
    cr_assert_float_eq(sample.collage_error.mean, whole.collage_error.mean, 0.003);
    cr_assert_eq(sample.block_sigma.mean, whole.block_sigma.mean);
}

Test(analyze, threads_change_nothing)
{
    image = test_photo_crop("coffee", 3, 100, 60, 150, 100);
    const fractile_analysis alone = analyze(&image);
    fractile_context_destroy(context);
    context = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 3);
    const fractile_analysis together = analyze(&image);
    cr_assert_arr_eq(&alone.collage_error, &together.collage_error, sizeof alone.collage_error);
}

Test(analyze, added_noise_is_estimated)
{
    image = test_photo("camera", 1);
    settings.max_pairs = 1;
    cr_assert_lt(255 * analyze(&image).noise, 2);
    for (int sigma = 5; sigma <= 25; sigma += 10) {
        fractile_image noisy = with_noise(&image, sigma);
        const double estimate = 255 * analyze(&noisy).noise;
        cr_assert_float_eq(estimate, sigma, 0.08 * sigma);
        fractile_image_free(&noisy);
    }
}

Test(analyze, a_picture_must_hold_a_domain)
{
    image = test_image(TEST_NOISE, 40, 15, 1, 8, 1);
    fractile_analysis analysis;
    cr_assert_eq(fractile_analyze(context, &image, NULL, &analysis), FRACTILE_ERROR_ARGUMENT);
    cr_assert_str_eq(fractile_detail(context),
                     "the picture is 40x15, too small for one domain of 16x16");
}
