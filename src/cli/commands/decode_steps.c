#include "commands/decode_steps.h"

#include <math.h>
#include <stdlib.h>

#include "console.h"
#include "text.h"

enum { MAX_LISTED = 1000 };

bool measure_psnr(const decode_run *run, double *psnr, problem *why)
{
    fractile_context *context = run->task->context;
    fractile_difference difference = {.psnr = NAN};
    if (run->reference &&
        !succeeded(fractile_compare(context, &run->image, run->reference, &difference), context,
                   why)) {
        explain_more(why, " (compared with --reference)");
        return false;
    }
    *psnr = difference.psnr;
    return true;
}

bool save_decoded(const decode_run *run, const char *path, problem *why)
{
    metadata_list metadata = {0};
    bool done = unpack_metadata(run->info, &metadata, why);
    rescale_metadata(&metadata, run->info, &run->image);
    done = done &&
           save_picture(&run->task->line->outputs, path, run->format, &run->image, &metadata, why);
    free_metadata(&metadata);
    return done;
}

/* The numbers are padded so that the names sort in order. */
static bool save_frame(const decode_run *run, problem *why)
{
    int digits = snprintf(NULL, 0, "%04d", run->iterations);
    char *path = format_text("%s/%0*d%s", run->frames, digits, run->record_count,
                             extension_of_format(run->format));
    if (!path)
        return OUT_OF_MEMORY(why);
    bool done = skips_output(&run->task->line->outputs, path) || save_decoded(run, path, why);
    free(path);
    return done;
}

static bool fetch_iterate(decode_run *run, fractile_decoder *decoder, problem *why)
{
    fractile_image_free(&run->image);
    return succeeded(fractile_decoder_image(decoder, &run->image), run->task->context, why);
}

static bool look_at_iterate(decode_run *run, fractile_decoder *decoder, double *psnr, problem *why)
{
    *psnr = NAN;
    if (!run->frames && !run->reference)
        return true;
    return fetch_iterate(run, decoder, why) && measure_psnr(run, psnr, why) &&
           (!run->frames || save_frame(run, why));
}

static bool take_step(decode_run *run, fractile_decoder *decoder, problem *why)
{
    set_task *task = run->task;
    step_record *record = &run->records[run->record_count++];
    int iteration = run->record_count;
    set_task_phase(task, (iteration - 1.0) / run->iterations, 1.0 * iteration / run->iterations);
    if (!succeeded(fractile_decoder_step(decoder, 1, &record->change), task->context, why) ||
        !look_at_iterate(run, decoder, &record->psnr, why))
        return false;
    if (run->reference)
        print_detail(task->input, "iteration %d: change %.4f, PSNR %.2f dB", iteration,
                     record->change, record->psnr);
    else
        print_detail(task->input, "iteration %d: change %.4f", iteration, record->change);
    return true;
}

bool watch_decode(decode_run *run, fractile_decoder *decoder, problem *why)
{
    if (run->iterations == FRACTILE_STORED_ITERATIONS)
        run->iterations = fractile_decoder_iterations(decoder);
    /* Taken in one call, the rest can be cut short once the iterates repeat. */
    int listed = run->frames || run->iterations < MAX_LISTED ? run->iterations : MAX_LISTED;
    run->records = calloc((size_t)listed + 1, sizeof *run->records);
    if (!run->records)
        return OUT_OF_MEMORY(why);
    double start_psnr = NAN;
    if (!look_at_iterate(run, decoder, &start_psnr, why))
        return false;
    while (run->record_count < listed)
        if (!take_step(run, decoder, why))
            return false;
    int left = run->iterations - listed;
    return succeeded(fractile_decoder_step(decoder, left, NULL), run->task->context, why) &&
           fetch_iterate(run, decoder, why);
}
