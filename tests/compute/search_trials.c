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

static void place_window(fr_probe *probe, search_trial trial, int columns, int rows, uint64_t *seed)
{
    fr_window *window = &probe->window;
    window->columns = fr_min(trial.columns, columns);
    window->rows = fr_min(trial.rows, rows);
    window->column = random_between(seed, 0, columns - window->columns);
    window->row = random_between(seed, 0, rows - window->rows);
}

static fr_probe *random_probes(const fr_plane *plane, search_trial trial, uint64_t *seed)
{
    const int width = 1 << trial.log_width, height = 1 << trial.log_height;
    const int columns = (plane->width - 2 * width) / trial.step + 1;
    const int rows = (plane->height - 2 * height) / trial.step + 1;
    fr_probe *probes = calloc((size_t)trial.probes + 1, sizeof *probes), probe = {0};
    cr_assert_not_null(probes);
    for (int i = 0; i < trial.probes; i++) {
        if (i % trial.run == 0)
            place_window(&probe, trial, columns, rows, seed);
        probe.transposed = i % 2;
        const int across = probe.transposed ? height : width, down = width * height / across;
        probe.x = across * random_between(seed, 0, plane->width / across - 1);
        probe.y = down * random_between(seed, 0, plane->height / down - 1);
        probes[i] = probe;
    }
    return probes;
}

/* The matches start as rubbish, which a back end must overwrite. */
static fr_search random_search(const fr_plane *plane, search_trial trial, uint64_t *seed)
{
    const int max_level = random_between(seed, 0, 3) ? 4 : 3;
    fr_search search = {.flips = !trial.unflipped,
                        .log_width = trial.log_width,
                        .log_height = trial.log_height,
                        .step = trial.step,
                        .unit = trial.kind == CLASSIC_SEARCH ? 16 : 4,
                        .max_level = trial.kind == CLASSIC_SEARCH ? 31 : max_level,
                        .probes = random_probes(plane, trial, seed),
                        .probe_count = (size_t)trial.probes};
    const size_t size = (search.probe_count + 1) * sizeof(fr_match);
    search.matches = malloc(size);
    cr_assert_not_null(search.matches);
    memset(search.matches, 0x55, size);
    return search;
}

/* Some probes get a floor just under their best gain, and some one right at it. */
static fr_match *expect_matches(const fr_plane *ranges, const fr_plane *domains,
                                const fr_search *search, bool with_floors)
{
    fr_match *expected = calloc(search->probe_count + 1, sizeof(fr_match));
    cr_assert_not_null(expected);
    for (size_t i = 0; i < search->probe_count; i++) {
        fr_probe *probe = (fr_probe *)&search->probes[i];
        fr_match *match = &expected[i];
        oracle_search(ranges, domains, search, probe, match);
        if (with_floors && i % 3 == 2 && match->gain > 0) {
            probe->floor = match->gain - (int64_t)(i % 2);
            oracle_search(ranges, domains, search, probe, match);
        }
    }
    return expected;
}

static void compare_matches(const char *backend, const fr_search *search, const fr_match *expected)
{
    for (size_t i = 0; i < search->probe_count; i++) {
        const fr_match *got = &search->matches[i], *want = &expected[i];
        if (memcmp(got, want, sizeof *got) != 0)
            cr_assert_fail("%s, %dx%d, step %d, match %zu: gain %lld at (%d, %d), level %d, "
                           "flips %d; expected %lld at (%d, %d), level %d, flips %d",
                           backend, 1 << search->log_width, 1 << search->log_height, search->step,
                           i, (long long)got->gain, got->column, got->row, got->level, got->flips,
                           (long long)want->gain, want->column, want->row, want->level,
                           want->flips);
    }
}

void check_searches(fractile_context *context, const fr_plane *ranges, const fr_plane *domains,
                    const search_trial *trials, size_t count, uint64_t seed)
{
    enum { MAX_TRIALS = 16 };
    fr_search searches[MAX_TRIALS];
    fr_match *expected[MAX_TRIALS];
    cr_assert_leq(count, MAX_TRIALS);
    for (size_t i = 0; i < count; i++) {
        searches[i] = random_search(ranges, trials[i], &seed);
        expected[i] = expect_matches(ranges, domains, &searches[i], trials[i].kind == FAR_SEARCH);
    }
    ASSERT_OK(context, fr_run_searches(context, searches, count));
    for (size_t i = 0; i < count; i++) {
        compare_matches(fr_compute_name(context), &searches[i], expected[i]);
        free((fr_probe *)searches[i].probes);
        free(searches[i].matches);
        free(expected[i]);
    }
}

void check_search_and_orbit(fractile_context *context, int width, int height)
{
    const search_trial trials[] = {
        {FAR_SEARCH, 2, 2, .step = 3, .probes = 41, .run = 35, .columns = 19, .rows = 5},
        {CLASSIC_SEARCH, 4, 3, .step = 4, .probes = 7, .run = 7, .columns = 18, .rows = 4},
    };
    fr_plane plane = photo_plane(width, height);
    ASSERT_OK(context, fr_set_search_planes(context, &plane, &plane));
    check_searches(context, &plane, &plane, trials, FR_COUNT_OF(trials), 1);
    fr_plane_free(&plane);
    check_orbit(context,
                (orbit_trial){width, height, 3, .subsampled = true, .residual = true, .max_log = 6,
                              .advances = 2},
                2);
}
