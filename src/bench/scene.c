/* The "dead leaves" model: shaded discs of all sizes, falling on top of each other. It has edges,
 * smooth areas and detail at every scale, as photos do. */
#include "bench/scene.h"

#include "core/arithmetic.h"

enum { CHANNELS = 3, PIXELS_A_DISC = 64, GRAIN = 2 };

static int random_below(uint64_t *seed, int end)
{
    return (int)(fr_random(seed) % (uint64_t)end);
}

static void drop_disc(const fractile_image *image, int radius, uint64_t *seed)
{
    const int side = (int)image->width;
    const int centre_x = random_below(seed, side), centre_y = random_below(seed, side);
    const int slope_x = random_below(seed, 65) - 32, slope_y = random_below(seed, 65) - 32;
    const int grey = 32 + random_below(seed, 160);
    int colour[CHANNELS];
    for (int c = 0; c < CHANNELS; c++)
        colour[c] = grey + random_below(seed, 32);

    for (int y = fr_max(-radius, -centre_y); y <= radius && centre_y + y < side; y++) {
        uint8_t *row = (uint8_t *)image->pixels + (size_t)(centre_y + y) * image->stride;
        for (int x = fr_max(-radius, -centre_x); x <= radius && centre_x + x < side; x++) {
            if (x * x + y * y > radius * radius)
                continue;
            const int shade = (slope_x * x + slope_y * y) / radius + random_below(seed, 2 * GRAIN);
            for (int c = 0; c < CHANNELS; c++)
                row[(centre_x + x) * CHANNELS + c] = (uint8_t)fr_clamp(colour[c] + shade, 0, 255);
        }
    }
}

fractile_status fr_paint_scene(fractile_context *context, int side, fractile_image *image)
{
    FR_TRY(fractile_image_create(context, (uint32_t)side, (uint32_t)side, CHANNELS, 8, image));
    uint64_t seed = 1;
    drop_disc(image, 2 * side, &seed);
    for (int disc = 1; disc <= side * side / PIXELS_A_DISC; disc++)
        drop_disc(image, 1 + side / (2 + random_below(&seed, 4 + disc / 16)), &seed);
    return FRACTILE_OK;
}
