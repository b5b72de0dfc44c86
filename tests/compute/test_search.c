#include <math.h>

#include "backends.h"
#include "trials.h"

enum { WIDTH = 198, HEIGHT = 154 };

/* Takes the planes. Small blocks get more probes, enough to fill several work-groups. */
static void check_every_size(fractile_context *context, fr_plane ranges, fr_plane domains)
{
    enum { ROUNDS = 4 };
    uint64_t seed = 1;
    for (int i = 0; i < ROUNDS * FR_ROOT_LOG; i++) {
        const int log_side = 1 + i / ROUNDS, probes = fr_clamp(1024 >> 2 * log_side, 3, 70);
        const int step = random_between(&seed, 1, 7), rows = log_side > 4 ? 2 : 5;
        const search_trial trials[] = {
            {log_side, step, probes, .columns = 21, .rows = rows, .floors = true},
            {log_side, .step = 4, .probes = 0, .columns = 1, .rows = 1},
            {log_side, .step = 8, .probes = 6, .columns = 3, .rows = rows, .floors = true,
             .unflipped = true},
            {log_side, .step = 2, .probes = probes / 2 + 1, .columns = 35, .rows = rows - 1},
        };
        check_searches(context, &ranges, &domains, trials, FR_COUNT_OF(trials), fr_random(&seed));
    }
    if (domains.samples != ranges.samples)
        fr_plane_free(&domains);
    fr_plane_free(&ranges);
}

static void search_in_a_photo(fractile_context *context)
{
    const fr_plane photo = photo_plane(WIDTH, HEIGHT);
    check_every_size(context, photo, photo);
}
TEST_EVERY_BACKEND(search_in_a_photo)

static void search_in_noise(fractile_context *context)
{
    check_every_size(context, pattern_plane(TEST_NOISE, WIDTH, HEIGHT, 1),
                     pattern_plane(TEST_NOISE, WIDTH, HEIGHT, 2));
}
TEST_EVERY_BACKEND(search_in_noise)

static void search_in_flat_planes(fractile_context *context)
{
    check_every_size(context, pattern_plane(TEST_FLAT, WIDTH, HEIGHT, 1),
                     photo_plane(WIDTH, HEIGHT));
    check_every_size(context, photo_plane(WIDTH, HEIGHT),
                     pattern_plane(TEST_FLAT, WIDTH, HEIGHT, 1));
}
TEST_EVERY_BACKEND(search_in_flat_planes)

/* Squares of 2 reduce to squares of 1: the largest products there are, and ties everywhere. */
static void search_in_checkerboards(fractile_context *context)
{
    check_every_size(context, pattern_plane(TEST_CHECKERBOARD, WIDTH, HEIGHT, 0),
                     pattern_plane(TEST_CHECKERBOARD, WIDTH, HEIGHT, 1));
    const fr_plane coarse = pattern_plane(TEST_CHECKERBOARD, WIDTH, HEIGHT, 5);
    check_every_size(context, coarse, coarse);
}
TEST_EVERY_BACKEND(search_in_checkerboards)

/* Ties between the patches that a back end cuts a large lattice into, and several steps on one
 * plane. */
static void search_in_large_lattices(fractile_context *context)
{
    const search_trial trials[] = {
        {.log_side = 1, .step = 1, .probes = 9, .columns = WIDTH, .rows = HEIGHT},
        {.log_side = 3, .step = 1, .probes = 6, .columns = 130, .rows = 70, .floors = true},
        {.log_side = 2, .step = 3, .probes = 6, .columns = WIDTH, .rows = HEIGHT},
        {.log_side = 2, .step = 255, .probes = 3, .columns = 1, .rows = 1, .floors = true},
    };
    fr_plane planes[] = {photo_plane(WIDTH, HEIGHT), pattern_plane(TEST_STRIPES, WIDTH, HEIGHT, 4)};
    for (size_t i = 0; i < FR_COUNT_OF(planes); i++) {
        ASSERT_OK(context, fr_set_search_plane(context, &planes[i]));
        for (size_t trial = 0; trial < FR_COUNT_OF(trials); trial++)
            check_search(context, &planes[i], trials[trial], i + trial);
        fr_plane_free(&planes[i]);
    }
}
TEST_EVERY_BACKEND(search_in_large_lattices)

/* ---- Enough probes for the tiers that rule domains out by a bound ---- */

