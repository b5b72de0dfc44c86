#include "set/set.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "set/workers.h"
#include "text.h"

bool has_one_input(const command_line *line)
{
    return line->input_count == 1 && !is_folder(line->inputs[0]);
}

bool names_one_output(const command_line *line, const char *destination)
{
    return destination && has_one_input(line) && *base_name(destination) && !is_folder(destination);
}

/* A pipe's result goes on down the pipe. */
static const char *destination_of(const command_line *line, const conversion *job)
{
    bool piped = !job->destination && !job->without_output && is_standard_stream(line->inputs[0]);
    return piped ? "-" : job->destination;
}

static bool looks_like_file(const char *path, const conversion *job)
{
    struct stat file;
    if (!is_standard_stream(path) && stat(path, &file) == 0)
        return !S_ISDIR(file.st_mode);
    return is_standard_stream(path) || has_extension(path, job->extension);
}

static int check_destination(const command_line *line, const conversion *job)
{
    for (int i = 0; line->input_count > 1 && i < line->input_count; i++)
        if (is_standard_stream(line->inputs[i]))
            return usage_error(line, "standard input ('-') must be the only input");
    const char *destination = destination_of(line, job);
    if (destination && !has_one_input(line) && looks_like_file(destination, job))
        return usage_error(line, "for several files, -o takes a folder, not '%s'", destination);
    return destination ? check_json_output(line, destination) : EXIT_DONE;
}

static bool make_plan(command_line *line, const conversion *job, set_plan *plan)
{
    const char *destination = destination_of(line, job);
    if (!find_inputs(line, job->reads_codes, plan))
        return false;
    if (job->without_output)
        return true;
    if (plan->is_set || !names_one_output(line, destination))
        return name_outputs(plan, destination, job->extension);
    plan->jobs[0].output = strdup(destination);
    return plan->jobs[0].output != NULL;
}

/* Keeps this shard's jobs that are still to do. Returns how many it skipped as done. */
static size_t select_jobs(const command_line *line, set_plan *plan)
{
    size_t kept = 0;
    size_t skipped = 0;
    for (size_t i = 0; i < plan->count; i++) {
        set_job *job = &plan->jobs[i];
        if (i % line->shard.count != line->shard.index) {
            free_job(job);
        } else if (job->output && job->error == 0 && skips_output(&line->outputs, job->output)) {
            report_skipped(line, job->input, job->output);
            skipped++;
            free_job(job);
        } else {
            plan->jobs[kept++] = *job;
        }
    }
    plan->count = kept;
    return skipped;
}

static const char *wanted_by(const conversion *job)
{
    return job->reads_codes ? ".fic files" : "pictures";
}

static void print_totals(const conversion *job, const set_plan *plan, const set_totals *totals,
                         size_t existing, double seconds)
{
    problem remarks = {""};
    if (totals->with_omissions > 0)
        explain_more(&remarks, "; %zu with something left out", totals->with_omissions);
    if (totals->larger > 0)
        explain_more(&remarks, "; %zu larger than the input", totals->larger);
    if (totals->unwritten > 0)
        explain_more(&remarks, "; %zu not written (--skip-larger)", totals->unwritten);
    print_note(NULL,
               "%zu %s, %zu failed, %zu already there, %zu skipped (not %s); %" PRIu64
               " bytes in, %" PRIu64 " bytes out, %.2f s%s",
               totals->done, job->verb, totals->failed, existing, plan->passed_over, wanted_by(job),
               totals->input_bytes, totals->output_bytes, seconds, remarks.text);
}

static int run_plan(command_line *line, const conversion *job, set_plan *plan)
{
    double started = seconds_now();
    problem why = {"out of memory"};
    if (!make_plan(line, job, plan))
        return report_failure(line, NULL, &why);
    if (plan->count == 0)
        print_warning(NULL, "found no %s", wanted_by(job));
    size_t existing = select_jobs(line, plan);
    set_totals totals = {0};
    if (!run_jobs(line, job, plan, &totals, &why))
        return report_failure(line, NULL, &why);
    if (plan->is_set)
        print_totals(job, plan, &totals, existing, seconds_now() - started);
    return totals.failed > 0 ? EXIT_FAILED : EXIT_DONE;
}

int run_conversion(command_line *line, const conversion *job)
{
    int status = check_destination(line, job);
    if (status != EXIT_DONE)
        return status;
    set_plan plan = {0};
    status = run_plan(line, job, &plan);
    free_plan(&plan);
    return status;
}

json begin_task_json(set_task *task, const fractile_image *image, const char *device)
{
    json out = json_begin_text(&task->report.object);
    json_string(&out, "input", task->input);
    json_string(&out, "output", task->output);
    json_string(&out, "status", task->report.unwritten ? "skipped" : "ok");
    json_integer(&out, "width", image->width);
    json_integer(&out, "height", image->height);
    json_integer(&out, "channels", image->channels);
    json_integer(&out, "depth", image->depth);
    json_number(&out, "seconds", seconds_now() - task->started);
    json_string(&out, "device", device);
    return out;
}

void summarise_task(set_task *task, const fractile_image *image, const char *facts,
                    const char *device)
{
    task->report.summary =
        format_text("%s%s%s: %" PRIu32 "x%" PRIu32 ", %s, %.3f s, %s", task->input,
                    task->output ? " -> " : "", task->output ? task->output : "", image->width,
                    image->height, facts, seconds_now() - task->started, device);
}
