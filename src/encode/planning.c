#include "encode/planning.h"

#include <math.h>

#include "compute/stages/copies.h"
#include "compute/stages/filter_sums.h"
#include "compute/stages/measure.h"
#include "core/portable_math.h"
#include "decode/residual.h"
#include "encode/content.h"
#include "encode/prices.h"
#include "format/syntax.h"

/* What the choice of a domain costs within each ring, and that of a copy. */
static const float ring_bits[FR_NEAR_RINGS] = {0, 2.9F, 5, 7};
static const float transposition_bits = 1;
static const float copy_bits = 10;

/* Fewer anchors than this share of the cells do not repay the search for copies. */
enum { CELLS_A_REPEAT = 400 };

static size_t cell_count(const fr_layout *layout)
{
    return (size_t)(layout->samples >> 2 * FR_CELL_LOG);
}

size_t fr_store_size(const fr_code *code)
{
    return FR_MAPPED_SLOTS *
           (sizeof(fr_candidate) + (code->rules.residual ? sizeof(fr_priced) : 0));
}

fr_memory_need fr_encoder_need(const fr_code *code, const fr_layout *layout, size_t kept_roots)
{
    /* The five pictures of FR_ARRAYS, the next iterate and the residual, and as much again for
     * leaves, cells and hashes. */
    enum { PICTURES = 14, PICTURES_OF_LEAVES = 3 };
    const uint64_t roots = fr_count_roots(code);
    const uint64_t batch = roots < FR_MAX_BATCH_ROOTS ? roots : FR_MAX_BATCH_ROOTS;
    const uint64_t store =
        (batch + (kept_roots < roots ? kept_roots : roots)) * fr_store_size(code);
    const uint64_t working = (batch + FR_MAX_PLANES * FR_FILTER_PARTS) * sizeof(fr_scratch);
    const uint64_t leaves = PICTURES_OF_LEAVES * (uint64_t)layout->picture_bytes;
    const uint64_t larger = store > leaves ? store : leaves;
    return (fr_memory_need){PICTURES * (uint64_t)layout->picture_bytes + store + 2 * working,
                            larger > working ? larger : working};
}

/* Every stage is handed scratch memory, so this must come before the first one runs. */
static void reserve_scratch(fr_block_encoder *encoder)
{
    fr_workspace *space = encoder->space;
    const int most_calls = fr_max(encoder->schedule.batch_roots, FR_MAX_PLANES * FR_FILTER_PARTS);
    fr_reserve(space, FR_SCRATCH,
               (size_t)fr_min(space->scratch_count, space->is_device ? most_calls : INT32_MAX) *
                   sizeof(fr_scratch));
}

static void reserve_arrays(fr_block_encoder *encoder)
{
    fr_workspace *space = encoder->space;
    const size_t batch = (size_t)encoder->schedule.batch_roots;
    const uint64_t slots = (uint64_t)fr_stored_roots(&encoder->schedule) * FR_MAPPED_SLOTS;
    fr_reserve(space, FR_PYRAMID, space->layout.picture_bytes);
    fr_reserve(space, FR_CANDIDATES, fr_array_size(slots, sizeof(fr_candidate)));
    fr_reserve(space, FR_REQUESTS, batch * sizeof(fr_requests));
    fr_share(space, FR_LEAVES, batch * FR_MAX_ROOT_LEAVES * sizeof(fr_weighed_leaf));
    if (!encoder->code.rules.residual)
        return;
    fr_reserve(space, FR_PRICED, fr_array_size(slots, sizeof(fr_priced)));
    fr_share_picture(space, FR_COEFFICIENTS);
}

static void plan_plane(fr_block_encoder *encoder, int p, int64_t first_cell)
{
    const fr_code *code = &encoder->code;
    const fr_plane_tuning *tuning = p == 0 ? &encoder->tuning.luma : &encoder->tuning.chroma;
    fr_plane_plan *plane = &encoder->plan.planes[p];
    *plane = (fr_plane_plan){
        .layout = encoder->space->layout.planes[p],
        .first_cell = first_cell,
        .geometry = fr_plane_geometry(code, p),
        .is_chroma = p > 0,
        .shift = fr_plane_shift(code, p),
        .fine = tuning->fine,
        .coarse = tuning->coarse,
        .own_masking = tuning->own_masking,
        .luma_masking = tuning->luma_masking,
        .leaf_bits = encoder->tuning.leaf_bits + encoder->effort.leaf_bits,
        .prices = fr_trained_prices[code->rules.residual][p > 0],
    };
    const float *bands =
        p > 0 && encoder->looks_drawn ? encoder->tuning.drawn_chroma_bands : tuning->bands;
    memcpy(plane->bands, plane->shift ? encoder->tuning.halved_chroma_bands : bands,
           sizeof plane->bands);
    memcpy(plane->place_bits, ring_bits, sizeof ring_bits);
    const fr_pool far = fr_far_pool(&plane->geometry, (fr_block){0, 0, 2, 2}, false);
    plane->place_bits[FR_AS_FAR] =
        (float)fr_portable_log2(fmax((double)far.columns.count * far.rows.count, 1)) +
        transposition_bits;
    plane->place_bits[FR_AS_COPY] = copy_bits;
}

