#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "commands/decode_stream.h"
#include "console.h"
#include "image/sniff.h"
#include "text.h"

typedef struct decode_options {
    fractile_decode_settings settings;
    const char *output, *frames;
    picture start, reference; /* empty unless they are named */
    picture_format format;
    /* What the above are settled from: */
    const char *start_name, *reference_path;
    dimensions size;
    int filter_off, format_choice;
    bool scale_given, size_given, format_given;
} decode_options;

/* ---- One file ---- */

/* Scaling may work on the next larger power of two. The library enforces the limit. */
static uint64_t working_pixels(const fractile_decode_settings *settings, const fractile_info *info)
{
    double scale =
        fmax((double)settings->width / info->width, (double)settings->height / info->height);
    scale = exp2(ceil(log2(scale > 0 ? scale : settings->scale)));
    return (uint64_t)fmin(scale * scale * info->width * info->height, 0x1p48);
}

static bool decode_pixels(decode_run *run, const fractile_decode_settings *settings, size_t size,
                          problem *why)
{
    set_task *task = run->task;
    fractile_context *context = task->context;
    const uint8_t *data = task->in.next;
    bool is_watched = run->frames || task->line->verbose || task->line->json;
    if (!is_watched && !run->reference && run->format != FORMAT_PNG)
        return stream_decode(run, settings, size, why);
    if (!is_watched)
        return succeeded(fractile_decode(context, data, size, settings, &run->image), context, why);
    fractile_decoder *decoder = NULL;
    set_task_phase(task, 0, 0);
    bool done =
        succeeded(fractile_decoder_open(context, data, size, settings, &decoder), context, why) &&
        watch_decode(run, decoder, why);
    fractile_decoder_close(decoder);
    return done;
}

static void summarise(const decode_run *run, double psnr, const char *device)
{
    const fractile_info *info = run->info;
    int iterations = run->iterations < 0 ? info->iterations : run->iterations;
    char facts[96];
    int length = run->image.width == info->width && run->image.height == info->height
                     ? snprintf(facts, sizeof facts, "%d iteration%s", iterations,
                                iterations == 1 ? "" : "s")
                     : snprintf(facts, sizeof facts, "scaled from %" PRIu32 "x%" PRIu32,
                                info->width, info->height);
    if (run->reference)
        (void)snprintf(facts + length, sizeof facts - (size_t)length, ", PSNR %.2f dB", psnr);
    summarise_task(run->task, &run->image, facts, device);
}

static void describe_in_json(const decode_run *run, double psnr, const char *device)
{
    json out = begin_task_json(run->task, &run->image, device);
    json_integer(&out, "iterations", (uint64_t)run->iterations);
    if (run->reference)
        json_number(&out, "psnr", psnr);
    json_open_array(&out, "steps");
    for (int i = 0; i < run->record_count; i++) {
        json_open_object(&out, NULL);
        json_integer(&out, "iteration", (uint64_t)i + 1);
        json_number(&out, "change", run->records[i].change);
        if (run->reference)
            json_number(&out, "psnr", run->records[i].psnr);
        json_close_object(&out);
    }
    json_close_array(&out);
    json_end(&out);
}

static bool deliver(const decode_run *run, problem *why)
{
    set_task *task = run->task;
    char device[256];
    (void)snprintf(device, sizeof device, "%s", fractile_backend_name(task->context));
    double psnr = NAN;
    bool is_unwritten = task->output && run->image.pixels;
    if (!measure_psnr(run, &psnr, why) ||
        (is_unwritten && !save_decoded(run, &task->outputs, task->output, why)))
        return false;
    summarise(run, psnr, device);
    if (task->line->json)
        describe_in_json(run, psnr, device);
    return true;
}

static bool decode_file(set_task *task, const void *shared, problem *why)
{
    const decode_options *options = shared;
    const fractile_decode_settings *settings = &options->settings;
    size_t size = 0;
    fractile_info *info = NULL;
    if (!peek_code(&task->in, &size, why) ||
        !succeeded(fractile_read_info(task->context, task->in.next, size, &info), task->context,
                   why))
        return false;
    decode_run run = {
        .task = task,
        .info = info,
        .iterations = settings->iterations,
        .format = options->format,
        .frames = options->frames,
        .reference = options->reference_path ? &options->reference.image : NULL,
    };
    admit_task(task, working_pixels(settings, info));
    bool done = fit_task_threads(task, why) && decode_pixels(&run, settings, size, why) &&
                deliver(&run, why);
    free(run.records);
    fractile_image_free(&run.image);
    fractile_info_free(info);
    return done;
}

/* ---- The command line ---- */

