#include "command.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "console.h"
#include "json.h"
#include "text.h"

/* Shared options that are not stored in the command line as they are. */
typedef struct raw_options {
    int simd;
    const char *cache;
    bool help, version;
} raw_options;

enum { MAX_SHARED_OPTIONS = 20 };

static bool parse_device(const char *text, void *target)
{
    static const char *const names[] = {"auto", "cpu", "gpu", "opencl"};
    static const char numbered[] = "opencl:";
    fractile_context_settings *settings = target;
    uint64_t index = 0;
    if (strncmp(text, numbered, strlen(numbered)) == 0 &&
        parse_whole(text + strlen(numbered), &index) && index <= INT_MAX) {
        settings->device = FRACTILE_DEVICE_OPENCL;
        settings->device_index = (int)index;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(text, names[i]) == 0) {
            settings->device = (fractile_device)i;
            settings->device_index = -1;
            return true;
        }
    }
    return false;
}

static bool parse_shard(const char *text, void *target)
{
    uint64_t number = 0;
    uint64_t count = 0;
    if (!parse_pair(text, '/', &number, &count) || number < 1 || number > count)
        return false;
    *(shard *)target = (shard){number - 1, count};
    return true;
}

static void list_shared_options(command_line *line, raw_options *raw, option *table)
{
    const struct {
        unsigned group;
        option entry;
    } all[] = {
        {TAKES_DEVICE,
         {"--device", "auto|cpu|gpu|opencl|opencl:N", "what does the work; N is from `devices`",
          .parse = parse_device, .target = &line->settings}},
        {TAKES_DEVICE,
         {"--simd", "auto|scalar|avx2|avx512|neon", "the CPU's instruction set",
          .choice = &raw->simd}},
        {TAKES_DEVICE,
         {"--kernel-cache", "DIR|off", "for compiled kernels (default ~/.cache/fractile)",
          .text = &raw->cache}},
        {TAKES_THREADS,
         {"--threads", "N", "default 0: one for each processor", .integer = &line->settings.threads,
          .max = FRACTILE_MAX_THREADS}},
        {TAKES_LIMIT,
         {"--max-pixels", "N", "refuse larger pictures (default 256Mi)",
          .amount = &line->settings.max_pixels, .min = 1}},
        {TAKES_SET,
         {"--memory", "BYTES", "budget for a set (default: half the memory)",
          .amount = &line->memory, .min = 1}},
        {TAKES_SET,
         {"--shard", "I/N", "do share I of N of the set, I from 1", .parse = parse_shard,
          .target = &line->shard}},
        {TAKES_FORCE,
         {"--force", NULL, "replace outputs that exist", .flag = &line->outputs.force}},
        {TAKES_FORCE,
         {"--skip-existing", NULL, "leave outputs that exist, to resume",
          .flag = &line->outputs.skip_existing}},
        {TAKES_SET,
         {"--preserve", NULL, "give outputs their inputs' times and permissions",
          .flag = &line->outputs.access.preserve}},
        {0, {"--json", NULL, "one JSON object a line on standard output", .flag = &line->json}},
        {0, {"--quiet", NULL, "only errors and warnings", .flag = &line->quiet}},
        {0, {"--verbose", NULL, "more detail", 'v', .flag = &line->verbose}},
        {0, {"--help", NULL, "show this help", 'h', .flag = &raw->help}},
        {0, {"--version", NULL, "show the version", .flag = &raw->version}},
    };
    _Static_assert(COUNT_OF(all) < MAX_SHARED_OPTIONS, "the table needs room for its end");
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if ((all[i].group & line->command->takes) == all[i].group)
            *table++ = all[i].entry;
}

/* NULL if there is no place for a cache. A relative XDG_CACHE_HOME is invalid, by its standard. */
static const char *default_cache_path(char path[PATH_MAX])
{
    const char *cache_home = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    int length = 0;
    if (cache_home && cache_home[0] == '/')
        length = snprintf(path, PATH_MAX, "%s/fractile", cache_home);
    else if (home && home[0])
        length = snprintf(path, PATH_MAX, "%s/.cache/fractile", home);
    return length > 0 && length < PATH_MAX ? path : NULL;
}

/* Remembers the message, while there is room. */
static bool is_first_time(const char *message)
{
    enum { REMEMBERED = 32 };
    static atomic_ulong said[REMEMBERED];
    unsigned long checksum = crc32(0, (const uint8_t *)message, (uInt)strlen(message)) | 1;
    for (int i = 0; i < REMEMBERED; i++) {
        unsigned long found = 0;
        if (atomic_compare_exchange_strong(&said[i], &found, checksum) || found == checksum)
            return found == 0;
    }
    return true;
}

/* Every context of a set meets the same faulty device, so repeats show only with --verbose. */
static void print_library_warning(void *user, const char *message)
{
    (void)user;
    if (is_first_time(message))
        print_warning(NULL, "%s", message);
    else
        print_detail(NULL, "%s", message);
}

