/* From the last trial to the final code: polish the maps, see that it converges, fit the filters.
 */
#include <math.h>

#include "core/portable_math.h"
#include "decode/filter.h"
#include "decode/finish.h"
#include "decode/iterates.h"
#include "encode/block_state.h"
#include "encode/convergence.h"
#include "encode/filter_fit.h"
#include "encode/polish.h"

enum { STEERING_ATTEMPTS = 4 };

typedef struct polishing {
    fr_block_encoder *encoder;
    fr_pool_picture pool;
    fr_range *ranges[FR_MAX_PLANES]; /* one for each leaf */
} polishing;

static void choose_maps(polishing *job, double lambda_factor)
{
    for (int p = 0; p < job->encoder->code.plane_count; p++) {
        fr_plane_work work = fr_work_on(job->encoder, &job->pool, p);
        work.lambda *= (float)lambda_factor;
        fr_choose_again(&work, job->ranges[p], &job->encoder->code.planes[p]);
    }
}

static fractile_status polish_once(polishing *job, int lean)
{
    fr_block_encoder *encoder = job->encoder;
    FR_TRY(fr_pool_from_code(encoder, lean, &job->pool));
    for (int p = 0; p < encoder->code.plane_count; p++) {
        const fr_plane_code *plane = &encoder->code.planes[p];
        if (!job->ranges[p])
            job->ranges[p] = calloc(plane->leaf_count, sizeof(fr_range));
        if (!job->ranges[p])
            return fr_out_of_memory(encoder->context);
        const fr_plane_work work = fr_work_on(encoder, &job->pool, p);
        FR_TRY(fr_progress(encoder->context, encoder->base.done));
        FR_TRY(fr_search_again(encoder->matcher, &work, plane, job->ranges[p]));
    }
    choose_maps(job, 1);
    return FRACTILE_OK;
}

/* Choosing among the same candidates at another lambda moves the size a few percent, and costs far
 * less than another trial. */
static fractile_status steer(polishing *job, size_t wanted_size, fr_bytes *payload)
{
    fr_block_encoder *encoder = job->encoder;
    double log_factor = 0, last_log_factor = 0, last_excess = 0,
           slope = encoder->dct ? -0.25 : -0.1;
    for (int attempt = 0; attempt < STEERING_ATTEMPTS; attempt++) {
        FR_TRY(fr_write_payload(encoder->context, encoder->transcript, &encoder->code, payload));
        const double excess = fr_portable_log2((double)payload->size / (double)wanted_size);
        if (attempt > 0)
            slope = fmin((excess - last_excess) / (log_factor - last_log_factor), -0.02);
        last_excess = excess;
        last_log_factor = log_factor;
        log_factor = fmin(fmax(log_factor - excess / slope, -1), 1);
        if (fabs(excess) < 0.008 || log_factor == last_log_factor)
            break;
        choose_maps(job, fr_portable_exp2(log_factor));
        if (fabs(excess) < 0.025)
            break;
    }
    return FRACTILE_OK;
}

static fractile_status polish(fr_block_encoder *encoder, size_t wanted_size, fr_bytes *payload)
{
    polishing job = {.encoder = encoder};
    const int rounds = encoder->effort.polish_rounds;
    fractile_status status = FRACTILE_OK;
    for (int round = 0; round < rounds && status == FRACTILE_OK; round++)
        status = polish_once(&job, fr_max(3 - round, 0));
    if (status == FRACTILE_OK && rounds > 0 && wanted_size > 0)
        status = steer(&job, wanted_size, payload);
    for (int p = 0; p < FR_MAX_PLANES; p++)
        free(job.ranges[p]);
    fr_pool_free(&job.pool);
    return status;
}

/* Sets `error` to that of the finished picture. A filter is fitted to a sample, and on a regular
 * pattern it can be wild on the rest, so it has to prove itself. */
static fractile_status fit_filters(fr_block_encoder *encoder, const fr_picture *attractor,
                                   uint64_t *error)
{
    *error = 0;
    for (int p = 0; p < encoder->code.plane_count; p++) {
        const fr_plane_work work = fr_work_on(encoder, &encoder->pool, p);
        const fr_plane *decoded = &attractor->planes[p], *original = &encoder->original->planes[p];
        fr_plane_code *plane = &encoder->code.planes[p];
        FR_TRY(fr_close_coded_seams(encoder->context, &encoder->code, p, decoded));
        const uint64_t before = fr_plane_distance(original, decoded);
        FR_TRY(fr_fit_filter(&work, decoded, plane));
        FR_TRY(fr_filter_plane(encoder->context, plane, work.syntax.mosaic, decoded));
        const uint64_t after = fr_plane_distance(original, decoded);
        if (after >= before)
            plane->filter = (fr_filter){0};
        *error += after < before ? after : before;
    }
    return FRACTILE_OK;
}

/* Iterating beyond the stored count must lose nothing that shows, also through the filter. */
static fractile_status confirm_iterations(fr_block_encoder *encoder, int late, uint64_t late_error)
{
    fr_picture early;
    FR_TRY(fr_attractor(encoder->context, &encoder->code, &early));
    const fractile_status status =
        fr_finish_picture(encoder->context, &encoder->code, encoder->transcript->mosaics,
                          &(fr_operator){0}, 0, &early);
    if (fr_picture_distance(encoder->original, &early) < late_error - late_error / 250)
        encoder->code.iterations = late;
    fr_picture_free(&early);
    return status;
}

static double error_of(const fr_block_encoder *encoder, const fr_picture *picture)
{
    return (double)fr_picture_distance(encoder->original, picture) / (FR_LEVEL * FR_LEVEL);
}

static fractile_status measure_collage(const fr_block_encoder *encoder, double *error)
{
    fr_iterates iterates;
    fractile_status status =
        fr_iterates_open(encoder->context, &encoder->code, 0, encoder->target, &iterates);
    if (status == FRACTILE_OK)
        status = fr_iterates_advance(&iterates, 1);
    *error = status == FRACTILE_OK ? error_of(encoder, &iterates.picture) : 0;
    fr_iterates_close(&iterates);
    return status;
}

fractile_status fr_finish_blocks(fr_block_encoder *encoder, size_t wanted_size, fr_bytes *payload,
                                 fr_code_errors *errors)
{
    FR_TRY(measure_collage(encoder, &errors->collage));
    const size_t filters_to_come =
        encoder->has_filters ? 0 : fr_typical_filter_size(encoder->code.plane_count);
    FR_TRY(polish(encoder,
                  wanted_size > 2 * filters_to_come ? wanted_size - filters_to_come : wanted_size,
                  payload));
    fr_picture attractor;
    int late = 0;
    FR_TRY(
        fr_make_convergent(encoder->context, &encoder->code, encoder->original, &attractor, &late));
    errors->attractor = error_of(encoder, &attractor);
    const bool filtered = !encoder->code.rules.classic_log;
    uint64_t late_error = 0;
    const fractile_status status =
        filtered ? fit_filters(encoder, &attractor, &late_error) : FRACTILE_OK;
    fr_picture_free(&attractor);
    FR_TRY(status);
    if (filtered)
        FR_TRY(confirm_iterations(encoder, late, late_error));
    encoder->has_filters = true;
    return fr_write_payload(encoder->context, encoder->transcript, &encoder->code, payload);
}
