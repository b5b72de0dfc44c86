#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "backends.h"
#include "compute/opencl/cache.h"
#include "shim.h"
#include "trials.h"

static char root[] = KERNEL_CACHE "-XXXXXX";
static char folder[sizeof root + 8];

static glob_t entries(void)
{
    char pattern[sizeof folder + 2];
    snprintf(pattern, sizeof pattern, "%s/*", folder);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    return found;
}

static void choose_folder(void)
{
    require_opencl();
    cr_assert_not_null(mkdtemp(root));
    snprintf(folder, sizeof folder, "%s/new", root);
}

static void remove_folder(void)
{
    glob_t found = entries();
    for (size_t i = 0; i < found.gl_pathc; i++)
        remove(found.gl_pathv[i]);
    globfree(&found);
    remove(folder);
    remove(root);
}

TestSuite(cache, .init = choose_folder, .fini = remove_folder);

/* Runs a decode's kernels, and returns how many programs that compiled. */
static int builds_of_a_run(void)
{
    shim.source_builds = 0;
    fractile_context *context =
        create_context((backend){FRACTILE_DEVICE_OPENCL, .threads = 1}, folder);
    ASSERT_OK(context, fractile_context_prepare(context));
    check_orbit(context, (orbit_trial){32, 32, 1, .max_log = 3, .advances = 1}, 1);
    fractile_context_destroy(context);
    cr_expect_eq(warning_count, 0);
    return shim.source_builds;
}

Test(cache, is_keyed_on_device_driver_and_options)
{
    cr_expect_eq(builds_of_a_run(), 1);
    cr_expect_eq(builds_of_a_run(), 0);
    shim.driver = "a later one";
    cr_expect_eq(builds_of_a_run(), 1);
    shim.name = "another card";
    cr_expect_eq(builds_of_a_run(), 1);
    shim.gpu = true;
    shim.max_group = 12;
    cr_expect_eq(builds_of_a_run(), 1);
    shim = (shim_state){0};
    cr_expect_eq(builds_of_a_run(), 0);
}

Test(cache, keys_tell_texts_and_their_borders_apart)
{
    cr_expect_neq(fr_cl_cache_key(0, "a + b"), fr_cl_cache_key(0, "a - b"));
    cr_expect_neq(fr_cl_cache_key(fr_cl_cache_key(0, "ab"), "c"),
                  fr_cl_cache_key(fr_cl_cache_key(0, "a"), "bc"));
}

static void expect_repair(void)
{
    shim.binary_builds = 0;
    cr_expect_eq(builds_of_a_run(), 1);
    cr_expect_eq(shim.binary_builds, 0, "the driver was given a damaged binary");
    cr_expect_eq(builds_of_a_run(), 0);
}

Test(cache, cut_or_altered_entries_are_replaced)
{
    builds_of_a_run();
    glob_t found = entries();
    cr_assert_eq(found.gl_pathc, 1);
    const char *path = found.gl_pathv[0];
    for (off_t size = 0; size <= 1000; size += 1000) {
        cr_assert_eq(truncate(path, size), 0);
        expect_repair();
    }
    FILE *file = fopen(path, "r+b");
    cr_assert(file && fseek(file, 500, SEEK_SET) == 0 && fputs("damage", file) >= 0);
    fclose(file);
    expect_repair();
    globfree(&found);
}

Test(cache, a_stale_entry_under_a_fresh_name_is_replaced)
{
    builds_of_a_run();
    shim.driver = "a later one";
    builds_of_a_run();
    glob_t found = entries();
    cr_assert_eq(found.gl_pathc, 2);
    cr_assert_eq(rename(found.gl_pathv[0], found.gl_pathv[1]), 0);
    shim.binary_builds = 0;
    int builds = builds_of_a_run();
    shim.driver = NULL;
    builds += builds_of_a_run();
    cr_expect_eq(builds, 2);
    cr_expect_eq(shim.binary_builds, 0);
    globfree(&found);
}

Test(cache, an_entry_that_the_driver_rejects_is_rebuilt)
{
    builds_of_a_run();
    shim.rejects_binaries = true;
    cr_expect_eq(builds_of_a_run(), 1);
}

/* Permissions do not bind root, so files and folders also stand in each other's way. */
Test(cache, one_that_cannot_be_written_does_no_harm)
{
    FILE *file = fopen(folder, "w");
    cr_assert(file && fclose(file) == 0);
    cr_expect_eq(builds_of_a_run(), 1);
    cr_assert_eq(remove(folder), 0);

    builds_of_a_run();
    cr_assert_eq(chmod(folder, S_IRUSR | S_IXUSR), 0);
    cr_expect_eq(builds_of_a_run(), 0);
    cr_assert_eq(chmod(folder, S_IRWXU), 0);

    glob_t before = entries();
    cr_assert(remove(before.gl_pathv[0]) == 0 && mkdir(before.gl_pathv[0], S_IRWXU) == 0);
    cr_expect_eq(builds_of_a_run(), 1);
    glob_t after = entries();
    cr_expect_eq(after.gl_pathc, 1, "a draft was left behind");
    globfree(&before);
    globfree(&after);
}
