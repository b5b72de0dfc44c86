#include "encode/quantiser.h"

#include <math.h>

#include "format/residual_syntax.h"

static const float least_last_size = 0.7F; /* in steps */

/* The last diagonal with a coefficient that is large enough to end a residual. */
FR_VECTORISED static int last_diagonal(const fr_scan *scan, fr_spectrum spectrum, float threshold)
{
    int last = 0;
    for (int v = 0; v < scan->rows; v++) {
        for (int u = 0; u < scan->columns; u++) {
            const int diagonal = fabsf(spectrum[v][u]) > threshold ? u + v : 0;
            last = diagonal > last ? diagonal : last;
        }
    }
    return last;
}

FR_INLINE float cost_of_size(const fr_plane_work *work, const fr_scan *scan,
                             const fr_coefficient_context *context, int size)
{
    fr_coder coder = {.mode = FR_ESTIMATE};
    fr_code_coefficient_size(&coder, scan, context, size);
    return fr_rate_cost(work, &coder);
}

/* Settles one coefficient, and returns what it adds to the cost of leaving it out. */
FR_INLINE float quantise_one(const fr_plane_work *work, fr_scan *scan, int u, float value,
                             fr_quantised *quantised)
{
    const int v = scan->diagonal - u;
    const fr_coefficient_context context = fr_coefficient_context_at(scan, u, v);
    const float magnitude = fabsf(value);
    const int nearest = fr_min((int)(magnitude / work->step + 0.5F), FR_MAX_COEFFICIENT);
    float best = nearest <= 2 ? cost_of_size(work, scan, &context, 0) : INFINITY;
    if (nearest == 0)
        return best;

    fr_coder coder = {.mode = FR_ESTIMATE};
    fr_code_coefficient_sign(&coder, scan, u, value < 0);
    /* A nonzero coefficient also makes the zeros after it dearer. */
    const float sign_cost = fr_rate_cost(work, &coder) + work->lambda / 2;
    int chosen = 0;
    for (int size = fr_max(nearest - 1, 1); size <= nearest; size++) {
        const float rebuilt = (float)size * work->step;
        const float cost = rebuilt * (rebuilt - 2 * magnitude) + sign_cost +
                           cost_of_size(work, scan, &context, size);
        if (cost < best) {
            best = cost;
            chosen = size;
        }
    }
    if (chosen) {
        fr_scan_note(scan, u, v, chosen);
        quantised->coefficients[quantised->found].u = (uint8_t)u;
        quantised->coefficients[quantised->found].v = (uint8_t)v;
        quantised->coefficients[quantised->found++].value = (int16_t)(value < 0 ? -chosen : chosen);
    }
    return best;
}

static float cost_of_flag(const fr_plane_work *work, const fr_scan *scan,
                          int (*code)(fr_coder *, const fr_scan *, int), int bit)
{
    fr_coder coder = {.mode = FR_ESTIMATE};
    code(&coder, scan, bit);
    return fr_rate_cost(work, &coder);
}

/* Greedy along the scan, and then cut back to the diagonal where stopping was cheapest. */
void fr_quantise(const fr_plane_work *work, const fr_setting *setting, const fr_history *history,
                 const fr_leaf *leaf, fr_spectrum spectrum, fr_quantised *quantised)
{
    fr_scan scan;
    fr_scan_start(&scan, &work->syntax, setting, history, leaf);
    quantised->cost = cost_of_flag(work, &scan, fr_code_has_residual, 0);
    quantised->found = 0;
    const int end = spectrum ? last_diagonal(&scan, spectrum, least_last_size * work->step) : 0;
    if (end == 0)
        return;
    float cost = cost_of_flag(work, &scan, fr_code_has_residual, 1);
    int kept = 0, first, last;
    while (scan.diagonal < end && fr_next_diagonal(&scan, &first, &last)) {
        for (int u = first; u <= last; u++)
            cost += quantise_one(work, &scan, u, spectrum[scan.diagonal - u][u], quantised);
        if (!scan.found)
            continue;
        const float if_stopped = cost + cost_of_flag(work, &scan, fr_code_more, 0);
        if (if_stopped < quantised->cost) {
            quantised->cost = if_stopped;
            kept = quantised->found;
        }
        cost += cost_of_flag(work, &scan, fr_code_more, 1);
    }
    quantised->found = kept;
}

void fr_store_coefficients(const fr_plane_work *work, const fr_leaf *leaf,
                           const fr_quantised *quantised)
{
    const fr_plane *plane = work->coefficients;
    for (int v = 0; v < fr_frequencies(leaf->log_height); v++)
        memset(fr_row(plane, leaf->y + v) + leaf->x, 0,
               (size_t)fr_frequencies(leaf->log_width) * sizeof *plane->samples);
    for (int i = 0; i < quantised->found; i++)
        fr_row(plane,
               leaf->y + quantised->coefficients[i].v)[leaf->x + quantised->coefficients[i].u] =
            quantised->coefficients[i].value;
}