static void send_plan(fr_block_encoder *encoder)
{
    fr_plan *shared = fr_share(encoder->space, FR_PLAN, sizeof *shared);
    if (shared)
        *shared = encoder->plan;
    fr_send(encoder->space, FR_PLAN, sizeof *shared);
}

static void send_opacity(fr_block_encoder *encoder, const fr_encode_request *request)
{
    const int columns = encoder->code.width >> FR_CELL_LOG,
              rows = encoder->code.height >> FR_CELL_LOG;
    uint8_t *opacity = fr_share(encoder->space, FR_OPACITY, (size_t)columns * (size_t)rows);
    if (opacity)
        fr_measure_opacity(request->opacity, request->settings->target == FRACTILE_TARGET_PSNR,
                           columns, rows, opacity);
    fr_send(encoder->space, FR_OPACITY, (size_t)columns * (size_t)rows);
}

static size_t luma_roots(const fr_code *code)
{
    return fr_root_count(fr_box_at(0, 0, code->width, code->height));
}

static bool may_have_copies(const fr_block_encoder *encoder)
{
    return encoder->looks_drawn && encoder->effort.near_passes > 0 &&
           luma_roots(&encoder->code) < UINT32_MAX / FR_SLOTS;
}

static void find_repeats(fr_block_encoder *encoder, int roots)
{
    static const fr_stage stages[] = {FR_STAGE_HASH, FR_STAGE_CLAIM, FR_STAGE_SIGHT, FR_STAGE_LINK};
    fr_workspace *space = encoder->space;
    const fr_code *code = &encoder->code;
    fr_reserve(space, FR_HASHES,
               fr_array_size((uint64_t)code->width * code->height, sizeof(uint32_t)));
    fr_reserve(space, FR_SIGHTINGS, fr_array_size(encoder->plan.anchor_slots, sizeof(fr_sighting)));
    fr_reserve(space, FR_HINTS, luma_roots(code) * FR_ROOT_HINTS * sizeof(fr_hint));
    for (size_t i = 0; i < FR_COUNT_OF(stages); i++)
        fr_run(space, stages[i], &(fr_launch){0}, roots);
    fr_discard(space, FR_HASHES);
    fr_discard(space, FR_SIGHTINGS);
}

/* The steps are set by each plane's typical weights: their geometric mean, in which a cell counts
 * by what it is expected to cost. */
static void read_weights(fr_block_encoder *encoder, int roots)
{
    const fr_root *places = encoder->space->host[FR_ROOTS].memory;
    const fr_root_report *reports = encoder->space->host[FR_REPORTS].memory;
    double busy[FR_MAX_PLANES] = {1, 1, 1}, fine[FR_MAX_PLANES] = {0}, coarse[FR_MAX_PLANES] = {0};
    uint64_t repeats = 0;
    for (int root = 0; root < roots; root++) {
        const fr_root_report *report = &reports[1 + root];
        busy[places[root].plane] += report->busy;
        fine[places[root].plane] += (int32_t)report->fine_logs;
        coarse[places[root].plane] += (int32_t)report->coarse_logs;
        repeats += report->repeats;
    }
    for (int p = 0; p < FR_MAX_PLANES; p++)
        encoder->typical_weights[p] =
            (fr_block_weights){(float)fr_portable_exp2(fine[p] / busy[p]),
                               (float)fr_portable_exp2(coarse[p] / busy[p])};
    encoder->code.rules.copies = repeats > cell_count(&encoder->space->layout) / CELLS_A_REPEAT;
}

fractile_status fr_plan_picture(fr_block_encoder *encoder, const fr_encode_request *request)
{
    fr_workspace *space = encoder->space;
    const int roots = (int)fr_count_roots(&encoder->code);
    encoder->looks_drawn = fr_looks_drawn(&request->picture->planes[0]);
    encoder->plan = (fr_plan){
        .max_level = FR_SCALE_LEVELS,
        .uses_luma = !request->settings->no_maps,
        .has_opacity = request->opacity != NULL,
        .anchor_slots = (uint32_t)(luma_roots(&encoder->code) * FR_ROOT_SIGHTINGS),
    };
    for (int64_t p = 0, cells = 0; p < encoder->code.plane_count; p++) {
        plan_plane(encoder, (int)p, cells);
        cells += (int64_t)space->layout.planes[p].width * space->layout.planes[p].height >>
                 2 * FR_CELL_LOG;
    }
    send_plan(encoder);
    if (request->opacity)
        send_opacity(encoder, request);
    const size_t reports_size = (size_t)(roots + 1) * sizeof(fr_root_report);
    fr_share(space, FR_REPORTS, reports_size);
    fr_reserve(space, FR_CELLS, fr_array_size(cell_count(&space->layout), sizeof(fr_weighed_cell)));
    reserve_scratch(encoder);
    fr_run(space, FR_STAGE_MEASURE_CELLS, &(fr_launch){0}, roots);
    if (may_have_copies(encoder))
        find_repeats(encoder, roots);
    fr_run(space, FR_STAGE_WEIGH, &(fr_launch){0}, roots);
    reserve_arrays(encoder);
    fr_fetch(space, FR_REPORTS, reports_size);
    FR_TRY(fr_wait(space));
    read_weights(encoder, roots);
    return FRACTILE_OK;
}

