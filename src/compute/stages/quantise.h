/* Choosing a residual's coefficients: greedily along the scan, at the prices of the entropy model's
 * priors, and then cut back to the diagonal where stopping was cheapest. */
#ifndef FR_STAGES_QUANTISE_H
#define FR_STAGES_QUANTISE_H

#include "compute/stages/transform.h"

#define FR_LEAST_LAST_SIZE 0.65F /* in steps: a smaller coefficient never ends a residual */
#define FR_NONZERO_BITS 1.4F     /* its sign, and the dearer zeros after it */

enum { FR_TYPICAL_ROUGHNESS = 8, FR_TYPICAL_DENSITY = 40 };

typedef struct fr_quantiser {
    const fr_site *site;
    FR_GLOBAL fr_spectra *spectra;
    FR_GLOBAL fr_weights *weights;
    fr_block block;
    fr_block_weights block_weights;
    FR_GLOBAL float *coefficients; /* each is replaced by its choice, in steps */
} fr_quantiser;

typedef struct fr_quantised {
    float error, bits;
    int last_diagonal; /* 0 if the leaf is best without a residual */
} fr_quantised;

FR_INLINE float fr_decision_bits(const fr_quantiser *job, fr_weight_trio trio, bool bit)
{
    const int step = fr_logit_step(*trio.weights[0] + *trio.weights[1] + *trio.weights[2]);
    return job->spectra->bits_of_one[bit ? step : FR_LOGIT_STEPS - step];
}

FR_INLINE struct fr_frequency_plan fr_frequency_plan_at(const fr_quantiser *job, int u, int v)
{
    return job->spectra->frequencies[job->site->root.plane][fr_frequency(u, v, job->block.log_width,
                                                                         job->block.log_height)];
}

FR_INLINE float fr_frequency_weight(const fr_quantiser *job, struct fr_frequency_plan frequency)
{
    return job->block_weights.fine * frequency.weights.fine +
           job->block_weights.coarse * frequency.weights.coarse;
}

/* What leaving out all coefficients costs, and which of them could be worth keeping. */
typedef struct fr_spectrum_survey {
    float error;
    int large, last_diagonal;
} fr_spectrum_survey;

FR_INLINE fr_spectrum_survey fr_survey_spectrum(const fr_quantiser *job, float energy)
{
    fr_spectrum_survey found = {0, 0, 0};
    energy -= job->coefficients[0] * job->coefficients[0];
    for (int v = 0; v < fr_frequencies(job->block.log_height); v++) {
        for (int u = v == 0; u < fr_frequencies(job->block.log_width); u++) {
            const float value = job->coefficients[v * FR_SHEET_STRIDE + u];
            const struct fr_frequency_plan frequency = fr_frequency_plan_at(job, u, v);
            const int is_large = fr_magnitude(value) * frequency.per_step > FR_LEAST_LAST_SIZE;
            energy -= value * value;
            found.error += fr_frequency_weight(job, frequency) * (value * value);
            found.large += is_large;
            found.last_diagonal = fr_max(found.last_diagonal, is_large * (u + v));
        }
    }
    /* What is left lies beyond the frequencies that a residual has. */
    found.error += fr_most(energy, 0) * job->block_weights.fine * job->site->plane->bands[0];
    return found;
}

/* Settles one coefficient, and adds its bits and what it takes off the error to `sum`. */
FR_INLINE void fr_quantise_one(const fr_quantiser *job, fr_scan *scan, int u, fr_quantised *sum)
{
    const int v = scan->diagonal - u;
    FR_GLOBAL float *value = &job->coefficients[v * FR_SHEET_STRIDE + u];
    const fr_coefficient_context context = fr_coefficient_context_at(scan, u, v);
    const struct fr_frequency_plan frequency = fr_frequency_plan_at(job, u, v);
    const float magnitude = fr_magnitude(*value), weight = fr_frequency_weight(job, frequency);
    const int nearest = (int)fr_least(magnitude * frequency.per_step + 0.5F, FR_MAX_COEFFICIENT);
    float passed = 0, best = FR_NEVER, best_bits = 0, best_change = 0;
    int chosen = 0;
    for (int size = 0; size <= nearest; size++) {
        const fr_weight_trio larger = fr_larger_weights(job->weights, scan, context, size);
        float bits = passed + fr_decision_bits(job, larger, false);
        if (size == FR_UNARY_SIZES) {
            size = nearest;
            bits = passed + 1 + 2 * fr_rough_log2((float)(nearest - FR_UNARY_SIZES + 1));
        }
        const float rebuilt = (float)size * frequency.step;
        const float change = weight * rebuilt * (rebuilt - 2 * magnitude);
        if (change + job->site->lambda * bits < best) {
            best = change + job->site->lambda * bits;
            best_bits = bits;
            best_change = change;
            chosen = size;
        }
        passed += fr_decision_bits(job, larger, true) + (size == 0 ? FR_NONZERO_BITS : 0);
    }
    if (chosen)
        fr_scan_note(scan, u, v, chosen);
    *value = (float)(*value < 0 ? -chosen : chosen);
    sum->bits += best_bits;
    sum->error += best_change;
}

