/* Synthetic pictures. This needs neither Criterion nor libpng, so cross builds can use it. */
#ifndef FR_TESTS_PATTERNS_H
#define FR_TESTS_PATTERNS_H

#include <fractile/fractile.h>

typedef enum test_pattern {
    TEST_NOISE,        /* uniform over the whole range */
    TEST_FLAT,         /* one level a channel */
    TEST_GRADIENT,     /* a ramp, in another direction for each channel */
    TEST_CHECKERBOARD, /* full contrast; the squares' side is 1 + seed % 8 */
    TEST_STRIPES,      /* full contrast; 1 + seed / 2 % 8 wide, horizontal if the seed is odd */
    TEST_TEXT,         /* lines of dark, coloured glyphs on white */
    TEST_PATTERN_COUNT
} test_pattern;

const char *test_pattern_name(test_pattern pattern);

void test_paint(const fractile_image *image, test_pattern pattern, uint64_t seed);

#endif
