#include "commands/encode_file.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "console.h"
#include "image/picture.h"
#include "image/sniff.h"
#include "metadata/revise.h"

static double bits_a_pixel(const fractile_image *image, const fractile_encoded *encoded)
{
    return 8.0 * (double)encoded->size / ((double)image->width * image->height);
}

static double host_share(const fractile_encoded *encoded, double seconds)
{
    return fmax(1 - encoded->search_seconds / seconds, 0);
}

static void summarise(set_task *task, const picture *loaded, const fractile_encoded *encoded,
                      double seconds)
{
    char metadata[64] = "";
    if (10 * metadata_size(&loaded->metadata) >= encoded->size)
        (void)snprintf(metadata, sizeof metadata, " (%zu of metadata)",
                       metadata_size(&loaded->metadata));
    char score[32] = "";
    if (!isnan(encoded->ssimulacra2))
        (void)snprintf(score, sizeof score, ", score %.2f", encoded->ssimulacra2);
    char facts[192];
    (void)snprintf(facts, sizeof facts, "%zu bytes%s, %.3f bpp, PSNR %.2f dB%s", encoded->size,
                   metadata, bits_a_pixel(&loaded->image, encoded), encoded->psnr, score);
    if (!task->report.unwritten)
        summarise_task(task, &loaded->image, facts, fractile_backend_name(task->context));
    print_detail(
        task->input,
        "coding took %.3f s, %.3f s of it for %" PRIu64 " comparisons; the host's share is %.0f%%",
        seconds, encoded->search_seconds, encoded->comparisons, 100 * host_share(encoded, seconds));
}

static void warn_of_size(const set_task *task, const fractile_encoded *encoded)
{
    const task_report *report = &task->report;
    if (report->unwritten)
        print_warning(task->input,
                      "not written: %zu bytes would be %s the input's %" PRIu64 "; keep the input",
                      encoded->size, report->larger ? "larger than" : "as large as",
                      report->input_size);
    else if (report->larger)
        print_warning(task->input,
                      "the output is larger than the input: %zu bytes, from %" PRIu64
                      " (--skip-larger leaves it unwritten)",
                      encoded->size, report->input_size);
    if (encoded->below_target)
        print_warning(task->input,
                      "%zu bytes is more than 2%% under the size target; no closer code was found",
                      encoded->size);
}

static void list_omissions(json *out, const omission_list *omissions)
{
    json_open_array(out, "dropped");
    for (int kind = 0; kind < OMISSION_KINDS; kind++)
        if (omissions->counts[kind] > 0)
            json_string(out, NULL, name_of_omission((omission)kind));
    json_close_array(out);
}

static void describe_in_json(set_task *task, const picture *loaded, const fractile_encoded *encoded,
                             double seconds)
{
    json out = begin_task_json(task, &loaded->image, fractile_backend_name(task->context));
    json_integer(&out, "bytes", encoded->size);
    json_integer(&out, "input_bytes", task->report.input_size);
    json_bool(&out, "larger", task->report.larger);
    list_omissions(&out, &loaded->omissions);
    json_number(&out, "bpp", bits_a_pixel(&loaded->image, encoded));
    json_number(&out, "psnr", encoded->psnr);
    json_number(&out, "ssimulacra2", encoded->ssimulacra2);
    json_string(&out, "tune", encoded->tune == FRACTILE_TUNE_PSNR ? "psnr" : "perceptual");
    json_bool(&out, "below_target", encoded->below_target);
    json_integer(&out, "comparisons", encoded->comparisons);
    json_number(&out, "coding_seconds", seconds);
    json_number(&out, "search_seconds", encoded->search_seconds);
    json_number(&out, "host_share", host_share(encoded, seconds));
    json_end(&out);
}

static bool deliver(set_task *task, const encode_request *request, const picture *loaded,
                    const fractile_encoded *encoded, double seconds, problem *why)
{
    task_report *report = &task->report;
    report->with_omissions = has_omissions(&loaded->omissions);
    report->larger = encoded->size > report->input_size;
    report->unwritten = request->skip_larger && encoded->size >= report->input_size;
    if (!report->unwritten &&
        !write_file(&task->outputs, task->output, encoded->data, encoded->size, why))
        return false;
    summarise(task, loaded, encoded, seconds);
    warn_of_size(task, encoded);
    if (task->line->json)
        describe_in_json(task, loaded, encoded, seconds);
    return true;
}

static void suggest_remedy(const encode_request *request, const metadata_list *metadata,
                           problem *why)
{
    if (strstr(why->text, "the residual") && !request->settings.residual)
        explain_more(why, " (try --residual)");
    size_t size = metadata_size(metadata);
    fractile_target target = request->settings.target;
    if (size > 0 && !request->strip &&
        (target == FRACTILE_TARGET_BYTES || target == FRACTILE_TARGET_BPP))
        explain_more(why, " (metadata takes %zu bytes; see --strip)", size);
}

static bool encode_picture(set_task *task, const encode_request *request, const picture *loaded,
                           problem *why)
{
    fractile_encode_settings settings = request->settings;
    settings.metadata = loaded->metadata.items;
    settings.metadata_count = loaded->metadata.count;
    fractile_encoded *encoded = NULL;
    double started = seconds_now();
    fractile_status status = fractile_encode(task->context, &loaded->image, &settings, &encoded);
    double seconds = seconds_now() - started;
    bool done = succeeded(status, task->context, why) &&
                deliver(task, request, loaded, encoded, seconds, why);
    if (status == FRACTILE_ERROR_TARGET)
        suggest_remedy(request, &loaded->metadata, why);
    fractile_encoded_free(encoded);
    return done;
}

bool encode_file(set_task *task, const void *shared, problem *why)
{
    const encode_request *request = shared;
    if (sniff(&task->in).kind == KIND_FIC)
        return FAIL(why, "already a .fic file; `fractile decode` makes a picture of it");
    const picture_source source = {.in = &task->in,
                                   .name = task->input,
                                   .context = task->context,
                                   .max_pixels = task->line->settings.max_pixels,
                                   .admit = admit_task,
                                   .user = task};
    picture loaded;
    if (!read_picture(&source, &loaded, why))
        return false;
    task->report.input_size = input_size(&task->in);
    input_close(&task->in); /* a pipe may have been read into memory */
    bool done = (!request->strip || strip_metadata(&loaded.metadata, why)) &&
                pack_metadata(&loaded.metadata, why) && fit_task_threads(task, why) &&
                encode_picture(task, request, &loaded, why);
    free_picture(&loaded);
    return done;
}
