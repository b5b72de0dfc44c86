#include "attractor/shade.h"

#include <math.h>
#include <stdlib.h>

#include "core/arithmetic.h"
#include "core/image.h"

enum { STOPS = 6 };

typedef struct ramp {
    uint8_t stops[STOPS][3]; /* evenly spaced */
} ramp;

/* Every channel rises along this one, so that more measure is brighter by any reckoning. */
static const ramp measure_ramp = {{{10, 36, 70},
                                   {12, 88, 100},
                                   {30, 148, 108},
                                   {120, 204, 112},
                                   {222, 238, 140},
                                   {255, 255, 240}}};
static const ramp address_ramp = {{{255, 112, 112},
                                   {255, 176, 80},
                                   {240, 232, 120},
                                   {112, 224, 152},
                                   {88, 200, 248},
                                   {192, 160, 255}}};
static const ramp escape_ramp = {
    {{0, 0, 0}, {14, 22, 62}, {40, 44, 112}, {78, 40, 118}, {84, 26, 84}, {44, 12, 44}}};

static void set_pixel(const fractile_image *image, int x, int y, const ramp *colours, double place,
                      double brightness)
{
    const double along = place * (STOPS - 1);
    const int stop = fr_clamp((int)along, 0, STOPS - 2);
    const uint8_t *from = colours->stops[stop], *to = colours->stops[stop + 1];
    for (int c = 0; c < 3; c++) {
        const double level = brightness * (from[c] + (along - stop) * (to[c] - from[c]));
        fr_image_set(image, x, y, c, fr_clamp((int)(level + 0.5), 0, UINT8_MAX));
    }
}

/* The geometric mean, which a few very dense pixels do not sway. */
static double typical_hits(const uint32_t *hits, size_t count)
{
    double logarithms = 0, lit = 0;
    for (size_t i = 0; i < count; i++) {
        if (hits[i] > 0) {
            logarithms += logf((float)hits[i]);
            lit++;
        }
    }
    return lit > 0 ? exp(logarithms / lit) : 1;
}

void fr_shade_hits(const uint32_t *hits, const fractile_image *image)
{
    const double typical = typical_hits(hits, (size_t)image->width * image->height);
    for (int y = 0; y < (int)image->height; y++) {
        for (int x = 0; x < (int)image->width; x++, hits++) {
            if (*hits == 0)
                continue;
            const double density = powf((float)(*hits / typical), 0.6F);
            set_pixel(image, x, y, &measure_ramp, density / (1 + density), 1);
        }
    }
}

/* A point is darker the farther back it is, and the more of the attractor rises round it,
 * above all towards the light at the upper left. */
static double light(const fr_scene *scene, const fr_spot *spots, int x, int y)
{
    static const int8_t around[][2] = {{-1, -1}, {-1, 0},  {0, -2},  {2, 1},    {-3, -2},
                                       {-1, 4},  {-3, -5}, {6, -4},  {-8, -3},  {-6, -9},
                                       {9, 9},   {-14, 5}, {2, -18}, {-17, -15}};
    const double reach = fmax(1, scene->radius / 400);
    const double depth = spots[(size_t)y * (size_t)scene->width + (size_t)x].depth;
    double shadow = 0;
    for (size_t i = 0; i < FR_COUNT_OF(around); i++) {
        const int dx = (int)(around[i][0] * reach), dy = (int)(around[i][1] * reach);
        const size_t column = (size_t)fr_clamp(x + dx, 0, scene->width - 1);
        const size_t row = (size_t)fr_clamp(y + dy, 0, scene->height - 1);
        const fr_spot *other = &spots[row * (size_t)scene->width + column];
        const double rise = other->depth - depth;
        if (other->quarters && rise > 0)
            shadow += rise / (rise + 1 + abs(dx) + abs(dy));
    }
    const double nearness = (depth - scene->centre.z) / scene->radius;
    const size_t looks = FR_COUNT_OF(around);
    return fmax(0.85 + 0.3 * nearness, 0.5) * (1 - 0.8 * shadow / (double)looks);
}

void fr_shade_spots(const fr_scene *scene, const fr_spot *spots, const fractile_image *image)
{
    static const double coverage[] = {0, 0.7, 1, 1, 1}; /* by the number of quarters */
    const fr_spot *spot = spots;
    for (int y = 0; y < scene->height; y++) {
        for (int x = 0; x < scene->width; x++, spot++) {
            if (!spot->quarters) {
                set_pixel(image, x, y, &escape_ramp, spot->time, 1);
                continue;
            }
            const double lit = scene->system.dimensions == 3 ? light(scene, spots, x, y) : 1;
            set_pixel(image, x, y, &address_ramp, spot->address,
                      lit * coverage[__builtin_popcount(spot->quarters)]);
        }
    }
}
