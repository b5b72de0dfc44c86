#include "random_code.h"

#include "support/support.h"

int random_within(uint64_t *seed, int limit)
{
    return (int)(fr_random(seed) % (uint64_t)(2 * limit + 1)) - limit;
}

fr_fit random_fit(uint64_t *seed, int limit)
{
    fr_fit fit = {.present = true};
    for (int i = 0; i < FR_FIT_PARAMETERS; i++)
        fit.parameters[i] = (int8_t)(fr_random(seed) % 3 ? 0 : random_within(seed, limit));
    return fit;
}

static void fill_patches(const fr_surface *surface, int l, bool may_split, uint64_t *seed)
{
    const fr_level *level = &surface->levels[l];
    for (int i = 0; i < level->columns * level->rows; i++) {
        const fr_patch parent = fr_parent_of(surface, l, i % level->columns, i / level->columns);
        const fr_patch own = {.split = may_split && (level->rows < 2 || fr_random(seed) % 4),
                              .rule = (uint8_t)(fr_random(seed) % FR_MAX_RULES)};
        level->patches[i] = parent.split ? own : parent;
    }
}

static void fill_offsets(const fr_level *level, int largest, uint64_t *seed)
{
    for (int y = 0; y < level->cells_down; y++)
        for (int x = 0; x < level->cells_across; x++)
            for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++)
                if (fr_patch_at(level, x / FR_PATCH_SIDE, y / FR_PATCH_SIDE)->split &&
                    fr_band_exists(level - 1, x, y, band))
                    fr_offsets_at(level, x, y)->band[band] =
                        (int16_t)random_within(seed, largest >> fr_random(seed) % 4);
}

fr_projected_code random_code(fractile_context *context, int width, int height, int lowest,
                              int largest, uint64_t seed)
{
    fr_projected_code code;
    ASSERT_OK(context, fr_projected_code_create(context, width, height, 1, false, &code));
    for (int fit = 0; fit < FR_MAX_FITS; fit++)
        code.fits[fit] = random_fit(&seed, 1);
    fr_surface *surface = &code.surfaces[0];
    surface->root += random_within(&seed, 200);
    for (int l = surface->top; l >= 1; l--) {
        surface->levels[l].quantiser = 12 * FR_OCTAVE + 77;
        cr_assert(fr_level_add_offsets(&surface->levels[l]));
        fill_patches(surface, l, l >= lowest, &seed);
        fill_offsets(&surface->levels[l], largest, &seed);
    }
    return code;
}

fr_grid grid_at_level(fractile_context *context, const fr_projected_code *code, int level)
{
    const fr_surface *surface = &code->surfaces[0];
    fr_rule rules[FR_MAX_RULES];
    fr_list_rules(code->fits, rules);
    fr_grid grid;
    ASSERT_OK(context, fr_grid_create(context, 1, 1, &grid));
    fr_place_root(surface, &grid);
    for (int l = surface->top; l > level; l--) {
        fr_grid children;
        ASSERT_OK(context,
                  fr_grid_create(context, fr_point_count(surface->levels[0].width, l - 1),
                                 fr_point_count(surface->levels[0].height, l - 1), &children));
        ASSERT_OK(context, fr_subdivide(context, surface, rules, l, &grid, &children));
        fr_grid_free(&grid);
        grid = children;
    }
    return grid;
}
