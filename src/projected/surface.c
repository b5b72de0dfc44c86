#include "projected/surface.h"

#include <stdlib.h>
#include <string.h>

static int halvings_to_one(int side)
{
    return fr_bit_length((uint32_t)side) - 1;
}

int fr_top_level(int width, int height)
{
    return fr_max(halvings_to_one(fr_max(width, height)), 1);
}

int fr_quantiser_step(int quantiser)
{
    return (FR_OCTAVE + quantiser % FR_OCTAVE) << (quantiser / FR_OCTAVE);
}

/* The step shrinks with the root of the area that a point covers, so that it always makes about the
 * same squared error. Subdivision softens an offset, the more so a twist, which is made up for. */
int fr_step(const fr_surface *surface, int level, fr_offset_kind band)
{
    const int area_bits = fr_min(level, halvings_to_one(surface->levels[0].width)) +
                          fr_min(level, halvings_to_one(surface->levels[0].height));
    const int softening =
        level > 1 ? FR_OCTAVE / 8 * (fr_varies_across(band) + fr_varies_down(band)) : 0;
    const int quantiser = surface->levels[level].quantiser - area_bits * FR_OCTAVE / 2 + softening;
    return fr_quantiser_step(fr_max(quantiser, 0));
}

static size_t patch_count(const fr_level *level)
{
    return (size_t)level->columns * (size_t)level->rows;
}

static size_t offset_count(const fr_level *level)
{
    return (size_t)level->cells_across * (size_t)level->cells_down;
}

static bool create_surface(int width, int height, fr_surface *surface)
{
    surface->top = fr_top_level(width, height);
    surface->root = FR_SAMPLE_MIDDLE;
    for (int l = 0; l <= surface->top; l++) {
        fr_level *level = &surface->levels[l];
        level->width = fr_point_count(width, l);
        level->height = fr_point_count(height, l);
        level->cells_across = fr_divide_up(width, 1 << l);
        level->cells_down = fr_divide_up(height, 1 << l);
        level->columns = fr_divide_up(level->cells_across, FR_PATCH_SIDE);
        level->rows = fr_divide_up(level->cells_down, FR_PATCH_SIDE);
        if (l == 0)
            continue;
        level->patches = calloc(patch_count(level), sizeof *level->patches);
        if (!level->patches)
            return false;
    }
    return true;
}

fractile_status fr_projected_code_create(fractile_context *context, int width, int height,
                                         int plane_count, bool subsampled, fr_projected_code *code)
{
    *code = (fr_projected_code){.surface_count = plane_count};
    for (int p = 0; p < plane_count; p++) {
        const int divisor = p > 0 && subsampled ? 2 : 1;
        if (!create_surface(fr_divide_up(width, divisor), fr_divide_up(height, divisor),
                            &code->surfaces[p]))
            return fr_out_of_memory(context);
    }
    return FRACTILE_OK;
}

void fr_projected_code_free(fr_projected_code *code)
{
    for (int p = 0; p < code->surface_count; p++) {
        for (int l = 1; l <= code->surfaces[p].top; l++) {
            free(code->surfaces[p].levels[l].patches);
            free(code->surfaces[p].levels[l].offsets);
        }
    }
    *code = (fr_projected_code){0};
}

bool fr_level_add_offsets(fr_level *level)
{
    level->offsets = calloc(offset_count(level), sizeof *level->offsets);
    return level->offsets != NULL;
}

void fr_projected_code_copy(const fr_projected_code *source, fr_projected_code *target)
{
    memcpy(target->fits, source->fits, sizeof target->fits);
    for (int p = 0; p < source->surface_count; p++) {
        target->surfaces[p].root = source->surfaces[p].root;
        for (int l = 1; l <= source->surfaces[p].top; l++) {
            const fr_level *from = &source->surfaces[p].levels[l];
            fr_level *to = &target->surfaces[p].levels[l];
            to->quantiser = from->quantiser;
            memcpy(to->patches, from->patches, patch_count(from) * sizeof *to->patches);
            memcpy(to->offsets, from->offsets, offset_count(from) * sizeof *to->offsets);
        }
    }
}
