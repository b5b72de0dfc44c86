#include <stdlib.h>
#include <string.h>

#include "oracle.h"
#include "trials.h"

/* Takes the image, which is grey, and repeats it. */
static fr_plane plane_from(fractile_image image, int width, int height)
{
    fractile_context *context = test_context();
    fr_plane plane;
    ASSERT_OK(context, fr_plane_create(context, width, height, &plane));
    for (int y = 0; y < height; y++) {
        const uint8_t *row = (const uint8_t *)image.pixels + y % image.height * image.stride;
        for (int x = 0; x < width; x++)
            fr_row(&plane, y)[x] = (int16_t)(row[x % image.width] * FR_SAMPLE_MAX / 255);
    }
    fractile_image_free(&image);
    fractile_context_destroy(context);
    return plane;
}

fr_plane pattern_plane(test_pattern pattern, int width, int height, uint64_t seed)
{
    return plane_from(test_image(pattern, width, height, 1, 8, seed), width, height);
}

fr_plane photo_plane(int width, int height)
{
    return plane_from(test_photo_crop("camera", 1, 131, 70, 381, 431), width, height);
}

static int places_along(int length, search_trial trial)
{
    return (length - (2 << trial.log_side)) / trial.step + 1;
}

static search_trial fitted(search_trial trial, const fr_plane *plane)
{
    trial.columns = fr_min(trial.columns, places_along(plane->width, trial));
    trial.rows = fr_min(trial.rows, places_along(plane->height, trial));
    return trial;
}

/* Their ranges lie from the row `top` down. */
static fr_probe *random_probes(const fr_plane *plane, int top, search_trial trial, uint64_t seed)
{
    const int side = 1 << trial.log_side;
    fr_probe *probes = calloc((size_t)trial.probes + 1, sizeof *probes);
    cr_assert_not_null(probes);
    for (int i = 0; i < trial.probes; i++) {
        probes[i].transposed = i % 2;
        probes[i].x = side * random_between(&seed, 0, plane->width / side - 1);
        probes[i].y = top + side * random_between(&seed, 0, (plane->height - top) / side - 1);
    }
    return probes;
}

/* Some probes get a floor just under their best gain, and some one right at it. */
static fr_match *expect_matches(const fr_plane *plane, const fr_search *search, bool with_floors)
{
    fr_match *expected = calloc(search->probe_count + 1, sizeof(fr_match));
    cr_assert_not_null(expected);
    for (size_t i = 0; i < search->probe_count; i++) {
        fr_probe *probe = (fr_probe *)&search->probes[i];
        fr_match *match = &expected[i];
        oracle_search(plane, search, probe, match);
        if (with_floors && i % 3 == 2 && match->gain > 0) {
            probe->floor = match->gain - (int64_t)(i % 2);
            oracle_search(plane, search, probe, match);
        }
    }
    return expected;
}

static void compare_matches(const char *backend, const fr_search *search, const fr_match *expected)
{
    for (size_t i = 0; i < search->probe_count; i++) {
        const fr_match *got = &search->matches[i], *want = &expected[i];
        if (memcmp(got, want, sizeof *got) != 0)
            cr_assert_fail("%s, side %d, step %d, match %zu: gain %lld at (%d, %d), level %d, "
                           "flips %d; expected %lld at (%d, %d), level %d, flips %d",
                           backend, 1 << search->log_side, search->step, i, (long long)got->gain,
                           got->column, got->row, got->level, got->flips, (long long)want->gain,
                           want->column, want->row, want->level, want->flips);
    }
}

/* The matches start as rubbish, which a back end must overwrite. */
static void run_trial(fractile_context *context, const fr_plane *plane, int ranges_top,
                      search_trial trial, uint64_t seed)
{
    const size_t size = ((size_t)trial.probes + 1) * sizeof(fr_match);
    fr_probe *probes = random_probes(plane, ranges_top, trial, seed);
    const fr_search search = {.flips = !trial.unflipped,
                              .log_side = trial.log_side,
                              .step = trial.step,
                              .columns = trial.columns,
                              .rows = trial.rows,
                              .probes = probes,
                              .probe_count = (size_t)trial.probes,
                              .matches = malloc(size)};
    cr_assert_not_null(search.matches);
    memset(search.matches, 0x55, size);
    fr_match *expected = expect_matches(plane, &search, trial.floors);
    ASSERT_OK(context, fr_run_search(context, &search));
    compare_matches(fr_compute_name(context), &search, expected);
    free(probes);
    free(search.matches);
    free(expected);
}

void check_search(fractile_context *context, const fr_plane *plane, search_trial trial,
                  uint64_t seed)
{
    run_trial(context, plane, 0, fitted(trial, plane), seed);
}

/* From a lattice point that leaves room for the trial's lattice, to the plane's end. */
static fr_plane random_part(const fr_plane *plane, search_trial trial, uint64_t *seed)
{
    const int column = random_between(seed, 0, places_along(plane->width, trial) - trial.columns);
    const int row = random_between(seed, 0, places_along(plane->height, trial) - trial.rows);
    return fr_part_of_plane(
        plane, (fr_box){column * trial.step, row * trial.step, plane->width, plane->height});
}

void check_searches(fractile_context *context, const fr_plane *ranges, const fr_plane *domains,
                    const search_trial *trials, size_t count, uint64_t seed)
{
    for (size_t i = 0; i < count; i++) {
        const search_trial trial = fitted(trials[i], domains);
        const fr_plane part = random_part(domains, trial, &seed);
        const int top = ranges->samples == domains->samples ? 0 : part.height;
        fr_plane plane;
        ASSERT_OK(context, fr_plane_create(context, part.width,
                                           top ? top + ranges->height : part.height, &plane));
        fr_plane_copy(&part, &plane);
        if (top) {
            const fr_plane below =
                fr_part_of_plane(&plane, fr_box_at(0, top, part.width, ranges->height));
            fr_plane_copy(ranges, &below);
        }
        ASSERT_OK(context, fr_set_search_plane(context, &plane));
        run_trial(context, &plane, top, trial, fr_random(&seed));
        fr_plane_free(&plane);
    }
}

void check_search_and_orbit(fractile_context *context, int width, int height)
{
    const search_trial trials[] = {
        {.log_side = 2, .step = 3, .probes = 41, .columns = 19, .rows = 5, .floors = true},
        {.log_side = 4, .step = 4, .probes = 7, .columns = 18, .rows = 4},
    };
    fr_plane plane = photo_plane(width, height);
    check_searches(context, &plane, &plane, trials, FR_COUNT_OF(trials), 1);
    fr_plane_free(&plane);
    check_orbit(context,
                (orbit_trial){width, height, 3, .subsampled = true, .residual = true, .max_log = 6,
                              .advances = 2},
                2);
}
