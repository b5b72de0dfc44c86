/* An iteration is one subdivision. A surface cut short shows its control grid, filled in
 * bilinearly. */
#include <math.h>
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
    bool shows_once;
    int depth;
    fr_picture shown; /* the latest iterate that was drawn, or the start picture */
    int shown_depth;  /* NO_DEPTH after a failure */
} projected_decoder;

enum { NO_DEPTH = -1 };

static fractile_status create_grid(const projected_decoder *decoder, const fr_surface *surface,
                                   int level, fr_grid *grid)
{
    const int width = fr_point_count(surface->levels[0].width, level);
    const int height = fr_point_count(surface->levels[0].height, level);
    return level > -decoder->zoom ? fr_grid_create(decoder->context, width, height, grid)
                                  : fr_last_grid_create(decoder->context, width, height, grid);
}

/* Replaces the grid of `level` with that of the next one down. */
static fractile_status subdivide(const projected_decoder *decoder, const fr_surface *surface,
                                 int level, int depth, fr_grid *grid)
{
    fractile_context *context = decoder->context;
    fr_grid children;
    FR_TRY(create_grid(decoder, surface, level - 1, &children));
    const fractile_status status =
        surface->top - level < depth
            ? fr_subdivide(context, surface, decoder->rules, level, grid, &children)
            : fr_subdivide_plainly(context, &decoder->rules[FR_RULE_BILINEAR], grid, &children);
    fr_grid_free(grid);
    *grid = children;
    return status;
}

/* Free the grid whatever the outcome. */
static fractile_status tabulate(const projected_decoder *decoder, const fr_surface *surface,
                                int depth, fr_grid *grid)
{
    FR_TRY(create_grid(decoder, surface, surface->top, grid));
    fr_place_root(surface, grid);
    for (int level = surface->top; level > -decoder->zoom; level--) {
        /* Each level takes four times as long as the one before. */
        const double end = ldexp(1, -2 * (level - 1 + decoder->zoom));
        FR_TRY_PHASE(decoder->context, end / 4, end,
                     subdivide(decoder, surface, level, depth, grid));
    }
    return FRACTILE_OK;
}

/* Returns the sum of the squared changes. A reduced size rounds up, and so may repeat the last
 * column and row of the points. */
static uint64_t turn_into_samples(const fr_plane *points, const fr_plane *plane)
{
    uint64_t squares = 0;
    for (int y = 0; y < plane->height; y++) {
        const int16_t *source = fr_row(points, fr_min(y, points->height - 1));
        int16_t *row = fr_row(plane, y);
        for (int x = 0, width = plane->width, last = points->width - 1; x < width; x++) {
            const int sample = fr_sample_of(source[fr_min(x, last)]);
            squares += (uint32_t)((sample - row[x]) * (sample - row[x]));
            row[x] = (int16_t)sample;
        }
    }
    return squares;
}

static fractile_status draw_plane(projected_decoder *decoder, int p, int depth, uint64_t *squares)
{
    fr_grid grid;
    const fractile_status status = tabulate(decoder, &decoder->code.surfaces[p], depth, &grid);
    if (status == FRACTILE_OK)
        *squares += turn_into_samples(&grid.points, &decoder->shown.planes[p]);
    fr_grid_free(&grid);
    return status;
}

/* Makes `shown` the iterate at `depth`. `change` receives the mean squared change. */
static fractile_status draw(projected_decoder *decoder, int depth, double *change)
{
    *change = 0;
    if (decoder->shown_depth == depth)
        return FRACTILE_OK;
    decoder->shown_depth = NO_DEPTH;
    const double samples = (double)fr_picture_samples(&decoder->shown);
    double done = 0;
    uint64_t squares = 0;
    for (int p = 0; p < decoder->shown.plane_count; p++) {
        const fr_plane *plane = &decoder->shown.planes[p];
        const double share = (double)plane->width * plane->height / samples;
        FR_TRY_PHASE(decoder->context, done, done + share, draw_plane(decoder, p, depth, &squares));
        done += share;
    }
    decoder->shown_depth = depth;
    *change = (double)squares / samples;
    return FRACTILE_OK;
}

/* An iterate does not need the one before, except to tell the change. */
static fractile_status advance(fr_model_decoder *base, int count, double *change)
{
    projected_decoder *decoder = (projected_decoder *)base;
    const int wanted = decoder->depth + count;
    decoder->depth = fr_min(wanted, base->stored_iterations);
    const bool tells_change = change && wanted == decoder->depth;
    const bool draws_twice = tells_change && decoder->shown_depth != wanted - 1;
    double found;
    if (draws_twice)
        FR_TRY_PHASE(decoder->context, 0, 0.5, draw(decoder, wanted - 1, &found));
    FR_TRY_PHASE(decoder->context, draws_twice ? 0.5 : 0, 1, draw(decoder, decoder->depth, &found));
    if (change)
        *change = tells_change ? found : 0;
    return FRACTILE_OK;
}

static fractile_status show(fr_model_decoder *base, const fr_picture **picture)
{
    projected_decoder *decoder = (projected_decoder *)base;
    *picture = &decoder->shown;
    double change;
    FR_TRY(draw(decoder, decoder->depth, &change));
    if (decoder->shows_once || decoder->depth == base->stored_iterations)
        fr_projected_code_free(&decoder->code);
    return FRACTILE_OK;
}

static void close_decoder(fr_model_decoder *base)
{
    projected_decoder *decoder = (projected_decoder *)base;
    fr_picture_free(&decoder->shown);
    fr_projected_code_free(&decoder->code);
    free(decoder);
}

static fractile_status load(projected_decoder *decoder, const fr_payload *payload,
                            const fr_picture *start)
{
    FR_TRY(fr_projected_read(decoder->context, payload, &decoder->code));
    fr_list_rules(decoder->code.fits, decoder->rules);
    for (int p = 0; p < decoder->shown.plane_count; p++) {
        const fr_level *size = &decoder->code.surfaces[p].levels[0];
        fr_plane *plane = &decoder->shown.planes[p];
        FR_TRY(fr_plane_create(decoder->context, fr_zoomed(size->width, decoder->zoom),
                               fr_zoomed(size->height, decoder->zoom), plane));
        if (start)
            fr_plane_copy(&start->planes[p], plane);
        else if (!decoder->shows_once)
            fr_plane_fill(plane, FR_SAMPLE_MIDDLE);
        FR_TRY(fr_progress(decoder->context, 1));
    }
    return FRACTILE_OK;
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
        .shows_once = request->shows_once,
        .shown = {.plane_count = payload->plane_count, .subsampled = payload->subsampled}};
    const fractile_status status = load(made, payload, request->start);
    if (status == FRACTILE_OK)
        *decoder = &made->base;
    else
        close_decoder(&made->base);
    return status;
}
