#include <fractile/fit.h>
#include <inttypes.h>
#include <string.h>

#include "commands/commands.h"
#include "commands/render_signal.h"
#include "commands/watch.h"
#include "console.h"
#include "image/picture.h"
#include "json.h"
#include "text.h"

enum { DEFAULT_SAMPLES = 4096 };

typedef struct render_options {
    fractile_render_settings settings;
    const char *output, *name;
    picture_format format;
    dimensions size;
    int method, samples;
    bool list, has_size, has_method, has_view, has_chaos_option, has_iterations, has_samples;
    bool is_signal; /* the system has grey-level maps */
} render_options;

static const char *const method_names[] = {"chaos", "deterministic", "escape"};

static bool parse_view(const char *text, void *target)
{
    static const struct {
        const char *name, *angles;
    } planes[] = {{"xy", "0,0"}, {"zy", "-90,0"}, {"yz", "-90,0"}, {"xz", "0,-90"}};
    for (size_t i = 0; i < COUNT_OF(planes); i++)
        if (strcmp(text, planes[i].name) == 0)
            text = planes[i].angles;

    fractile_render_settings *settings = target;
    char yaw[64];
    const size_t length = strcspn(text, ",");
    if (!text[length] || length >= sizeof yaw)
        return false;
    memcpy(yaw, text, length);
    yaw[length] = '\0';
    return parse_real(yaw, &settings->yaw) && parse_real(text + length + 1, &settings->pitch);
}

/* By the input's name or, if that tells nothing, by the output's. */
static bool is_signal(const char *path, const char *drawing)
{
    if (has_extension(path, ".ifsm") || has_extension(path, ".ifs") || !drawing)
        return has_extension(path, ".ifsm");
    return has_extension(drawing, ".svg") || has_extension(drawing, ".csv");
}

static int check_signal_options(const command_line *line, const render_options *options)
{
    if (options->list || options->name || options->has_size || options->has_method ||
        options->has_view || options->has_chaos_option)
        return usage_error(line, "an .ifsm file is drawn with --iterations and --samples only");
    if (!options->output ||
        !(has_extension(options->output, ".svg") || suits_extension(options->output, ".csv")))
        return usage_error(line, "an .ifsm file is drawn with -o OUT.svg or -o OUT.csv");
    return EXIT_DONE;
}

static int check_options(const command_line *line, render_options *options)
{
    if (options->has_samples)
        return usage_error(line, "--samples is for .ifsm files; a picture has --size");
    if (options->list)
        return options->output ? usage_error(line, "--list draws nothing; leave out -o")
                               : EXIT_DONE;
    if (!options->output)
        return usage_error(line, "name a picture with -o OUT.png, or ask for --list");
    if (options->has_iterations && !options->has_method)
        options->method = FRACTILE_RENDER_DETERMINISTIC;
    if (options->has_iterations && options->method != FRACTILE_RENDER_DETERMINISTIC)
        return usage_error(line, "--iterations needs --method deterministic%s",
                           options->method == FRACTILE_RENDER_CHAOS ? "; chaos has --points" : "");
    if (options->has_chaos_option && options->method != FRACTILE_RENDER_CHAOS)
        print_warning(NULL, "--seed and --points affect --method chaos only");
    options->settings.method = (fractile_render_method)options->method;
    options->settings.width = options->size.width;
    options->settings.height = options->size.height;
    problem why;
    return format_of_path(options->output, &options->format, &why)
               ? EXIT_DONE
               : usage_error(line, "%s", why.text);
}

static bool read_options(command_line *line, render_options *options)
{
    fractile_render_settings *settings = &options->settings;
    fractile_render_defaults(settings);
    options->size = (dimensions){settings->width, settings->height};
    const option table[] = {
        {"--output", "FILE", "a .png or PNM picture; for .ifsm, .svg or .csv", 'o',
         .text = &options->output},
        {"--name", "NAME", "the entry to draw (default: the first)", .text = &options->name},
        {"--list", NULL, "list the file's entries", .flag = &options->list},
        {"--size", "WxH", "default 1024x1024", .size = &options->size, .min = 1,
         .given = &options->has_size},
        {"--method", "chaos|deterministic|escape", "default chaos", .choice = &options->method,
         .given = &options->has_method},
        {"--view", "xy|zy|xz|YAW,PITCH", "of a 3D system, in degrees (default 20,25)",
         .parse = parse_view, .target = settings, .given = &options->has_view},
        {"--seed", "N", "chaos: default 0", .whole = &settings->seed,
         .given = &options->has_chaos_option},
        {"--points", "N", "chaos: default about 16 a pixel", .amount = &settings->points, .min = 1,
         .given = &options->has_chaos_option},
        {"--iterations", "N", "deterministic, .ifsm: show this step, not the limit",
         .integer = &settings->iterations, .max = FRACTILE_MAX_ITERATIONS,
         .given = &options->has_iterations},
        {"--samples", "N", ".ifsm: default 4096", .integer = &options->samples, .min = 1,
         .max = FRACTILE_SIGNAL_MAX_SAMPLES, .given = &options->has_samples},
        {0},
    };
    if (!parse_command_line(line, table))
        return false;
    options->is_signal = is_signal(line->inputs[0], options->output);
    line->status =
        options->is_signal ? check_signal_options(line, options) : check_options(line, options);
    return line->status == EXIT_DONE;
}

