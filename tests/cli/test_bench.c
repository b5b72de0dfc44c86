#include "cli/harness.h"

CLI_SUITE(bench);

#define QUICK_BENCH "fractile bench --seconds 0 --device cpu "

Test(bench, has_a_row_for_each_tier_and_thread_count)
{
    size_t tiers = 0;
    for (int simd = FRACTILE_SIMD_SCALAR; simd <= FRACTILE_SIMD_NEON; simd++)
        tiers += fractile_simd_name((fractile_simd)simd) != NULL;
    save_photo("a.pam", 0);
    RUN_OK(QUICK_BENCH "--threads 3 --json a.pam");
    ASSERT_JSON("length == %zu and (map(.simd) | unique | length) == %zu", tiers + 1, tiers);
    ASSERT_JSON(".[0] | .simd == \"scalar\" and .threads == 1 and .search.speedup == 1");
    ASSERT_JSON(".[1:] | all(.threads == 3)");
    ASSERT_JSON("all(.identical and .input == \"a.pam\" and .device == \"cpu\")");
    ASSERT_JSON("all(.search.comparisons_per_second > 0 and .encode.host_share > 0)");
    ASSERT_JSON("all(.iteration.runs == 3 and .startup_seconds == null)");
}

Test(bench, needs_no_file)
{
    RUN_OK(QUICK_BENCH "--simd scalar --threads 1 --search-only --json");
    ASSERT_JSON("length == 1 and .[0].input == null and (.[0] | has(\"encode\") | not)");
}

Test(bench, names_a_bad_file_and_goes_on)
{
    save_photo("good.pam", 1);
    RUN_FAILS(1, "missing.png", QUICK_BENCH "--simd scalar --threads 1 missing.png good.pam");
    ASSERT_PRINTED("good.pam");
    ASSERT_PRINTED("identical");
}

Test(bench, refuses_what_is_missing)
{
    RUN_FAILS(1, "OpenCL", "OCL_ICD_VENDORS=. fractile bench --device opencl");
    const char *foreign = fractile_simd_name(FRACTILE_SIMD_NEON) ? "avx2" : "neon";
    RUN_FAILS(1, "this processor has no", QUICK_BENCH "--simd %s", foreign);
    cr_assert_str_empty(last_output());
    RUN_FAILS(2, "--seconds", "fractile bench --seconds soon");
}
