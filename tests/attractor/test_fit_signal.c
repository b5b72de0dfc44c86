#include <fractile/fit.h>
#include <math.h>

#include "attractor/affine.h"
#include "attractor/systems.h"
#include "core/arithmetic.h"

enum { SAMPLES = 4096 };

static double values[SAMPLES];
static fractile_signal_fit *fit;

static void close_fit(void)
{
    fractile_signal_fit_free(fit);
    close_systems();
}

TestSuite(fit_signal, .init = open_systems, .fini = close_fit);

static fractile_status fit_values(size_t count, int maps, bool local)
{
    fractile_signal_fit_settings settings;
    fractile_signal_fit_defaults(&settings);
    settings.maps = maps;
    settings.local = local;
    fractile_signal_fit_free(fit);
    return fractile_fit_signal(suite_context, &(fractile_signal){values, count}, &settings, &fit);
}

static void fit_function(double (*function)(double), int maps, bool local)
{
    for (int i = 0; i < SAMPLES; i++)
        values[i] = function((i + 0.5) / SAMPLES);
    ASSERT_OK(suite_context, fit_values(SAMPLES, maps, local));
}

static void assert_grey_map(size_t index, double alpha, double beta, double tolerance)
{
    const fractile_ifsm_map *map = &fit->system.maps[index];
    cr_assert_float_eq(map->alpha, alpha, tolerance, "alpha %zu is %g", index, map->alpha);
    cr_assert_float_eq(map->beta, beta, tolerance, "beta %zu is %g", index, map->beta);
}

/* By x's digits in base 3. */
static double staircase(double x)
{
    double height = 0;
    for (int place = 1; place < 30; place++) {
        const int digit = (int)(3 * x);
        height += ldexp(digit > 0, -place);
        if (digit == 1)
            break;
        x = 3 * x - digit;
    }
    return height;
}

static double arch(double x)
{
    return sin(FR_PI * x);
}

static double high_ramp(double x)
{
    return 1e6 + x;
}

static double spike(double x)
{
    return exp(-1e4 * x * x) + (x > 0.5) * 9 * exp(-4e4 * (x - 0.5) * (x - 0.5));
}

Test(fit_signal, the_square_root)
{
    fit_function(sqrt, 2, false);
    assert_grey_map(0, 0.7071, 0, 1e-4);
    assert_grey_map(1, 0.352, 0.627, 5e-4);
}

Test(fit_signal, the_staircase_gives_back_its_maps)
{
    fit_function(staircase, 3, false);
    assert_grey_map(0, 0.5, 0, 1e-3);
    assert_grey_map(1, 0, 0.5, 1e-3);
    assert_grey_map(2, 0.5, 0.5, 1e-3);
    cr_assert_float_eq(fit->contractivity, sqrt(1 / 6.0), 1e-3);
}

Test(fit_signal, an_arch_needs_local_maps)
{
    fit_function(arch, 2, false);
    cr_assert_float_eq(fit->attractor.values[0], 2 / FR_PI, 0.2);
    fit_function(arch, 4, false);
    cr_assert_gt(fit->attractor_error, 0.15);
    fit_function(arch, 4, true);
    cr_assert_lt(fit->attractor_error, 0.03);
}

Test(fit_signal, a_large_offset_costs_no_accuracy)
{
    fit_function(high_ramp, 4, false);
    cr_assert_lt(fit->attractor_error, 1e-6);
}

Test(fit_signal, alpha_is_limited_only_if_the_operator_would_not_contract)
{
    fit_function(spike, 2, false);
    cr_assert_lt(fit->contractivity, 1);
    cr_assert_leq(fit->attractor_error, fit->bound);

    const fractile_ifsm_map maps[] = {{{0, 0.5}, {0, 1}, 1.2, 0}, {{0.5, 1}, {0, 1}, -0.3, 1}};
    fractile_signal own;
    ASSERT_OK(suite_context, fractile_ifsm_render(suite_context, &(fractile_ifsm){maps, 2},
                                                  FRACTILE_RENDER_LIMIT_SET, SAMPLES, &own));
    for (int i = 0; i < SAMPLES; i++)
        values[i] = own.values[i];
    fractile_signal_free(&own);
    ASSERT_OK(suite_context, fit_values(SAMPLES, 2, false));
    assert_grey_map(0, 1.2, 0, 1e-9);
}

Test(fit_signal, the_bound_holds_for_random_walks_of_any_length)
{
    uint64_t random = 1;
    for (int trial = 0; trial < 60; trial++) {
        const int maps = 2 + trial % 15;
        const size_t count = 2 * (size_t)maps + fr_random(&random) % 100;
        for (size_t i = 1; i < count; i++)
            values[i] = values[i - 1] + (double)(fr_random(&random) % 201) - 100;
        ASSERT_OK(suite_context, fit_values(count, maps, trial % 2));
        cr_assert(isfinite(fit->bound) && fit->attractor_error <= fit->bound + 1e-9, "trial %d",
                  trial);
    }
}

Test(fit_signal, a_constant_is_exact_and_nonsense_is_refused)
{
    for (int i = 0; i < 7; i++)
        values[i] = 0.1;
    ASSERT_OK(suite_context, fit_values(7, 3, true));
    assert_grey_map(1, 0, 0.1, 1e-15);
    cr_assert_eq(fit_values(7, 4, false), FRACTILE_ERROR_ARGUMENT);
    assert_detail("4 maps need 8");
    cr_assert_eq(fit_values(7, 1, false), FRACTILE_ERROR_ARGUMENT);
    values[2] = NAN;
    cr_assert_eq(fit_values(7, 2, false), FRACTILE_ERROR_ARGUMENT);
    assert_detail("sample 3");
    cr_assert_null(fit);
}

Test(fit_signal, progress_rises_to_one_and_can_cancel)
{
    progress_log log = {.cancel_at = INFINITY};
    log_progress(suite_context, &log);
    fit_function(spike, 2, false);
    cr_assert_eq(log.done, 1);
    for (int tenths = 1; tenths <= 10; tenths++) {
        log = (progress_log){.cancel_at = tenths / 10.0};
        cr_assert_eq(fit_values(SAMPLES, 2, false), FRACTILE_CANCELLED);
        cr_assert_null(fit);
    }
}