static fractile_start start_by_name(const char *name)
{
    if (!name || strcmp(name, "grey") == 0 || strcmp(name, "gray") == 0)
        return FRACTILE_START_GREY;
    if (strcmp(name, "black") == 0)
        return FRACTILE_START_BLACK;
    return strcmp(name, "noise") == 0 ? FRACTILE_START_NOISE : FRACTILE_START_IMAGE;
}

static int settle_format(const command_line *line, decode_options *options)
{
    options->format = (picture_format)options->format_choice;
    if (!names_one_output(line, options->output) || !*extension_of(options->output))
        return EXIT_DONE;
    picture_format named = FORMAT_PNG;
    problem why;
    if (!format_of_path(options->output, &named, &why))
        return options->format_given ? EXIT_DONE : usage_error(line, "%s", why.text);
    if (options->format_given && named != options->format)
        return usage_error(line, "--format contradicts the name '%s'", options->output);
    options->format = named;
    return EXIT_DONE;
}

static int settle_options(const command_line *line, decode_options *options)
{
    if (options->scale_given && options->size_given)
        return usage_error(line, "--scale and --size exclude each other");
    if ((options->frames || options->reference_path) && !has_one_input(line))
        return usage_error(line, "%s takes one input file",
                           options->frames ? "--frames" : "--reference");
    fractile_decode_settings *settings = &options->settings;
    settings->width = options->size.width;
    settings->height = options->size.height;
    settings->filter = !options->filter_off;
    settings->start = start_by_name(options->start_name);
    if (settings->start == FRACTILE_START_IMAGE)
        settings->start_image = &options->start.image;
    return settle_format(line, options);
}

/* `path` may be NULL. */
static int load_extra_input(command_line *line, const char *flag, const char *path, picture *loaded)
{
    if (!path)
        return EXIT_DONE;
    if (!line->context && !open_context(line))
        return line->status;
    problem why;
    if (protect_input(&line->outputs, path, &why) &&
        load_picture(line->context, line->settings.max_pixels, path, loaded, &why))
        return EXIT_DONE;
    explain_more(&why, " (given to %s)", flag);
    return report_failure(line, path, &why);
}

static bool read_options(command_line *line, decode_options *options)
{
    const option table[] = {
        {"--output", "FILE|DIR", "a .png or PNM file; default: beside the input", 'o',
         .text = &options->output},
        {"--format", "png|pnm|pgm|ppm|pam", "for folders, frames and pipes (default png)",
         .choice = &options->format_choice, .given = &options->format_given},
        {"--scale", "X", "from 0.125 to 16; the maps make the detail",
         .real = &options->settings.scale, .min = 0.125, .max = 16, .given = &options->scale_given},
        {"--size", "WxH", "Wx or xH keeps the proportions", .size = &options->size,
         .given = &options->size_given},
        {"--iterations", "N", "0 gives the start image (default: as stored)",
         .integer = &options->settings.iterations, .max = FRACTILE_MAX_ITERATIONS},
        {"--start", "grey|black|noise|IMAGE", "what the iteration starts from (default grey)",
         .text = &options->start_name},
        {"--frames", "DIR", "write every iterate there, numbered from 0", .text = &options->frames},
        {"--reference", "IMAGE", "give the PSNR against it; with -v, of each step",
         .text = &options->reference_path},
        {"--filter", "on|off", "the filter after the last iteration (default on)",
         .choice = &options->filter_off},
        {0},
    };
    return parse_command_line(line, table);
}

static int run_decode(command_line *line)
{
    decode_options options = {0};
    fractile_decode_defaults(&options.settings);
    if (!read_options(line, &options))
        return line->status;
    int status = settle_options(line, &options);
    if (status == EXIT_DONE && options.settings.start_image) {
        line->outputs.access.start = origin_of(options.start_name);
        status = load_extra_input(line, "--start", options.start_name, &options.start);
    }
    if (status == EXIT_DONE)
        status = load_extra_input(line, "--reference", options.reference_path, &options.reference);
    const conversion job = {.verb = "decoded",
                            .reads_codes = true,
                            .destination = options.output,
                            .extension = extension_of_format(options.format),
                            .without_output = options.frames && !options.output,
                            .convert = decode_file,
                            .settings = &options};
    if (status == EXIT_DONE)
        status = run_conversion(line, &job);
    free_picture(&options.start);
    free_picture(&options.reference);
    return status;
}

const command decode_command = {
    .name = "decode",
    .operands = "INPUT...",
    .summary = "Make pictures of .fic files, or of folders of them, at any size",
    .min_inputs = 1,
    .max_inputs = ANY_NUMBER,
    .takes = TAKES_DEVICE | TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE | TAKES_SET,
    .run = run_decode,
};
