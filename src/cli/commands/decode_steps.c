#include "commands/decode_steps.h"

#include <math.h>
#include <stdlib.h>

#include "console.h"
#include "metadata/exif.h"
#include "metadata/revise.h"
#include "text.h"

enum { MAX_LISTED = 1000, MAX_WAITING_FRAMES = 128 };

/* Frames that are written, and will go to the disk together. */
typedef struct frame_batch {
    output outputs[MAX_WAITING_FRAMES];
    size_t count;
    double started;
} frame_batch;

bool measure_psnr(const decode_run *run, double *psnr, problem *why)
{
    fractile_context *context = run->task->context;
    *psnr = NAN;
    if (run->reference &&
        !succeeded(fractile_psnr(context, &run->image, run->reference, psnr), context, why)) {
        explain_more(why, " (compared with --reference)");
        return false;
    }
    return true;
}

static bool warn_of_pnm_loss(const metadata_list *metadata, const char *path, problem *why)
{
    int orientation = ORIENTATION_UNKNOWN;
    if (!find_orientation(metadata, &orientation, why))
        return false;
    if (orientation > ORIENTATION_UPRIGHT)
        print_warning(NULL, "%s cannot hold the picture's orientation; .png can", path);
    if (find_item(metadata, "iCCP") || find_item(metadata, "cICP"))
        print_warning(NULL, "%s cannot hold the colour profile; .png can", path);
    return true;
}

bool check_pnm_loss(const decode_run *run, const char *path, problem *why)
{
    metadata_list metadata = {.context = run->task->context};
    bool done =
        unpack_metadata(run->info, &metadata, why) && warn_of_pnm_loss(&metadata, path, why);
    free_metadata(&metadata);
    return done;
}

bool save_decoded(const decode_run *run, const output_policy *policy, const char *path,
                  problem *why)
{
    bool is_first = !run->frames || run->record_count == 0;
    if (run->format != FORMAT_PNG)
        return (!is_first || check_pnm_loss(run, path, why)) &&
               save_picture(policy, path, run->format, &run->image, NULL, why);
    metadata_list metadata = {.context = run->task->context};
    bool done = unpack_metadata(run->info, &metadata, why);
    rescale_metadata(&metadata, run->info, &run->image);
    done = done && save_picture(policy, path, run->format, &run->image, &metadata, why);
    free_metadata(&metadata);
    return done;
}

static bool settle_frames(frame_batch *batch, problem *why)
{
    settle_outputs(batch->outputs, batch->count);
    bool done = true;
    for (size_t i = 0; i < batch->count; i++) {
        done = done && output_succeeded(&batch->outputs[i], why);
        output_discard(&batch->outputs[i]);
    }
    batch->count = 0;
    batch->started = seconds_now();
    return done;
}

static bool add_frame(const decode_run *run, const char *path, problem *why)
{
    frame_batch *batch = run->waiting_frames;
    output_policy policy = run->task->outputs;
    policy.deferred = &batch->outputs[batch->count];
    if (!save_decoded(run, &policy, path, why))
        return false;
    batch->count++;
    bool may_wait =
        batch->count < MAX_WAITING_FRAMES && seconds_now() - batch->started < LONGEST_WAIT_SECONDS;
    return may_wait || settle_frames(batch, why);
}

/* The numbers are padded so that the names sort in order. */
static bool save_frame(const decode_run *run, problem *why)
{
    int digits = snprintf(NULL, 0, "%04d", run->iterations);
    char *path = format_text("%s/%0*d%s", run->frames, digits, run->record_count,
                             extension_of_format(run->format));
    if (!path)
        return OUT_OF_MEMORY(why);
    bool done = skips_output(&run->task->outputs, path) || add_frame(run, path, why);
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

static bool take_steps(decode_run *run, fractile_decoder *decoder, problem *why)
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

bool watch_decode(decode_run *run, fractile_decoder *decoder, problem *why)
{
    frame_batch batch = {.started = seconds_now()};
    run->waiting_frames = &batch;
    bool done = take_steps(run, decoder, why);
    run->waiting_frames = NULL;
    problem later;
    return settle_frames(&batch, done ? why : &later) && done;
}