/* Takes the planes. */
static void check_crowds(fractile_context *context, fr_plane ranges, fr_plane domains)
{
    const search_trial trials[] = {
        {.log_side = 3, .step = 2, .probes = 53, .columns = 91, .rows = 60},
        {.log_side = 3, .step = 3, .probes = 103, .columns = 37, .rows = 15, .floors = true},
    };
    check_searches(context, &ranges, &domains, trials, FR_COUNT_OF(trials), 1);
    if (domains.samples != ranges.samples)
        fr_plane_free(&domains);
    fr_plane_free(&ranges);
}

static void check_crowds_within(fractile_context *context, fr_plane plane)
{
    check_crowds(context, plane, plane);
}

/* Stretches the samples about the middle of their range, and clips them. */
static fr_plane with_contrast(fr_plane plane, double factor)
{
    const int middle = FR_SAMPLE_MAX / 2;
    for (int y = 0; y < plane.height; y++) {
        int16_t *row = fr_row(&plane, y);
        for (int x = 0; x < plane.width; x++)
            row[x] =
                (int16_t)fr_clamp(middle + (int)((row[x] - middle) * factor), 0, FR_SAMPLE_MAX);
    }
    return plane;
}

/* Repeats the plane's corner, so that each domain ties with many others. */
static fr_plane tiled(fr_plane plane, int width, int height)
{
    for (int y = 0; y < plane.height; y++)
        for (int x = 0; x < plane.width; x++)
            fr_row(&plane, y)[x] = fr_row(&plane, y % height)[x % width];
    return plane;
}

/* All domains are nearly alike, so that no bound helps, and those of a diagonal tie. */
static fr_plane ramp(void)
{
    fr_plane plane = pattern_plane(TEST_FLAT, WIDTH, HEIGHT, 1);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            fr_row(&plane, y)[x] = (int16_t)((x + y) * FR_SAMPLE_MAX / (WIDTH + HEIGHT));
    return plane;
}

static fr_plane noise(uint64_t seed)
{
    return pattern_plane(TEST_NOISE, WIDTH, HEIGHT, seed);
}

static fr_plane camera(void)
{
    return photo_plane(WIDTH, HEIGHT);
}

static void crowds_in_pictures(fractile_context *context)
{
    check_crowds_within(context, camera());
    check_crowds_within(context, noise(1));
    check_crowds_within(context, pattern_plane(TEST_TEXT, WIDTH, HEIGHT, 1));
}
TEST_EVERY_BACKEND(crowds_in_pictures)

static void crowds_among_ties(fractile_context *context)
{
    check_crowds_within(context, tiled(noise(1), 18, 12));
    check_crowds_within(context, ramp());
    check_crowds_within(context, pattern_plane(TEST_GRADIENT, WIDTH, HEIGHT, 1));
    check_crowds_within(context, pattern_plane(TEST_STRIPES, WIDTH, HEIGHT, 4));
}
TEST_EVERY_BACKEND(crowds_among_ties)

static void crowds_at_full_contrast(fractile_context *context)
{
    check_crowds(context, pattern_plane(TEST_CHECKERBOARD, WIDTH, HEIGHT, 0),
                 pattern_plane(TEST_CHECKERBOARD, WIDTH, HEIGHT, 1));
    check_crowds_within(context, pattern_plane(TEST_CHECKERBOARD, WIDTH, HEIGHT, 2));
    check_crowds_within(context, with_contrast(noise(1), FR_SAMPLE_MAX));
    check_crowds_within(context, with_contrast(camera(), FR_SAMPLE_MAX));
}
TEST_EVERY_BACKEND(crowds_at_full_contrast)

/* In a faint block, much of the energy is what the rounded mean leaves. */
static void crowds_in_faint_and_flat_planes(fractile_context *context)
{
    check_crowds_within(context, with_contrast(camera(), 0.01));
    check_crowds_within(context, with_contrast(noise(1), 0.005));
    check_crowds(context, pattern_plane(TEST_FLAT, WIDTH, HEIGHT, 1), camera());
    check_crowds(context, camera(), pattern_plane(TEST_FLAT, WIDTH, HEIGHT, 1));
}
TEST_EVERY_BACKEND(crowds_in_faint_and_flat_planes)

