#include <fractile/fit.h>
#include <string.h>

#include "attractor/systems.h"
#include "core/arithmetic.h"

SYSTEM_SUITE(ifsm);

static fractile_status draw(const char *text, int iterations, size_t count, fractile_signal *signal)
{
    fractile_ifsm system;
    fractile_status status =
        fractile_ifsm_parse(suite_context, (const uint8_t *)text, strlen(text), &system);
    if (status == FRACTILE_OK)
        status = fractile_ifsm_render(suite_context, &system, iterations, count, signal);
    fractile_ifsm_free(&system);
    return status;
}

static void assert_draws(const char *text, int iterations, const double *values, size_t count)
{
    fractile_signal signal;
    ASSERT_OK(suite_context, draw(text, iterations, count, &signal));
    for (size_t i = 0; i < count; i++)
        cr_assert_float_eq(signal.values[i], values[i], 1e-12, "cell %zu: %g", i, signal.values[i]);
    fractile_signal_free(&signal);
}

Test(ifsm, the_staircase_has_its_steps)
{
    static const double ninths[] = {0.125, 0.25, 0.375, 0.5, 0.5, 0.5, 0.625, 0.75, 0.875};
    const char *text = sample_text("staircase", "ifsm");
    assert_draws(text, FRACTILE_RENDER_LIMIT_SET, ninths, FR_COUNT_OF(ninths));
    assert_draws(text, 0, (const double[]){0, 0, 0}, 3);
}

Test(ifsm, overlapping_copies_add)
{
    const char *text = sample_text("two-maps", "ifsm");
    assert_draws(text, 1, (const double[]){0.5, 0.5, 0.5, 0, 0}, 5);
    assert_draws(text, 2, (const double[]){0.75, 0.7, 0.5 + 0.375, 0.3, 0}, 5);
    /* The mean m is 0.6 (0.5 m + 0.5) + 0.6 (0.75 m). */
    assert_draws(text, FRACTILE_RENDER_LIMIT_SET, (const double[]){1.2}, 1);
    cr_assert_str_empty(last_warning);
}

Test(ifsm, a_domain_may_be_a_part_and_run_backwards)
{
    static const char *const spellings[] = {"0 1/4 0 1\n1/2 3/4 2 0 1/2 0",
                                            "0, .25, 0, 1 # one\r\n\r\n.75\t.5\t2\t0\t0\t.5 ; two"};
    for (size_t i = 0; i < FR_COUNT_OF(spellings); i++)
        assert_draws(spellings[i], 2, (const double[]){1, 1, 0, 0, 0, 2, 0, 0}, 8);
}

Test(ifsm, faults_are_named)
{
    static const char *const cases[][2] = {
        {"; nothing", "no maps"},
        {"\n0 .5 1", "line 2: 3 numbers"},
        {"0 .5 1 0 0 1 7", "line 1: 7 numbers"},
        {"0 0,5 1 0", "\"0,5\" is not a number; write decimals with a point"},
        {"0 1/0 1 0", "\"1/0\" is not a number"},
        {".5 1.5 1 0", "line 1: the range must have"},
        {"0 .5 1 0 .2 .2", "line 1: the domain must have"},
        {"0 1 .5 0", "line 1: the range must be shorter"},
        {"0 .5 3 1\n.5 1 3 0", "diverges: its values overflow"},
        {"0 .5 1 1\n.5 1 1 0", "diverges: it has not settled"},
    };
    for (size_t i = 0; i < FR_COUNT_OF(cases); i++) {
        fractile_signal signal = {0};
        cr_assert_neq(draw(cases[i][0], FRACTILE_RENDER_LIMIT_SET, 8, &signal), FRACTILE_OK);
        cr_assert_null(signal.values);
        assert_detail(cases[i][1]);
    }
}

Test(ifsm, growth_that_the_cells_hide_is_warned_of)
{
    assert_draws("0 .5 2 1\n.5 1 -2 1", FRACTILE_RENDER_LIMIT_SET, (const double[]){3, -1}, 2);
    cr_assert_not_null(strstr(last_warning, "add up to 2"));
}
