#include <fractile/analysis.h>

#include "commands/commands.h"
#include "commands/watch.h"
#include "console.h"
#include "image/picture.h"
#include "json.h"

typedef struct denoise_options {
    fractile_denoise_settings settings;
    const char *output;
    picture_format format;
    bool has_sigma;
} denoise_options;

static bool read_options(command_line *line, denoise_options *options)
{
    fractile_denoise_defaults(&options->settings);
    const option table[] = {
        {"--output", "FILE", "the picture to write", 'o', .text = &options->output},
        {"--sigma", "S", "the noise, in sample values (default: estimated)",
         .real = &options->settings.sigma, .max = UINT16_MAX, .given = &options->has_sigma},
        {0},
    };
    if (!parse_command_line(line, table))
        return false;
    problem why;
    if (!options->output)
        line->status = usage_error(line, "name the result with -o OUT.png");
    else if (!format_of_path(options->output, &options->format, &why))
        line->status = usage_error(line, "%s", why.text);
    return line->status == EXIT_DONE;
}

static void report_denoised(const command_line *line, const denoise_options *options, double sigma,
                            double seconds)
{
    print_note(options->output, "sigma %.1f (%s), %.2f s", sigma,
               options->has_sigma ? "given" : "estimated", seconds);
    if (!line->json)
        return;
    json out = json_begin();
    json_string(&out, "input", line->inputs[0]);
    json_string(&out, "status", "ok");
    json_string(&out, "output", options->output);
    json_number(&out, "sigma", sigma);
    json_bool(&out, "estimated", !options->has_sigma);
    json_number(&out, "seconds", seconds);
    json_end(&out);
}

static bool denoise_file(command_line *line, void *job, problem *why)
{
    const denoise_options *options = job;
    const double start = seconds_now();
    picture noisy;
    if (!load_picture(line->context, line->settings.max_pixels, line->inputs[0], &noisy, why))
        return false;
    fractile_image clean;
    double sigma = 0;
    const fractile_status status =
        fractile_denoise(line->context, &noisy.image, &options->settings, &clean, &sigma);
    const bool done = succeeded(status, line->context, why) &&
                      save_picture(&line->outputs, options->output, options->format, &clean,
                                   &noisy.metadata, why);
    fractile_image_free(&clean);
    free_picture(&noisy);
    if (done)
        report_denoised(line, options, sigma, seconds_now() - start);
    return done;
}

static int run_denoise(command_line *line)
{
    denoise_options options = {0};
    if (!read_options(line, &options) || !claim_output(line, options.output))
        return line->status;
    return run_watched(line, denoise_file, &options);
}

const command denoise_command = {
    .name = "denoise",
    .operands = "IMAGE -o OUT.png",
    .summary = "Remove noise by averaging each block's best matches",
    .min_inputs = 1,
    .max_inputs = 1,
    .takes = TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE,
    .run = run_denoise,
};
