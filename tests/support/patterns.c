#include "support/patterns.h"

#include "core/arithmetic.h"
#include "core/image.h"

/* The patterns are drawn in 16 bits. */
enum { WHITE = UINT16_MAX };

typedef struct position {
    int x, y, channel;
    int width, height;
    uint64_t seed;
} position;

static int noise_at(uint64_t seed, int x, int y, int channel)
{
    uint64_t state = fr_random(&seed) ^ (uint64_t)y << 34 ^ (uint64_t)x << 4 ^ (uint64_t)channel;
    return (int)(fr_random(&state) & WHITE);
}

static int noise(const position *at)
{
    return noise_at(at->seed, at->x, at->y, at->channel);
}

static int flat(const position *at)
{
    return noise_at(at->seed, 0, 0, at->channel);
}

static int gradient(const position *at)
{
    const int64_t slope_x = 1 + (int)((at->seed + at->channel) % 3);
    const int64_t slope_y = 4 - slope_x;
    const int64_t span = slope_x * at->width + slope_y * at->height;
    return (int)(WHITE * (slope_x * at->x + slope_y * at->y) / span);
}

static int checkerboard(const position *at)
{
    const int side = 1 + (int)(at->seed % 8);
    return (at->x / side + at->y / side) % 2 * WHITE;
}

static int stripes(const position *at)
{
    const int width = 1 + (int)(at->seed / 2 % 8);
    return (at->seed % 2 ? at->y : at->x) / width % 2 * WHITE;
}

/* Each cell of 8x12 holds some of the seven strokes of a digital display's figure. */
static int text(const position *at)
{
    static const struct {
        int left, top, right, bottom;
    } strokes[] = {{1, 1, 6, 1}, {1, 5, 6, 5}, {1, 9, 6, 9}, {1, 1, 1, 5},
                   {6, 1, 6, 5}, {1, 5, 1, 9}, {6, 5, 6, 9}};
    const int line = at->y / 12, x = at->x % 8, y = at->y % 12;
    const int glyph = noise_at(at->seed, at->x / 8, line, 0);
    for (size_t i = 0; i < FR_COUNT_OF(strokes); i++)
        if (glyph >> i & 1 && x >= strokes[i].left && x <= strokes[i].right &&
            y >= strokes[i].top && y <= strokes[i].bottom)
            return noise_at(at->seed + 1, 0, line, at->channel) / 2;
    return WHITE;
}

static const struct {
    const char *name;
    int (*level)(const position *at);
} patterns[TEST_PATTERN_COUNT] = {
    [TEST_NOISE] = {"noise", noise},          [TEST_FLAT] = {"flat", flat},
    [TEST_GRADIENT] = {"gradient", gradient}, [TEST_CHECKERBOARD] = {"checkerboard", checkerboard},
    [TEST_STRIPES] = {"stripes", stripes},    [TEST_TEXT] = {"text", text},
};

const char *test_pattern_name(test_pattern pattern)
{
    return patterns[pattern].name;
}

void test_paint(const fractile_image *image, test_pattern pattern, uint64_t seed)
{
    position at = {.width = (int)image->width, .height = (int)image->height, .seed = seed};
    for (at.y = 0; at.y < at.height; at.y++)
        for (at.x = 0; at.x < at.width; at.x++)
            for (at.channel = 0; at.channel < (int)image->channels; at.channel++)
                fr_image_set(image, at.x, at.y, at.channel,
                             patterns[pattern].level(&at) >> (16 - image->depth));
}
