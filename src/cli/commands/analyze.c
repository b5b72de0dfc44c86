#include <inttypes.h>
#include <string.h>

#include "commands/analyze_plot.h"
#include "commands/commands.h"
#include "commands/watch.h"
#include "console.h"
#include "image/picture.h"
#include "json.h"
#include "text.h"

enum { CASES = 4, ALL_CASES = CASES };

typedef struct analysis_run {
    fractile_analyze_settings settings;
    const char *plot;
    int first_case, case_count; /* indexes into `case_names` */
    fractile_analysis results[CASES];
} analysis_run;

static const char *const case_names[CASES] = {"1, translation", "2, grey shift", "3, affine",
                                              "4, affine at two scales"};

static int check_plot_path(const command_line *line, const char *path)
{
    if (path && !suits_extension(path, ".svg"))
        return usage_error(line, "--plot writes SVG, so '%s' should end in .svg", path);
    return EXIT_DONE;
}

static bool read_options(command_line *line, analysis_run *run)
{
    fractile_analyze_settings *settings = &run->settings;
    fractile_analyze_defaults(settings);
    int chosen = (int)settings->similarity - 1, isometries = -1;
    const option table[] = {
        {"--case", "1|2|3|4|all", "translation, grey shift, affine, 2 scales (default)",
         .choice = &chosen},
        {"--block", "N", "the side of a range (default 8)", .integer = &settings->block, .min = 2,
         .max = 64},
        {"--isometries", "1|8", "default 8 in case 4, otherwise 1", .choice = &isometries},
        {"--max-pairs", "N", "sample the blocks beyond this (default 128Mi)",
         .amount = &settings->max_pairs, .min = 1},
        {"--plot", "OUT.svg", "draw the distributions", .text = &run->plot},
        {0},
    };
    if (!parse_command_line(line, table))
        return false;
    if (isometries >= 0)
        settings->isometries = isometries == 0 ? 1 : 8;
    run->first_case = chosen == ALL_CASES ? 0 : chosen;
    run->case_count = chosen == ALL_CASES ? CASES : 1;
    line->status = check_plot_path(line, run->plot);
    return line->status == EXIT_DONE;
}

static bool was_sampled(const fractile_analysis *result)
{
    return result->ranges_used < result->ranges || result->domains_used < result->domains;
}

static void add_distribution(json *out, const char *key, const fractile_distribution *values)
{
    int used = FRACTILE_HISTOGRAM_BINS;
    while (used > 0 && values->histogram[used - 1] == 0)
        used--;
    json_open_object(out, key);
    json_number(out, "mean", values->mean);
    json_number(out, "stddev", values->stddev);
    json_number(out, "entropy", values->entropy);
    json_integer(out, "count", values->count);
    json_number(out, "bin_width", 1.0 / FRACTILE_HISTOGRAM_BINS);
    json_open_array(out, "histogram");
    for (int bin = 0; bin < used; bin++)
        json_integer(out, NULL, values->histogram[bin]);
    json_close_array(out);
    json_close_object(out);
}

static void print_json(const command_line *line, const analysis_run *run, int index)
{
    const fractile_analysis *result = &run->results[index];
    json out = json_begin();
    json_string(&out, "input", line->inputs[0]);
    json_integer(&out, "case", (uint64_t)run->first_case + (uint64_t)index + 1);
    json_integer(&out, "block", (uint64_t)run->settings.block);
    json_integer(&out, "isometries", (uint64_t)result->isometries);
    json_bool(&out, "sampled", was_sampled(result));
    json_integer(&out, "ranges", result->ranges);
    json_integer(&out, "ranges_used", result->ranges_used);
    json_integer(&out, "domains", result->domains);
    json_integer(&out, "domains_used", result->domains_used);
    json_number(&out, "noise", result->noise);
    add_distribution(&out, "collage_error", &result->collage_error);
    add_distribution(&out, "block_sigma", &result->block_sigma);
    json_end(&out);
}

static void print_row(const char *prefix, const char *name, const fractile_distribution *values)
{
    printf("%s%-*s %.4f  %.4f  %7.2f  %12" PRIu64 "\n", prefix, 30 - (int)strlen(prefix), name,
           values->mean, values->stddev, values->entropy, values->count);
}

static void print_table(const analysis_run *run)
{
    printf("%-30s %6s  %6s  %7s  %12s\n", "RMS error, from 0 to 1", "mean", "stddev", "entropy",
           "count");
    for (int i = 0; i < run->case_count; i++)
        print_row("case ", case_names[run->first_case + i], &run->results[i].collage_error);
    print_row("", "block sigma", &run->results->block_sigma);
    printf("%-30s %.4f  (%.1f of 255)\n", "estimated noise", run->results->noise,
           255 * run->results->noise);
    for (int i = 0; i < run->case_count; i++) {
        const fractile_analysis *result = &run->results[i];
        if (was_sampled(result))
            printf("case %d was sampled: %" PRIu64 " of %" PRIu64 " ranges, %" PRIu64 " of %" PRIu64
                   " domains\n",
                   run->first_case + i + 1, result->ranges_used, result->ranges,
                   result->domains_used, result->domains);
    }
}

static bool plot_results(command_line *line, const analysis_run *run, problem *why)
{
    plot_curve curves[CASES];
    char labels[CASES][64];
    for (int i = 0; i < run->case_count; i++) {
        (void)snprintf(labels[i], sizeof labels[i], "case %s%s", case_names[run->first_case + i],
                       was_sampled(&run->results[i]) ? " (sampled)" : "");
        curves[i] = (plot_curve){labels[i], &run->results[i].collage_error};
    }
    const plot_curve backdrop = {"block sigma", &run->results->block_sigma};
    return save_plot(&line->outputs, run->plot, base_name(line->inputs[0]), backdrop, curves,
                     run->case_count, why);
}

static bool analyze_cases(const command_line *line, analysis_run *run, problem *why)
{
    fractile_context *context = line->context;
    picture loaded;
    if (!load_picture(context, line->settings.max_pixels, line->inputs[0], &loaded, why))
        return false;
    bool done = true;
    for (int i = 0; i < run->case_count && done; i++) {
        run->settings.similarity = (fractile_similarity)(run->first_case + i + 1);
        done = succeeded(fractile_analyze(context, &loaded.image, &run->settings, &run->results[i]),
                         context, why);
    }
    free_picture(&loaded);
    return done;
}

static bool analyze_file(command_line *line, void *job, problem *why)
{
    analysis_run *run = job;
    if (!analyze_cases(line, run, why) || (run->plot && !plot_results(line, run, why)))
        return false;
    if (line->json)
        for (int i = 0; i < run->case_count; i++)
            print_json(line, run, i);
    else if (!run->plot || !is_standard_output(run->plot))
        print_table(run);
    return true;
}

static int run_analyze(command_line *line)
{
    analysis_run run = {0};
    if (!read_options(line, &run) || (run.plot && !claim_output(line, run.plot)))
        return line->status;
    return run_watched(line, analyze_file, &run);
}

const command analyze_command = {
    .name = "analyze",
    .operands = "IMAGE",
    .summary = "Measure how well a picture's blocks approximate each other",
    .min_inputs = 1,
    .max_inputs = 1,
    .takes = TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE,
    .run = run_analyze,
};