static int check_usage(const command_line *line)
{
    const command *chosen = line->command;
    if (line->outputs.force && line->outputs.skip_existing)
        return usage_error(line, "--force and --skip-existing exclude each other");
    if (line->quiet && line->verbose)
        return usage_error(line, "--quiet and --verbose exclude each other");
    if (line->input_count < chosen->min_inputs)
        return usage_error(line, "an input is missing: fractile %s %s", chosen->name,
                           chosen->operands);
    if (line->input_count > chosen->max_inputs)
        return usage_error(line, "unexpected argument '%s'", line->inputs[chosen->max_inputs]);
    int from_standard_input = 0;
    for (int i = 0; i < line->input_count; i++)
        from_standard_input += is_standard_stream(line->inputs[i]);
    if (from_standard_input > 1)
        return usage_error(line, "standard input ('-') can be read only once");
    return EXIT_DONE;
}

static int apply_shared_options(command_line *line, const raw_options *raw)
{
    if (line->quiet || line->verbose)
        set_verbosity(line->quiet ? VERBOSITY_QUIET : VERBOSITY_VERBOSE);
    line->settings.simd = (fractile_simd)raw->simd;
    line->settings.warning = print_library_warning;
    if (!raw->cache)
        line->settings.cache_path = default_cache_path(line->cache_path);
    else if (strcmp(raw->cache, "off") != 0)
        line->settings.cache_path = raw->cache;
    if (line->input_count > 0)
        line->outputs.access.input = origin_of(line->inputs[0]);
    problem why;
    for (int i = 0; i < line->input_count; i++)
        if (!protect_input(&line->outputs, line->inputs[i], &why))
            return report_failure(line, line->inputs[i], &why);
    return EXIT_DONE;
}

static void print_help(const command *chosen, const option *own, const option *shared)
{
    printf("Usage: fractile %s [OPTION...]%s%s\n%s.\n\n", chosen->name,
           *chosen->operands ? " " : "", chosen->operands, chosen->summary);
    print_options(own);
    if (own->name)
        putchar('\n');
    print_options(shared);
}

void print_version(void)
{
    printf("fractile %s\n", fractile_version());
}

bool parse_command_line(command_line *line, const option *options)
{
    raw_options raw = {0};
    option shared[MAX_SHARED_OPTIONS] = {0};
    list_shared_options(line, &raw, shared);
    const option *const tables[] = {options, shared, NULL};
    problem why;
    if (!parse_options(tables, line->inputs, &line->input_count, &why)) {
        line->status = usage_error(line, "%s", why.text);
        return false;
    }
    if (raw.help)
        print_help(line->command, options, shared);
    else if (raw.version)
        print_version();
    if (raw.help || raw.version)
        return false;
    line->status = check_usage(line);
    if (line->status == EXIT_DONE)
        line->status = apply_shared_options(line, &raw);
    return line->status == EXIT_DONE;
}

int run_command(const command *chosen, char **arguments, int count)
{
    command_line line = {
        .command = chosen,
        .inputs = arguments,
        .input_count = count,
        .outputs = {.access.usual_mode = find_usual_mode(), .ledger = &line.ledger},
        .ledger.lock = PTHREAD_MUTEX_INITIALIZER,
        .shard = {0, 1},
    };
    fractile_context_defaults(&line.settings);
    int status = chosen->run(&line);
    fractile_context_destroy(line.context);
    free_ledger(&line.ledger);
    return status;
}

bool create_context(const fractile_context_settings *settings, fractile_context **context,
                    problem *why)
{
    fractile_status status = fractile_context_create(settings, context);
    bool named = settings->device != FRACTILE_DEVICE_AUTO || settings->simd != FRACTILE_SIMD_AUTO;
    if (status == FRACTILE_OK && named)
        status = fractile_context_prepare(*context);
    if (succeeded(status, *context, why))
        return true;
    fractile_context_destroy(*context);
    *context = NULL;
    return false;
}

fractile_context *open_context(command_line *line)
{
    problem why;
    if (!create_context(&line->settings, &line->context, &why))
        line->status = report_failure(line, NULL, &why);
    return line->context;
}

int check_json_output(const command_line *line, const char *path)
{
    if (line->json && is_standard_output(path))
        return usage_error(line, "--json and the output both need standard output");
    return EXIT_DONE;
}

bool claim_output(command_line *line, const char *path)
{
    line->status = check_json_output(line, path);
    if (line->status != EXIT_DONE)
        return false;
    if (skips_output(&line->outputs, path)) {
        report_skipped(line, line->input_count > 0 ? line->inputs[0] : NULL, path);
        return false;
    }
    problem why;
    if (may_write(&line->outputs, path, &why))
        return true;
    line->status = report_failure(line, NULL, &why);
    return false;
}

int usage_error(const command_line *line, const char *format, ...)
{
    problem why;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why.text, sizeof why.text, format, arguments);
    va_end(arguments);
    print_error(NULL, "%s\nTry 'fractile %s --help'.", why.text, line->command->name);
    return EXIT_USAGE;
}

int report_failure(const command_line *line, const char *input, const problem *why)
{
    print_error(input, "%s", why->text);
    if (line->json) {
        json out = json_begin();
        json_string(&out, "input", input);
        json_string(&out, "status", "failed");
        json_string(&out, "error", why->text);
        json_end(&out);
    }
    return EXIT_FAILED;
}

void report_skipped(const command_line *line, const char *input, const char *path)
{
    print_note(input, "skipped: %s exists", path);
    if (line->json) {
        json out = json_begin();
        json_string(&out, "input", input);
        json_string(&out, "output", path);
        json_string(&out, "status", "skipped");
        json_end(&out);
    }
}
