#include "api/bounds.h"

#include <inttypes.h>

#include "api/models.h"
#include "core/arithmetic.h"

/* Besides what grows with the pixels: tables, and each thread's scratch rows. */
enum { FIXED_BYTES = 1 << 20, THREAD_BYTES = 1 << 17, THREAD_BYTES_A_COLUMN = 16 };

/* Of the larger of the code's grid and the one that it runs on. */
static uint64_t working_side(int side, int zoom)
{
    return (uint64_t)fr_zoomed(side, fr_max(zoom, 0));
}

static uint64_t most_memory(const fractile_context *context, const fr_container *container,
                            int zoom)
{
    const fr_model *model = fr_find_model(container->model);
    const uint64_t margin = (uint64_t)model->decoding_margin << fr_max(zoom, 0);
    const uint64_t width = working_side(container->width, zoom) + margin;
    const uint64_t height = working_side(container->height, zoom) + margin;
    const uint64_t threads = (uint64_t)fr_thread_count(context->threads);
    return (uint64_t)model->decoding_bytes * width * height + FIXED_BYTES +
           threads * (THREAD_BYTES + THREAD_BYTES_A_COLUMN * width);
}

fractile_status fr_check_bounds(fractile_context *context, const fr_container *container, int zoom,
                                const fractile_decode_settings *settings, int iterations,
                                fr_work_budget *budget)
{
    const uint64_t memory = most_memory(context, container, zoom);
    if (settings->max_memory > 0 && memory > settings->max_memory)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "decoding may take %" PRIu64 " bytes, over the limit of %" PRIu64, memory,
                       settings->max_memory);
    *budget = (fr_work_budget){.limit = settings->max_work,
                               .pixels = working_side(container->width, zoom) *
                                         working_side(container->height, zoom)};
    if (budget->limit > 0 && iterations == FRACTILE_STORED_ITERATIONS) {
        fr_model_report report;
        FR_TRY(fr_report_headers(context, container, &report));
        iterations = report.iterations + fr_max(zoom, 0);
    }
    FR_TRY(fr_spend_work(context, budget, 1));
    fr_work_budget afterwards = *budget;
    return fr_spend_work(context, &afterwards, fr_max(iterations, 0));
}

fractile_status fr_spend_work(fractile_context *context, fr_work_budget *budget, int iterations)
{
    const uint64_t total = budget->iterations + (uint64_t)iterations;
    if (budget->limit > 0 && total > budget->limit / budget->pixels)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "the work of %" PRIu64 " pixels times %" PRIu64
                       " is over the limit of %" PRIu64,
                       budget->pixels, total, budget->limit);
    budget->iterations = total;
    return FRACTILE_OK;
}
