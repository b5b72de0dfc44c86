#include "backends.h"
#include "trials.h"

static void iterate_random_operators(fractile_context *context)
{
    const orbit_trial trials[] = {
        {2, 2, 1, .max_log = 1, .advances = 2},
        {2, 500, 3, .subsampled = true, .max_log = 3, .advances = 2},
        {256, 192, 1, .min_log = 1, .max_log = 6, .advances = 3},
        {202, 134, 3, .subsampled = true, .residual = true, .max_log = 6, .advances = 3},
        {150, 260, 3, .residual = true, .min_log = 2, .max_log = 6, .advances = 2},
        {66, 38, 3, .subsampled = true, .max_log = 0, .advances = 2},
        {130, 70, 3, .subsampled = true, .max_log = 5, .advances = 2, .from_flat = true},
        {16, 16, 1, .max_log = 2, .advances = 30},
    };
    for (size_t i = 0; i < FR_COUNT_OF(trials); i++) {
        check_orbit(context, trials[i], i);
        check_orbit(context, trials[i], 100 + i);
    }
}
TEST_EVERY_BACKEND(iterate_random_operators)

static void iterate_huge_leaves(fractile_context *context)
{
    check_orbit(context, (orbit_trial){2050, 2048, 1, .min_log = 10, .max_log = 10, .advances = 1},
                1);
    check_orbit(context,
                (orbit_trial){768, 640, 3, .subsampled = true, .residual = true, .min_log = 5,
                              .max_log = 8, .advances = 2},
                2);
}
TEST_EVERY_BACKEND(iterate_huge_leaves)
