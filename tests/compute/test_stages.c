/* Each of the encoder's stages on every back end, against its definition in plain C. Whole files
 * are compared elsewhere; these tests also see the findings that no leaf ends up with. */
#include "backends.h"
#include "trials.h"

static void stages_on_a_photo(fractile_context *context)
{
    cr_expect_gt(compare_stages(context, test_photo_crop("coffee", 3, 200, 60, 150, 134), 5, 8),
                 1000);
    cr_expect_gt(compare_stages(context, test_photo_crop("camera", 1, 90, 150, 300, 40), 9, 1),
                 300);
}
TEST_EVERY_BACKEND(stages_on_a_photo)

/* Full contrast makes the largest sums, and regular patterns make ties. */
static void stages_on_patterns(fractile_context *context)
{
    cr_expect_gt(compare_stages(context, test_image(TEST_CHECKERBOARD, 136, 64, 1, 8, 5), 5, 8), 0);
    cr_expect_gt(compare_stages(context, test_image(TEST_STRIPES, 72, 72, 1, 8, 13), 5, 8), 0);
    cr_expect_gt(compare_stages(context, test_image(TEST_TEXT, 128, 72, 3, 8, 1), 5, 8), 0);
    cr_expect_gt(compare_stages(context, test_image(TEST_NOISE, 24, 40, 1, 8, 1), 5, 8), 0);
}
TEST_EVERY_BACKEND(stages_on_patterns)
