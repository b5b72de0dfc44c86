#include "encode/block_state.h"

#include "decode/iterates.h"
#include "encode/classic.h"

static const double lambda_per_squared_step = 0.14;

/* Chroma's errors are far smaller than luma's, so a bit buys more decibels there. A subsampled
 * error also counts four times. */
static double step_of_plane(const fr_block_encoder *encoder, int plane)
{
    return encoder->step * (plane == 0 ? 1 : encoder->code.subsampled ? 0.36 : 0.72);
}

void fr_set_step(fr_block_encoder *encoder, double step)
{
    const int classic_log = encoder->code.rules.classic_log;
    encoder->step = step;
    for (int p = 0; p < encoder->code.plane_count; p++)
        encoder->code.planes[p].step = classic_log
                                           ? fr_classic_step(classic_log)
                                           : (int)(step_of_plane(encoder, p) * FR_LEVEL + 0.5);
}

static const fr_picture *picture_of(const fr_block_encoder *encoder, const fr_pool_picture *pool)
{
    return pool->decoded.plane_count ? &pool->decoded : encoder->target;
}

fr_plane_work fr_work_on(fr_block_encoder *encoder, const fr_pool_picture *pool, int plane)
{
    const fr_code *code = &encoder->code;
    const fr_picture *domains = picture_of(encoder, pool);
    const fr_plane *luma = code->subsampled ? &pool->half_luma : &domains->planes[0];
    const double step = step_of_plane(encoder, plane);
    return (fr_plane_work){
        .context = encoder->context,
        .syntax = fr_plane_syntax(code, plane, encoder->transcript->weights,
                                  encoder->transcript->mosaics),
        .effort = &encoder->effort,
        .target = &encoder->target->planes[plane],
        .pool = &domains->planes[plane],
        .luma = plane > 0 && encoder->maps ? luma : NULL,
        .dct = encoder->dct,
        .coefficients = &code->planes[plane].coefficients,
        .step = (float)code->planes[plane].step / FR_LEVEL,
        .lambda = code->rules.classic_log ? 0 : (float)(lambda_per_squared_step * step * step),
    };
}

FR_VECTORISED static void halve(const fr_plane *plane, const fr_plane *half)
{
    const ptrdiff_t width = half->width;
    for (int y = 0; y < half->height; y++) {
        const int16_t *upper = fr_row(plane, 2 * y), *lower = upper + plane->stride;
        int16_t *restrict row = fr_row(half, y);
        for (ptrdiff_t x = 0; x < width; x++)
            row[x] =
                (int16_t)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >>
                          2);
    }
}

static fractile_status add_half_luma(const fr_block_encoder *encoder, fr_pool_picture *pool)
{
    const fr_plane *luma = &picture_of(encoder, pool)->planes[0];
    if (!encoder->code.subsampled)
        return FRACTILE_OK;
    FR_TRY(fr_plane_create(encoder->context, luma->width / 2, luma->height / 2, &pool->half_luma));
    halve(luma, &pool->half_luma);
    return FRACTILE_OK;
}

fractile_status fr_pool_from_target(const fr_block_encoder *encoder, fr_pool_picture *pool)
{
    fr_pool_free(pool);
    return add_half_luma(encoder, pool);
}

FR_VECTORISED static void lean_towards(const fr_plane *target, int lean, const fr_plane *plane)
{
    const int width = plane->width;
    for (int y = 0; y < plane->height; y++) {
        const int16_t *wanted = fr_row(target, y);
        int16_t *restrict row = fr_row(plane, y);
        for (int x = 0; x < width; x++)
            row[x] = (int16_t)(row[x] + fr_round_shift(lean * (wanted[x] - row[x]), 4));
    }
}

fractile_status fr_pool_from_code(const fr_block_encoder *encoder, int lean, fr_pool_picture *pool)
{
    fr_pool_free(pool);
    FR_TRY(fr_attractor(encoder->context, &encoder->code, &pool->decoded));
    for (int p = 0; p < pool->decoded.plane_count; p++)
        lean_towards(&encoder->target->planes[p], lean, &pool->decoded.planes[p]);
    return add_half_luma(encoder, pool);
}

void fr_pool_free(fr_pool_picture *pool)
{
    fr_picture_free(&pool->decoded);
    fr_plane_free(&pool->half_luma);
}
