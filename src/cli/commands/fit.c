#include "commands/fit.h"

#include <string.h>

#include "commands/commands.h"
#include "commands/watch.h"
#include "console.h"
#include "image/sniff.h"
#include "text.h"

enum { MOST_ATTEMPTS = 100000 };

typedef struct fit_options {
    fit_job job;
    int maps, foreground;
    bool has_signal_option, has_shape_option, has_domains;
} fit_options;

static int check_options(const command_line *line, const fit_options *options)
{
    const fit_job *job = &options->job;
    if (options->maps == 0)
        return usage_error(line, "say how many maps to find, with --maps N");
    if (options->has_domains && !job->signal.local)
        return usage_error(line, "--domains needs --local");
    if (job->signal.domains >= options->maps)
        return usage_error(line, "--domains must be less than --maps");
    if (job->plot && !suits_extension(job->plot, ".svg"))
        return usage_error(line, "the plot is SVG, so its name should end in .svg");
    if (job->plot && job->output && strcmp(job->plot, job->output) == 0)
        return usage_error(line, "-o and --plot need different files");
    return EXIT_DONE;
}

static bool read_options(command_line *line, fit_options *options)
{
    fit_job *job = &options->job;
    fractile_signal_fit_defaults(&job->signal);
    fractile_shape_fit_defaults(&job->shape);
    const option table[] = {
        {"--maps", "N", "how many maps to find", .integer = &options->maps, .min = 2,
         .max = FRACTILE_IFSM_MAX_MAPS},
        {"--output", "FILE", "the .ifsm or .ifs file to write (default: printed)", 'o',
         .text = &job->output},
        {"--local", NULL, "signal: map from larger pieces, not from the whole",
         .flag = &job->signal.local, .given = &options->has_signal_option},
        {"--domains", "N", "signal: how many such (default: half the maps)",
         .integer = &job->signal.domains, .min = 1, .max = FRACTILE_IFSM_MAX_MAPS - 1,
         .given = &options->has_domains},
        {"--plot", "OUT.svg", "signal: draw it, its collage and the attractor", .text = &job->plot,
         .given = &options->has_signal_option},
        {"--foreground", "auto|dark|light|opaque", "shape: which pixels it is (default auto)",
         .choice = &options->foreground, .given = &options->has_shape_option},
        {"--attempts", "N", "shape: the most searches to make (default 32)",
         .integer = &job->shape.attempts, .min = 1, .max = MOST_ATTEMPTS,
         .given = &options->has_shape_option},
        {"--seed", "N", "shape: default 0", .whole = &job->shape.seed},
        {0},
    };
    if (!parse_command_line(line, table))
        return false;
    job->signal.maps = job->shape.maps = options->maps;
    job->shape.foreground = (fractile_foreground)options->foreground;
    line->status = check_options(line, options);
    if (!job->output && !line->json && !(job->plot && is_standard_output(job->plot)))
        job->output = "-";
    return line->status == EXIT_DONE;
}

static int check_kind(const command_line *line, const fit_options *options, bool is_shape)
{
    const char *extension = is_shape ? ".ifs" : ".ifsm", *path = options->job.output;
    if (is_shape && options->has_signal_option)
        return usage_error(line, "--local and --plot are for signals, and this is a picture");
    if (!is_shape && options->has_shape_option)
        return usage_error(line, "--foreground and --attempts are for pictures, and this is none");
    if (is_shape && options->maps > FRACTILE_SHAPE_MAX_MAPS)
        return usage_error(line, "a shape takes at most %d maps", FRACTILE_SHAPE_MAX_MAPS);
    if (path && !suits_extension(path, extension))
        return usage_error(line, "the maps of a %s go in a file that ends in %s",
                           is_shape ? "shape" : "signal", extension);
    return EXIT_DONE;
}

static bool claim_outputs(command_line *line, fit_job *job)
{
    if (job->output && job->plot && skips_output(&line->outputs, job->plot))
        job->plot = NULL;
    return (!job->output || claim_output(line, job->output)) &&
           (!job->plot || claim_output(line, job->plot));
}

json begin_fit_report(const command_line *line, const fit_job *job, const char *kind)
{
    json out = json_begin();
    json_string(&out, "input", line->inputs[0]);
    json_string(&out, "status", "ok");
    json_string(&out, "output", job->output);
    json_string(&out, "kind", kind);
    json_number(&out, "seconds", seconds_now() - job->start);
    return out;
}

static int run_fit(command_line *line)
{
    fit_options options = {.job.start = seconds_now()};
    if (!read_options(line, &options))
        return line->status;
    fit_job *job = &options.job;
    problem why;
    if (!input_open(&job->in, line->inputs[0], &why))
        return report_failure(line, line->inputs[0], &why);
    const bool is_shape =
        sniff(&job->in).kind != KIND_UNKNOWN || kind_by_name(line->inputs[0]) != KIND_UNKNOWN;
    line->status = check_kind(line, &options, is_shape);
    if (line->status == EXIT_DONE && claim_outputs(line, job))
        line->status = run_watched(line, is_shape ? fit_shape : fit_signal, job);
    input_close(&job->in);
    return line->status;
}

const command fit_command = {
    .name = "fit",
    .operands = "SIGNAL.csv|SHAPE.png --maps N",
    .summary = "Find maps whose attractor is near a signal or a shape",
    .min_inputs = 1,
    .max_inputs = 1,
    .takes = TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE,
    .run = run_fit,
};
