#include <stdlib.h>
#include <string.h>

#include "commands/bench_report.h"
#include "commands/commands.h"
#include "console.h"
#include "image/picture.h"
#include "set/resources.h"

enum { MAX_DEVICES = 64, MAX_ROWS = MAX_DEVICES + 2 * FRACTILE_SIMD_NEON };

/* For each task, over all rows: many back ends must not make the benchmark long. */
static const double seconds_a_task = 6;

static bench_row *add_row(bench_table *table, fractile_context_settings settings)
{
    bench_row *row = &table->rows[table->count++];
    *row = (bench_row){.settings = settings, .device = "cpu"};
    return row;
}

static void add_cpu_row(const command_line *line, bench_table *table, int simd, int threads)
{
    if (table->count > 0 && simd == FRACTILE_SIMD_SCALAR && threads == 1)
        return; /* that is the reference */
    fractile_context_settings settings = line->settings;
    settings.device = FRACTILE_DEVICE_CPU;
    settings.simd = (fractile_simd)simd;
    settings.threads = threads;
    add_row(table, settings);
}

static int most_threads(const command_line *line)
{
    return line->settings.threads ? line->settings.threads : usable_processors();
}

static void add_cpu_rows(const command_line *line, bench_table *table)
{
    const int only = line->settings.simd;
    for (int simd = FRACTILE_SIMD_SCALAR; simd <= FRACTILE_SIMD_NEON; simd++) {
        if (!fractile_simd_name((fractile_simd)simd) || (only && simd != only))
            continue;
        if (!line->settings.threads && most_threads(line) > 1)
            add_cpu_row(line, table, simd, 1);
        add_cpu_row(line, table, simd, most_threads(line));
    }
}

static bool add_device_rows(const command_line *line, bench_table *table, problem *why)
{
    fractile_device_info devices[MAX_DEVICES];
    size_t count = 0;
    if (!succeeded(fractile_list_devices(line->context, devices, MAX_DEVICES, &count),
                   line->context, why))
        return false;
    const fractile_context_settings *wanted = &line->settings;
    for (int i = 0; i < (int)count && i < MAX_DEVICES; i++) {
        if ((wanted->device == FRACTILE_DEVICE_GPU && strcmp(devices[i].type, "gpu") != 0) ||
            (wanted->device_index >= 0 && wanted->device_index != i))
            continue;
        if (devices[i].unusable[0]) {
            print_note(NULL, "opencl:%d is left out: %s", i, devices[i].unusable);
            continue;
        }
        bench_row *row = add_row(table, *wanted);
        row->settings.device = FRACTILE_DEVICE_OPENCL;
        row->settings.device_index = i;
        row->settings.threads = most_threads(line);
        row->info = devices[i];
        (void)snprintf(row->device, sizeof row->device, "opencl:%d", i);
    }
    return true;
}

/* The options narrow the rows, but the reference always runs. */
static bool choose_rows(const command_line *line, bench_table *table, problem *why)
{
    const fractile_device wanted = line->settings.device;
    add_cpu_row(line, table, FRACTILE_SIMD_SCALAR, 1);
    if (wanted == FRACTILE_DEVICE_AUTO || wanted == FRACTILE_DEVICE_CPU)
        add_cpu_rows(line, table);
    const size_t cpu_rows = table->count;
    if (wanted != FRACTILE_DEVICE_CPU && !add_device_rows(line, table, why))
        return false;
    /* Only a back end that is missing is opened here, to learn why. Opening one that is there would
     * take its start-up out of the measurement. */
    const bool device_missing = wanted > FRACTILE_DEVICE_CPU && table->count == cpu_rows;
    if (device_missing || !fractile_simd_name(line->settings.simd))
        return succeeded(fractile_context_prepare(line->context), line->context, why);
    return true;
}

static bool measure_row(const bench_table *table, bench_row *row, problem *why)
{
    fractile_bench_settings settings = table->settings;
    /* The plain C would take far longer over a set than all the rest. */
    settings.with_set =
        row->settings.device != FRACTILE_DEVICE_CPU || row->settings.simd != FRACTILE_SIMD_SCALAR;
    fractile_context *context;
    row->measured = create_context(&row->settings, &context, why) &&
                    succeeded(fractile_bench(context, &settings, &row->result), context, why);
    fractile_context_destroy(context);
    return row->measured;
}

/* A device that fails does not stop the others. */
static int measure_table(const command_line *line, bench_table *table)
{
    int status = EXIT_DONE;
    if (!line->json)
        print_bench_heading(table);
    for (size_t i = 0; i < table->count; i++) {
        bench_row *row = &table->rows[i];
        problem why;
        if (!measure_row(table, row, &why)) {
            status = report_failure(line, table->input, &why);
            if (i == 0)
                return status;
            continue;
        }
        (line->json ? print_bench_json : print_bench_row)(table, row);
        if (!matches_reference(table, row)) {
            print_error(table->input, "the output of %s differs from the reference's", row->device);
            status = EXIT_FAILED;
        }
    }
    if (!line->json) {
        print_bench_sets(table);
        print_bench_devices(table);
    }
    return status;
}

static int measure_input(const command_line *line, bench_table table, const char *path)
{
    picture loaded;
    problem why;
    if (!load_picture(line->context, line->settings.max_pixels, path, &loaded, &why))
        return report_failure(line, path, &why);
    table.input = path;
    table.settings.image = &loaded.image;
    const int status = measure_table(line, &table);
    free_picture(&loaded);
    return status;
}

static int measure_inputs(const command_line *line, bench_table *table)
{
    if (line->input_count == 0)
        return measure_table(line, table);
    int status = EXIT_DONE;
    for (int i = 0; i < line->input_count; i++) {
        if (i > 0 && !line->json)
            putchar('\n');
        if (measure_input(line, *table, line->inputs[i]) != EXIT_DONE)
            status = EXIT_FAILED;
    }
    return status;
}

static int run_bench(command_line *line)
{
    bench_row rows[MAX_ROWS];
    bench_table table = {.rows = rows};
    fractile_bench_defaults(&table.settings);
    bool timed = false;
    const option options[] = {
        {"--search-only", NULL, "leave out encoding and decoding",
         .flag = &table.settings.search_only},
        {"--seconds", "S", "for each task on each back end (default: at most 1)",
         .real = &table.settings.seconds, .max = 3600, .given = &timed},
        {0},
    };
    if (!parse_command_line(line, options))
        return line->status;
    problem why;
    if (!succeeded(fractile_context_create(&line->settings, &line->context), NULL, &why) ||
        !choose_rows(line, &table, &why))
        return report_failure(line, NULL, &why);
    if (!timed && table.settings.seconds * (double)table.count > seconds_a_task)
        table.settings.seconds = seconds_a_task / (double)table.count;
    return measure_inputs(line, &table);
}

const command bench_command = {
    .name = "bench",
    .operands = "[IMAGE...]",
    .summary = "Compare the speed of the SIMD tiers and the OpenCL devices",
    .max_inputs = ANY_NUMBER,
    .takes = TAKES_DEVICE | TAKES_THREADS | TAKES_LIMIT,
    .run = run_bench,
};