static bool load_systems(const command_line *line, fractile_ifs_file **file, problem *why)
{
    input in;
    size_t size = 0;
    if (!input_open_whole(&in, line->inputs[0], &size, why))
        return false;
    const bool loaded =
        succeeded(fractile_ifs_parse(line->context, in.next, size, file), line->context, why);
    input_close(&in);
    return loaded;
}

static const char *shown_name(const fractile_ifs *system)
{
    return *system->name ? system->name : "(unnamed)";
}

static json begin_description(const command_line *line, const fractile_ifs *system)
{
    json out = json_begin();
    json_string(&out, "input", line->inputs[0]);
    json_string(&out, "name", system->name);
    json_integer(&out, "dimensions", (uint64_t)system->dimensions);
    json_integer(&out, "maps", system->map_count);
    json_open_array(&out, "probabilities");
    for (size_t i = 0; i < system->map_count; i++)
        json_number(&out, NULL, system->maps[i].probability);
    json_close_array(&out);
    return out;
}

static void list_systems(const command_line *line, const fractile_ifs_file *file)
{
    for (size_t i = 0; i < file->system_count; i++) {
        const fractile_ifs *system = &file->systems[i];
        if (line->json) {
            json out = begin_description(line, system);
            json_end(&out);
        } else {
            printf("%-20s %dD  %zu map%s\n", shown_name(system), system->dimensions,
                   system->map_count, system->map_count == 1 ? "" : "s");
        }
    }
}

static const fractile_ifs *choose_system(const command_line *line, const fractile_ifs_file *file,
                                         const char *name, problem *why)
{
    enum { MOST_SUGGESTED = 30 };
    if (!name && file->system_count > 1)
        print_note(line->inputs[0], "drawing the first of %zu entries; see --list and --name",
                   file->system_count);
    if (!name)
        return file->systems;
    const fractile_ifs *system = fractile_ifs_find(file, name);
    if (system)
        return system;
    explain(why, "no entry is named \"%s\"; the file has", name);
    for (size_t i = 0; i < file->system_count && i < MOST_SUGGESTED; i++)
        explain_more(why, "%s %s", i > 0 ? "," : "", shown_name(&file->systems[i]));
    if (file->system_count > MOST_SUGGESTED)
        explain_more(why, " and more; see --list");
    return NULL;
}

static void report_drawn(const command_line *line, const render_options *options,
                         const fractile_ifs *system, double seconds)
{
    print_note(options->output, "%s, %" PRIu32 "x%" PRIu32 ", %s, %.2f s", shown_name(system),
               options->size.width, options->size.height, method_names[options->method], seconds);
    if (!line->json)
        return;
    json out = begin_description(line, system);
    json_string(&out, "status", "ok");
    json_string(&out, "output", options->output);
    json_string(&out, "method", method_names[options->method]);
    json_integer(&out, "width", options->size.width);
    json_integer(&out, "height", options->size.height);
    json_number(&out, "seconds", seconds);
    json_end(&out);
}

static bool draw_system(command_line *line, const render_options *options,
                        const fractile_ifs_file *file, problem *why)
{
    const fractile_ifs *system = choose_system(line, file, options->name, why);
    if (!system)
        return false;
    if (options->has_view && system->dimensions == 2)
        print_warning(line->inputs[0], "--view affects 3D systems only");

    const double start = seconds_now();
    fractile_image image;
    const fractile_status status =
        fractile_render(line->context, system, &options->settings, &image);
    const bool done =
        succeeded(status, line->context, why) &&
        save_picture(&line->outputs, options->output, options->format, &image, NULL, why);
    fractile_image_free(&image);
    if (done)
        report_drawn(line, options, system, seconds_now() - start);
    return done;
}

static bool render_file(command_line *line, void *job, problem *why)
{
    const render_options *options = job;
    if (options->is_signal)
        return render_signal(line, options->output, options->settings.iterations, options->samples,
                             why);
    fractile_ifs_file *file = NULL;
    if (!load_systems(line, &file, why))
        return false;
    if (options->list)
        list_systems(line, file);
    const bool done = options->list || draw_system(line, options, file, why);
    fractile_ifs_file_free(file);
    return done;
}

static int run_render(command_line *line)
{
    render_options options = {.samples = DEFAULT_SAMPLES};
    if (!read_options(line, &options) || (!options.list && !claim_output(line, options.output)))
        return line->status;
    return run_watched(line, render_file, &options);
}

const command render_command = {
    .name = "render",
    .operands = "FILE.ifs|FILE.ifsm -o OUT",
    .summary = "Draw the attractor of an iterated function system",
    .min_inputs = 1,
    .max_inputs = 1,
    .takes = TAKES_THREADS | TAKES_LIMIT | TAKES_FORCE,
    .run = run_render,
};