/* The best matches have the largest level, and then the least. */
static void crowds_at_the_limits_of_the_scale(fractile_context *context)
{
    check_crowds(context, camera(), with_contrast(camera(), 0.05));
    check_crowds(context, with_contrast(noise(1), 0.015), noise(2));
}
TEST_EVERY_BACKEND(crowds_at_the_limits_of_the_scale)

/* More probes than a short batch holds, on a lattice that is worth a sieve and one that is not. */
static void search_in_long_batches(fractile_context *context)
{
    const search_trial trials[] = {
        {.log_side = 3, .step = 4, .probes = 601, .columns = 33, .rows = 16},
        {.log_side = 3, .step = 9, .probes = 9001, .columns = 5, .rows = 2},
    };
    fr_plane plane = camera();
    check_searches(context, &plane, &plane, trials, FR_COUNT_OF(trials), 1);
    fr_plane_free(&plane);
}
TEST_EVERY_BACKEND(search_in_long_batches)

/* ---- Against the textbook's least squares, in floating point and at full precision ---- */

enum { SIDE = 8, AREA = SIDE * SIDE, STEP = 4 };
enum { COLUMNS = (WIDTH - 2 * SIDE) / STEP + 1, ROWS = (HEIGHT - 2 * SIDE) / STEP + 1 };

/* Per sample, without the means, in levels of an 8-bit sample. */
typedef struct moments {
    double rr, rd, dd;
} moments;

static moments moments_of(const fr_plane *plane, const fr_probe *probe, fr_match domain)
{
    double r_mean = 0, d_mean = 0;
    moments sums = {0};
    for (int i = 0; i < AREA; i++) {
        const int x = i % SIDE, y = i / SIDE;
        const int u = domain.flips & FR_FLIP_X ? SIDE - 1 - x : x;
        const int v = domain.flips & FR_FLIP_Y ? SIDE - 1 - y : y;
        const int16_t *at = fr_row(plane, domain.row * STEP + 2 * v) + domain.column * STEP + 2 * u;
        const double d = (at[0] + at[1] + at[plane->stride] + at[plane->stride + 1]) / 64.0;
        const double r = fr_row(plane, probe->y + y)[probe->x + x] / 16.0;
        r_mean += r / AREA;
        d_mean += d / AREA;
        sums = (moments){sums.rr + r * r / AREA, sums.rd + r * d / AREA, sums.dd + d * d / AREA};
    }
    return (moments){sums.rr - r_mean * r_mean, sums.rd - r_mean * d_mean,
                     sums.dd - d_mean * d_mean};
}

static double rms_error(moments m, double scale)
{
    return sqrt(fmax(m.rr - 2 * scale * m.rd + scale * scale * m.dd, 0));
}

/* With the least-squares scale of each domain, rounded to the nearest that the search may use. */
static double least_rms_error(const fr_plane *plane, const fr_probe *probe)
{
    double least = INFINITY;
    for (int i = 0; i < 4 * COLUMNS * ROWS; i++) {
        const fr_match domain = {.flips = i % 4, .column = i / 4 % COLUMNS, .row = i / 4 / COLUMNS};
        const moments m = moments_of(plane, probe, domain);
        const double level = m.dd > 0 ? fmin(fmax(round(16 * m.rd / m.dd), -31), 31) : 0;
        least = fmin(least, rms_error(m, level / 16));
    }
    return least;
}

/* Comparing at 9 bits costs less than a quarter of an 8-bit level. */
static void search_finds_least_squares(fractile_context *context)
{
    enum { PROBES = 24 };
    fr_plane plane = photo_plane(WIDTH, HEIGHT);
    fr_probe probes[PROBES];
    fr_match matches[PROBES];
    for (int i = 0; i < PROBES; i++)
        probes[i] = (fr_probe){.x = i * SIDE, .y = i * 7 % (HEIGHT / SIDE) * SIDE};
    const fr_search search = {true, 3, STEP, COLUMNS, ROWS, probes, PROBES, matches};
    ASSERT_OK(context, fr_set_search_plane(context, &plane));
    ASSERT_OK(context, fr_run_search(context, &search));
    for (int i = 0; i < PROBES; i++) {
        const double found =
            rms_error(moments_of(&plane, &probes[i], matches[i]), matches[i].level / 16.0);
        const double least = least_rms_error(&plane, &probes[i]);
        cr_expect_float_eq(found, least, 0.25, "range %d: %g against %g", i, found, least);
    }
    fr_plane_free(&plane);
}
TEST_EVERY_BACKEND(search_finds_least_squares)