/* ---- Steps ---- */

/* A band's step is for errors that are even over its squares. */
static fr_steps steps_for(const fr_plane_plan *plane, fr_block_weights typical, double step)
{
    fr_steps steps;
    for (int band = 0; band < FR_BANDS; band++) {
        const fr_block_weights even = fr_even_weights(plane, band, band);
        const double weight = typical.fine * even.fine + typical.coarse * even.coarse;
        const double wanted = step * FR_LEVEL / sqrt(weight);
        if (band == 0) {
            steps.bands[0] = (int32_t)fmin(fmax(round(wanted), 1), FR_MAX_STEP_CODE);
            continue;
        }
        const int before = steps.bands[band - 1];
        const double ratio = fmin(round(FR_BAND_RATIO_ONE * wanted / before), FR_BAND_RATIO_ONE);
        steps.bands[band] = fr_next_band_step(before, fr_max((int)ratio, 1));
    }
    return steps;
}

/* A mean over 2^k samples keeps this share of a wave's energy, down to its first zero. */
static fr_block_weights weights_at_frequency(const fr_plane_plan *plane, int frequency)
{
    double response = 1, weights[2] = {0, 0};
    for (int band = 0; band < FR_BANDS; band++, frequency *= 2) {
        weights[band >= FR_FINE_BANDS] += response * plane->bands[band];
        const double kept =
            frequency < FR_ROOT_SIDE ? fr_portable_cos(frequency, 2 * FR_ROOT_SIDE) : 0;
        response *= kept * kept;
    }
    return (fr_block_weights){(float)weights[0], (float)weights[1]};
}

static void fill_fixed_spectra(fr_spectra *spectra)
{
    for (int side = 2; side <= FR_ROOT_SIDE; side *= 2)
        for (int x = 0; x < side; x++)
            for (int u = 0; u < fr_min(side, FR_MAX_FREQUENCIES); u++)
                spectra->bases[side + x][u / 4][u % 4] =
                    (float)(fr_dct_basis(u, x, side) / sqrt(side));
    for (int step = 0; step <= FR_LOGIT_STEPS; step++)
        spectra->bits_of_one[step] = (float)fr_logistic_cost[step] / FR_BIT;
    fr_reset_weights(fr_priors, spectra->weights);
}

static void send_spectra(fr_block_encoder *encoder)
{
    const bool is_first = !encoder->space->host[FR_SPECTRA].memory;
    fr_spectra *spectra = fr_share(encoder->space, FR_SPECTRA, sizeof *spectra);
    if (!spectra)
        return;
    if (is_first)
        fill_fixed_spectra(spectra);
    for (int p = 0; p < encoder->code.plane_count; p++) {
        for (int frequency = 0; frequency < FR_FREQUENCIES; frequency++) {
            const float step =
                (float)fr_frequency_step(&encoder->code.planes[p].steps, frequency) / FR_LEVEL;
            spectra->frequencies[p][frequency] = (struct fr_frequency_plan){
                weights_at_frequency(&encoder->plan.planes[p], frequency), step, 1 / step};
        }
    }
    fr_send(encoder->space, FR_SPECTRA, sizeof *spectra);
}

void fr_plan_step(fr_block_encoder *encoder, double step)
{
    const double own_step =
        encoder->tuning.step_factor * fr_portable_power(step, encoder->tuning.step_power);
    encoder->step = step;
    encoder->plan.lambda = (float)(encoder->tuning.lambda_per_squared_step * own_step * own_step);
    for (int p = 0; p < encoder->code.plane_count; p++) {
        fr_plane_plan *plane = &encoder->plan.planes[p];
        fr_plane_code *code = &encoder->code.planes[p];
        code->steps = steps_for(plane, encoder->typical_weights[p], own_step);
        code->seam_strength = encoder->tuning.seam_strength;
        plane->singles_step = (float)code->steps.bands[0] / FR_LEVEL;
        plane->per_singles_step = 1 / plane->singles_step;
        for (int log_area = 0; log_area <= FR_MAX_LOG_AREA; log_area++) {
            const double mean_step = (double)fr_mean_step(&code->steps, log_area) / FR_LEVEL;
            plane->mean_noise[log_area] = (float)(mean_step * mean_step / 12 * (1 << log_area));
        }
    }
    send_plan(encoder);
    if (encoder->code.rules.residual)
        send_spectra(encoder);
}
