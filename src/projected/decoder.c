/* An iteration is one subdivision. A surface cut short shows its control grid, filled in
 * bilinearly.
 */
#include <stdlib.h>

#include "projected/projected.h"
#include "projected/syntax.h"
#include "projected/tabulate.h"

typedef struct projected_decoder {
    fr_model_decoder base;
    fractile_context *context;
    fr_projected_code code;
    fr_rule rules[FR_MAX_RULES];
    int zoom;
    int depth;
    fr_picture start; /* without planes if it is grey */
    int shown_depth;  /* 0 if nothing is shown */
    fr_picture shown; /* its planes lie in `grids` */
    fr_grid grids[FR_MAX_PLANES];
} projected_decoder;

static fractile_status create_grid(fractile_context *context, const fr_surface *surface, int level,
                                   fr_grid *grid)
{
    return fr_grid_create(context, fr_point_count(surface->levels[0].width, level),
                          fr_point_count(surface->levels[0].height, level), grid);
}

/* Free the grid whatever the outcome. */
static fractile_status tabulate(const projected_decoder *decoder, const fr_surface *surface,
                                int depth, fr_grid *grid)
{
    fractile_context *context = decoder->context;
    FR_TRY(create_grid(context, surface, surface->top, grid));
    fr_place_root(surface, grid);
    for (int level = surface->top; level > -decoder->zoom; level--) {
        fr_grid children;
        FR_TRY(create_grid(context, surface, level - 1, &children));
        if (surface->top - level < depth)
            fr_subdivide(context->threads, surface, decoder->rules, level, grid, &children);
        else
            fr_subdivide_plainly(context->threads, &decoder->rules[FR_RULE_BILINEAR], grid,
                                 &children);
        fr_grid_free(grid);
        *grid = children;
    }
    return FRACTILE_OK;
}

static void turn_into_samples(const fr_plane *plane)
{
    for (int y = 0; y < plane->height; y++) {
        int16_t *row = fr_row(plane, y);
        for (int x = 0, width = plane->width; x < width; x++)
            row[x] = (int16_t)fr_sample_of(row[x]);
    }
}

static fractile_status draw(projected_decoder *decoder, int depth)
{
    if (decoder->shown_depth == depth)
        return FRACTILE_OK;
    decoder->shown_depth = 0;
    for (int p = 0; p < decoder->code.surface_count; p++) {
        const fr_surface *surface = &decoder->code.surfaces[p];
        fr_grid *grid = &decoder->grids[p];
        fr_grid_free(grid);
        FR_TRY(tabulate(decoder, surface, depth, grid));
        /* A reduced size rounds up, and so may take a column and a row of the margin. */
        fr_plane *plane = &decoder->shown.planes[p];
        *plane = grid->points;
        plane->width = fr_zoomed(surface->levels[0].width, decoder->zoom);
        plane->height = fr_zoomed(surface->levels[0].height, decoder->zoom);
        turn_into_samples(plane);
    }
    decoder->shown_depth = depth;
    return FRACTILE_OK;
}

/* A copy of the picture after `depth` iterations. */
static fractile_status copy_iterate(projected_decoder *decoder, int depth, fr_picture *copy)
{
    if (depth == 0 && decoder->start.plane_count > 0)
        return fr_picture_clone(decoder->context, &decoder->start, copy);
    FR_TRY(draw(decoder, fr_max(depth, 1)));
    FR_TRY(fr_picture_clone(decoder->context, &decoder->shown, copy));
    for (int p = 0; depth == 0 && p < copy->plane_count; p++)
        fr_plane_fill(&copy->planes[p], FR_SAMPLE_MIDDLE);
    return FRACTILE_OK;
}

static fractile_status measure_change(projected_decoder *decoder, double *change)
{
    fr_picture before;
    FR_TRY(copy_iterate(decoder, decoder->depth - 1, &before));
    const fractile_status status = draw(decoder, decoder->depth);
    if (status == FRACTILE_OK)
        *change = (double)fr_picture_distance(&before, &decoder->shown) /
                  (double)fr_picture_samples(&before);
    fr_picture_free(&before);
    return status;
}

static fractile_status advance(fr_model_decoder *base, int count, double *change)
{
    projected_decoder *decoder = (projected_decoder *)base;
    const int wanted = decoder->depth + count;
    decoder->depth = fr_min(wanted, base->stored_iterations);
    if (!change)
        return FRACTILE_OK;
    *change = 0;
    return wanted == decoder->depth ? measure_change(decoder, change) : FRACTILE_OK;
}

static fractile_status show(fr_model_decoder *base, const fr_picture **picture)
{
    projected_decoder *decoder = (projected_decoder *)base;
    *picture = &decoder->shown;
    return draw(decoder, decoder->depth);
}

static void close_decoder(fr_model_decoder *base)
{
    projected_decoder *decoder = (projected_decoder *)base;
    for (int p = 0; p < FR_MAX_PLANES; p++)
        fr_grid_free(&decoder->grids[p]);
    fr_picture_free(&decoder->start);
    fr_projected_code_free(&decoder->code);
    free(decoder);
}

static fractile_status load(projected_decoder *decoder, const fr_payload *payload,
                            const fr_picture *start)
{
    FR_TRY(fr_projected_read(decoder->context, payload, &decoder->code));
    fr_list_rules(decoder->code.fits, decoder->rules);
    return start ? fr_picture_clone(decoder->context, start, &decoder->start) : FRACTILE_OK;
}

fractile_status fr_projected_decoder_open(fractile_context *context, const fr_payload *payload,
                                          const fr_decode_request *request,
                                          fr_model_decoder **decoder)
{
    *decoder = NULL;
    projected_decoder *made = malloc(sizeof *made);
    if (!made)
        return fr_out_of_memory(context);
    const int subdivisions = fr_top_level(payload->width, payload->height) + request->zoom;
    *made = (projected_decoder){
        .base = {.stored_iterations = fr_max(subdivisions, 1),
                 .advance = advance,
                 .show = show,
                 .close = close_decoder},
        .context = context,
        .zoom = request->zoom,
        .shown = {.plane_count = payload->plane_count, .subsampled = payload->subsampled}};
    const fractile_status status = load(made, payload, request->start);
    if (status == FRACTILE_OK)
        *decoder = &made->base;
    else
        close_decoder(&made->base);
    return status;
}
