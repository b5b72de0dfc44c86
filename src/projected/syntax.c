#include "projected/syntax.h"

#include "core/pace.h"
#include "projected/symbols.h"

typedef enum symbol_kind { HEADER, MATRICES, PARTITION, TYPE, POINTS, SYMBOL_KINDS } symbol_kind;

enum { PATCH_WORK = 4 }; /* a patch takes about as long to code as this many cells */

/* One pass over a code, in any of the coder's modes. */
typedef struct code_walk {
    fr_coder coder;
    fr_symbol_models models;
    fr_projected_code *code;
    fr_pace pace; /* counts cells */
    bool out_of_memory;
} code_walk;

static bool stopped(const code_walk *walk)
{
    return walk->out_of_memory || walk->pace.status != FRACTILE_OK ||
           fr_coder_overran(&walk->coder);
}

static void code_fit(code_walk *walk, fr_fit *fit)
{
    fit->present = fr_code_uniform(&walk->coder, 2, fit->present);
    for (int i = 0; fit->present && i < FR_FIT_PARAMETERS; i++)
        fit->parameters[i] =
            (int8_t)fr_code_parameter(&walk->coder, &walk->models, fit->parameters[i]);
    fr_coder_book(&walk->coder, MATRICES);
}

/* Returns whether any patch is split. */
static bool code_patches(code_walk *walk, const fr_level_coder *at)
{
    const fr_level *level = &at->surface->levels[at->level];
    bool any_split = false;
    for (int row = 0; row < level->rows && !stopped(walk); row++) {
        for (int column = 0; column < level->columns; column++) {
            const fr_patch parent = fr_parent_of(at->surface, at->level, column, row);
            fr_patch *patch = fr_patch_at(level, column, row);
            if (!parent.split) {
                *patch = parent;
                continue;
            }
            patch->split = fr_code_split(at, column, row, patch->split);
            fr_coder_book(&walk->coder, PARTITION);
            patch->rule = (uint8_t)fr_code_rule(at, column, row, patch->rule);
            fr_coder_book(&walk->coder, TYPE);
            any_split |= patch->split;
        }
        fr_keep_pace(&walk->pace, (uint64_t)level->columns * PATCH_WORK);
    }
    return any_split;
}

static void code_point(const fr_level_coder *at, int x, int y)
{
    fr_offsets *offsets = fr_offsets_at(&at->surface->levels[at->level], x, y);
    for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++) {
        if (!fr_band_exists(&at->surface->levels[at->level - 1], x, y, band))
            continue;
        const fr_offset_context context = fr_find_offset_context(at, x, y, band);
        offsets->band[band] = (int16_t)fr_code_offset(at, &context, offsets->band[band]);
    }
}

static void code_offsets(code_walk *walk, const fr_level_coder *at)
{
    const fr_level *level = &at->surface->levels[at->level];
    for (int y = 0; y < level->cells_down && !stopped(walk); y++) {
        const fr_patch *patches = fr_patch_at(level, 0, y / FR_PATCH_SIDE);
        for (int x = 0; x < level->cells_across; x++)
            if (patches[x / FR_PATCH_SIDE].split)
                code_point(at, x, y);
        fr_keep_pace(&walk->pace, (uint64_t)level->cells_across);
    }
    fr_coder_book(&walk->coder, POINTS);
}

static void code_surface(code_walk *walk, fr_surface *surface)
{
    fr_coder *coder = &walk->coder;
    const int quantiser =
        (int)fr_code_uniform(coder, FR_QUANTISERS, (uint32_t)surface->levels[1].quantiser);
    surface->root = (int)fr_code_uniform(coder, FR_SAMPLE_MAX + 1, (uint32_t)surface->root);
    fr_coder_book(&walk->coder, HEADER);

    fr_level_coder at = {coder, &walk->models, walk->code->fits, surface, surface->top};
    for (; at.level >= 1 && !stopped(walk); at.level--) {
        fr_level *level = &surface->levels[at.level];
        level->quantiser = quantiser;
        if (!code_patches(walk, &at) || stopped(walk))
            continue;
        walk->out_of_memory = !level->offsets && !fr_level_add_offsets(level);
        code_offsets(walk, &at);
    }
}

static uint64_t work_of(const fr_projected_code *code)
{
    uint64_t work = 0;
    for (int p = 0; p < code->surface_count; p++) {
        for (int l = 1; l <= code->surfaces[p].top; l++) {
            const fr_level *level = &code->surfaces[p].levels[l];
            work += (uint64_t)level->columns * (uint64_t)level->rows * PATCH_WORK +
                    (uint64_t)level->cells_across * (uint64_t)level->cells_down;
        }
    }
    return work;
}

static fractile_status code_all(fractile_context *context, code_walk *walk)
{
    walk->pace = (fr_pace){.context = context, .total = work_of(walk->code)};
    walk->models = fr_first_symbol_models();
    for (int fit = 0; fit < FR_MAX_FITS; fit++)
        code_fit(walk, &walk->code->fits[fit]);
    for (int p = 0; p < walk->code->surface_count; p++)
        code_surface(walk, &walk->code->surfaces[p]);
    return walk->out_of_memory ? fr_out_of_memory(context) : walk->pace.status;
}

fractile_status fr_projected_write(fractile_context *context, fr_projected_code *code,
                                   fr_bytes *payload)
{
    payload->size = 0;
    code_walk walk = {.coder = fr_coder_writer(payload), .code = code};
    FR_TRY(code_all(context, &walk));
    fr_coder_finish(&walk.coder);
    return payload->failed ? fr_out_of_memory(context) : FRACTILE_OK;
}

fractile_status fr_projected_read(fractile_context *context, const fr_payload *payload,
                                  fr_projected_code *code)
{
    FR_TRY(fr_projected_code_create(context, payload->width, payload->height, payload->plane_count,
                                    payload->subsampled, code));
    code_walk walk = {.coder = fr_coder_reader(payload->data, payload->size), .code = code};
    FR_TRY(code_all(context, &walk));
    if (fr_coder_overran(&walk.coder))
        return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the code of the patches ends too soon");
    return FRACTILE_OK;
}

fractile_status fr_projected_count_bits(fractile_context *context, fr_projected_code *code,
                                        fr_model_report *report)
{
    static const char *const names[SYMBOL_KINDS] = {"parameters", "matrices", "partition",
                                                    "patch type", "control points"};
    uint64_t costs[SYMBOL_KINDS] = {0};
    code_walk walk = {.coder = {.mode = FR_MEASURE, .ledger = costs}, .code = code};
    FR_TRY(code_all(context, &walk));
    for (int kind = 0; kind < SYMBOL_KINDS; kind++)
        report->bit_counts[kind] = (fractile_bit_count){names[kind], (double)costs[kind] / FR_BIT};
    report->bit_count_count = SYMBOL_KINDS;
    return FRACTILE_OK;
}
