#include <stdio.h>

#include "commands/commands.h"
#include "commands/encode_file.h"

enum { TARGET_COUNT = FRACTILE_TARGET_SCORE + 1, NOT_CHOSEN = -1 };

typedef struct encode_options {
    encode_request request;
    const char *output;
    /* What reaches the request by way of settle_options(): */
    bool target_given[TARGET_COUNT], classic_tuned;
    uint64_t target_bytes;
    int model, pool, isometries, chroma, tune;
} encode_options;

/* The first option that the textbook coder has no use for, or NULL. */
static const char *foreign_to_classic(const encode_options *options, const char *target)
{
    if (options->request.settings.residual)
        return "--residual";
    if (options->request.settings.no_maps)
        return "--no-maps";
    return options->model == FRACTILE_MODEL_PROJECTED ? "--model projected" : target;
}

static int check_coder(const command_line *line, const encode_options *options, const char *target)
{
    const fractile_encode_settings *settings = &options->request.settings;
    if (settings->classic && foreign_to_classic(options, target))
        return usage_error(line,
                           "%s does not go with --classic, which --block and --domain-step steer",
                           foreign_to_classic(options, target));
    if (!settings->classic && options->classic_tuned)
        return usage_error(line, "--block and --domain-step need --classic");
    if ((settings->classic_block & (settings->classic_block - 1)) != 0)
        return usage_error(line, "--block takes a power of two, not '%d'", settings->classic_block);
    if (options->model == FRACTILE_MODEL_PROJECTED && (settings->residual || settings->no_maps))
        return usage_error(line, "%s does not go with --model projected",
                           settings->residual ? "--residual" : "--no-maps");
    if (settings->tune == FRACTILE_TUNE_PERCEPTUAL &&
        (settings->classic || options->model == FRACTILE_MODEL_PROJECTED))
        return usage_error(line, "--tune perceptual does not go with %s",
                           settings->classic ? "--classic" : "--model projected");
    return EXIT_DONE;
}

static int settle_options(const command_line *line, encode_options *options)
{
    static const char *const target_names[TARGET_COUNT] = {"-q", "--bpp", "--target-size", "--psnr",
                                                           "--score"};
    fractile_encode_settings *settings = &options->request.settings;
    const char *target = NULL;
    for (int i = 0; i < TARGET_COUNT; i++) {
        if (!options->target_given[i])
            continue;
        if (target)
            return usage_error(line, "%s and %s exclude each other", target, target_names[i]);
        target = target_names[i];
        settings->target = (fractile_target)i;
    }
    if (settings->target == FRACTILE_TARGET_BYTES)
        settings->target_value = (double)options->target_bytes;
    settings->model = (fractile_model)options->model;
    settings->pool = (fractile_pool)options->pool;
    settings->chroma = (fractile_chroma)options->chroma;
    settings->tune = (fractile_tune)options->tune;
    if (options->isometries != NOT_CHOSEN)
        settings->isometries = options->isometries == 0 ? 1 : 8;
    settings->measure = line->json || !line->quiet;
    settings->measure_score = line->json;
    return check_coder(line, options, target);
}

static bool read_options(command_line *line, encode_options *options)
{
    fractile_encode_settings *settings = &options->request.settings;
    bool *given = options->target_given;
    char quality_help[64];
    (void)snprintf(quality_help, sizeof quality_help,
                   "higher is more faithful and larger (default %g)", settings->target_value);
    const option table[] = {
        {"--quality", "0..100", quality_help, 'q', .real = &settings->target_value, .max = 100,
         .given = &given[FRACTILE_TARGET_QUALITY]},
        {"--bpp", "X", "at most X bits a pixel", .real = &settings->target_value, .min = 0.0001,
         .max = 1000, .given = &given[FRACTILE_TARGET_BPP]},
        {"--target-size", "BYTES", "at most this size, such as 20000 or 20k",
         .amount = &options->target_bytes, .min = 1, .given = &given[FRACTILE_TARGET_BYTES]},
        {"--psnr", "DB", "at least this PSNR", .real = &settings->target_value, .min = 1,
         .max = 200, .given = &given[FRACTILE_TARGET_PSNR]},
        {"--score", "N", "at least this SSIMULACRA 2: 50 is medium, 70 high",
         .real = &settings->target_value, .min = 1, .max = 100,
         .given = &given[FRACTILE_TARGET_SCORE]},
        {"--tune", "auto|perceptual|psnr", "which errors count: those that show, or all alike",
         .choice = &options->tune},
        {"--effort", "1..9", "higher is slower and smaller (default 5)",
         .integer = &settings->effort, .min = 1, .max = 9},
        {"--output", "FILE|DIR", "default: beside the input, ending in .fic", 'o',
         .text = &options->output},
        {"--residual", NULL, "add a DCT of what the maps leave over", .flag = &settings->residual},
        {"--model", "blocks|projected", "projected suits surfaces and very low rates",
         .choice = &options->model},
        {"--chroma", "auto|420|444", "auto goes by the picture and the quality",
         .choice = &options->chroma},
        {"--keep-hidden", NULL, "code the colours under an alpha of 0 too",
         .flag = &settings->keep_hidden},
        {"--strip", NULL, "drop metadata that does not affect appearance",
         .flag = &options->request.strip},
        {"--skip-larger", NULL, "write nothing unless it is smaller than the input",
         .flag = &options->request.skip_larger},
        {"--pool", "window|whole", "where far domains may lie (default window)",
         .choice = &options->pool},
        {"--isometries", "1|8", "ways to turn a domain (default 8)",
         .choice = &options->isometries},
        {"--no-maps", NULL, "use no domains, to measure their worth", .flag = &settings->no_maps},
        {"--classic", NULL, "the textbook coder, with fixed blocks", .flag = &settings->classic},
        {"--block", "N", "its ranges' side, a power of two (default 8)",
         .integer = &settings->classic_block, .min = 2, .max = 64,
         .given = &options->classic_tuned},
        {"--domain-step", "N", "pixels between its domains (default 16)",
         .integer = &settings->classic_step, .min = 1, .max = 255,
         .given = &options->classic_tuned},
        {0},
    };
    return parse_command_line(line, table);
}

static int run_encode(command_line *line)
{
    encode_options options = {.isometries = NOT_CHOSEN};
    fractile_encode_defaults(&options.request.settings);
    if (!read_options(line, &options))
        return line->status;
    int status = settle_options(line, &options);
    if (status != EXIT_DONE)
        return status;
    const conversion job = {.verb = "encoded",
                            .destination = options.output,
                            .extension = ".fic",
                            .convert = encode_file,
                            .settings = &options.request};
    return run_conversion(line, &job);
}

const command encode_command = {
    .name = "encode",
    .operands = "INPUT...",
    .summary = "Compress PNG, JPEG and PNM pictures, or folders of them",
    .min_inputs = 1,
    .max_inputs = ANY_NUMBER,
    .takes = TAKES_DEVICE | TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE | TAKES_SET,
    .run = run_encode,
};