FR_INLINE fr_quantised fr_quantise(const fr_site *site, const fr_leaf *leaf,
                                   fr_block_weights weights, fr_sheet sheet)
{
    FR_GLOBAL fr_spectra *spectra = site->work->arrays.spectra;
    const fr_quantiser job = {.site = site,
                              .spectra = spectra,
                              .weights = &spectra->weights[site->plane->is_chroma].named,
                              .block = fr_leaf_block(leaf),
                              .block_weights = weights,
                              .coefficients = sheet.samples};
    const fr_spectrum_survey all = fr_survey_spectrum(&job, fr_transform(site, leaf, sheet));
    /* The leaves before are not known, but are likely to resemble this one. */
    fr_scan scan =
        fr_scan_start(leaf, FR_TYPICAL_ROUGHNESS,
                      (fr_residual_density(fr_log_area(leaf), all.large) + FR_TYPICAL_DENSITY) / 2,
                      sheet.sizes, FR_SHEET_STRIDE);
    const fr_weight_trio has = fr_has_residual_weights(job.weights, &scan);
    fr_quantised best = {all.error, fr_decision_bits(&job, has, false), 0};
    fr_quantised sum = {all.error, fr_decision_bits(&job, has, true), 0};
    if (all.large)
        fr_scan_clear(&scan);
    while (scan.diagonal < all.last_diagonal && fr_next_diagonal(&scan)) {
        for (int u = scan.first; u <= scan.last; u++)
            fr_quantise_one(&job, &scan, u, &sum);
        if (!scan.found)
            continue;
        const fr_weight_trio more = fr_more_weights(job.weights, &scan);
        const float bits =
            sum.bits + (fr_is_last_diagonal(&scan) ? 0 : fr_decision_bits(&job, more, false));
        if (sum.error + site->lambda * bits < best.error + site->lambda * best.bits)
            best = (fr_quantised){sum.error, bits, scan.diagonal};
        sum.bits += fr_decision_bits(&job, more, true);
    }
    return best;
}

/* ---- The stages ---- */

FR_INLINE float fr_priced_cost(const fr_site *site, fr_block shape, fr_priced priced)
{
    return priced.error +
           site->lambda * (priced.bits + fr_map_bits(site->plane, shape, priced.map));
}

FR_INLINE void fr_price_request(const fr_site *site, FR_GLOBAL const fr_request *request)
{
    enum { WITHOUT, WITH_LUMA, WITH_DOMAIN };
    const int inquiry = site->work->launch.inquiry;
    const fr_block block = fr_request_block(site, request);
    FR_GLOBAL fr_candidate *candidate = fr_candidate_at(site, fr_slot(block));
    FR_GLOBAL fr_priced *best = fr_priced_at(site, fr_slot(block));
    for (int way = inquiry & FR_ASK_RESIDUAL ? WITHOUT : WITH_DOMAIN;
         way <= (inquiry & FR_ASK_MAPPED_RESIDUAL ? WITH_DOMAIN : WITH_LUMA); way++) {
        fr_map map = way == WITH_DOMAIN ? candidate->map : (fr_map){0};
        if (way == WITH_LUMA)
            map = (fr_map){.scale = (int16_t)request->luma_scale, .kind = FR_LEAF_LUMA};
        if (way != WITHOUT && map.scale == 0)
            continue;
        const fr_leaf leaf = fr_mapped_leaf(&site->geometry, block, map);
        const fr_quantised quantised =
            fr_quantise(site, &leaf, request->weights, fr_sheet_for(site, block));
        const fr_priced priced = {map, quantised.error, quantised.bits};
        if (way == WITHOUT ||
            fr_priced_cost(site, block, priced) < fr_priced_cost(site, block, *best))
            *best = priced;
    }
    candidate->answered |= inquiry;
}

/* Blocks of different shapes overlap, so they take turns at the sheets. */
FR_INLINE void fr_stage_price_residuals(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_GLOBAL const fr_requests *requests = fr_requests_of(&site);
    FR_EACH_SHAPE (shape) {
        const int index = fr_shape_index(shape);
        FR_EACH (i, requests->shapes[index].count)
            fr_price_request(&site, &requests->list[requests->shapes[index].first + i]);
        FR_SYNC();
    }
}

FR_INLINE void fr_quantise_leaf(const fr_site *site, FR_GLOBAL fr_weighed_leaf *weighed)
{
    const fr_leaf leaf = weighed->leaf;
    const fr_sheet sheet = fr_sheet_for(site, fr_leaf_block(&leaf));
    const int last = fr_quantise(site, &leaf, weighed->weights, sheet).last_diagonal;
    weighed->leaf.has_residual = last > 0;
    FR_GLOBAL const fr_plane_layout *layout = &site->plane->layout;
    for (int v = 0; last > 0 && v < fr_frequencies(leaf.log_height); v++)
        for (int u = 0; u < fr_frequencies(leaf.log_width); u++)
            site->work->arrays.coefficients[fr_sample_index(layout, leaf.x + u, leaf.y + v)] =
                (int16_t)(u + v > 0 && u + v <= last ? sheet.samples[v * FR_SHEET_STRIDE + u] : 0);
}

/* Gives the root's leaves their residuals. */
FR_INLINE void fr_stage_quantise(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_GLOBAL const fr_root_report *report = fr_report_of(&site);
    FR_GLOBAL fr_weighed_leaf *leaves = work->arrays.leaves + report->first_leaf;
    FR_EACH (i, (int)report->leaf_count)
        if (leaves[i].leaf.log_width + leaves[i].leaf.log_height > 2)
            fr_quantise_leaf(&site, &leaves[i]);
}

#endif
