#include "commands/bench_report.h"

#include <math.h>

#include "console.h"
#include "json.h"

enum { SEARCH, ENCODE, ITERATION, TASKS };
enum { STAGE_WIDTH = 9 };

static const char *const task_names[TASKS] = {"search", "encode", "iteration"};

static const char *const stage_names[FRACTILE_STAGE_COUNT] = {
    "prepare", "partition", "near", "far", "fit", "iterate", "finish", "transfer"};

static int task_count(const bench_table *table)
{
    return table->settings.search_only ? SEARCH + 1 : TASKS;
}

static const fractile_timing *timing_of(const bench_row *row, int task)
{
    const fractile_timing *timings[TASKS] = {&row->result.search, &row->result.encode,
                                             &row->result.iteration};
    return timings[task];
}

/* Comparisons, encodes or iterations a second. */
static double rate_of(const bench_row *row, int task)
{
    return (task == SEARCH ? (double)row->result.comparisons : 1) / timing_of(row, task)->seconds;
}

static double speedup_of(const bench_table *table, const bench_row *row, int task)
{
    return rate_of(row, task) / rate_of(&table->rows[0], task);
}

static bool is_device(const bench_row *row)
{
    return row->settings.device != FRACTILE_DEVICE_CPU;
}

bool matches_reference(const bench_table *table, const bench_row *row)
{
    for (int task = 0; task < task_count(table); task++)
        if (timing_of(row, task)->digest != timing_of(&table->rows[0], task)->digest)
            return false;
    return true;
}

static void print_task_json(json *out, const bench_table *table, const bench_row *row, int task)
{
    const fractile_timing *timing = timing_of(row, task);
    json_open_object(out, task_names[task]);
    if (task == SEARCH) {
        json_number(out, "comparisons_per_second", rate_of(row, task));
        json_integer(out, "comparisons", row->result.comparisons);
    }
    json_number(out, "seconds", timing->seconds);
    json_number(out, "spread", timing->spread);
    json_integer(out, "runs", timing->runs);
    json_number(out, "speedup", speedup_of(table, row, task));
    if (task == ENCODE)
        json_number(out, "host_share", row->result.host_share);
    json_number(out, "transfer_seconds", is_device(row) ? timing->transfer_seconds : NAN);
    json_number(out, "kernel_seconds", is_device(row) ? timing->kernel_seconds : NAN);
    json_close_object(out);
}

static void print_set_json(json *out, const fractile_bench_result *result)
{
    json_open_object(out, "set");
    json_number(out, "pictures_per_second", result->pictures_a_second);
    json_open_object(out, "stage_seconds");
    for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
        json_number(out, stage_names[stage], result->stage_seconds[stage]);
    json_close_object(out);
    json_number(out, "host_seconds", result->host_seconds);
    json_close_object(out);
}

void print_bench_json(const bench_table *table, const bench_row *row)
{
    json out = json_begin();
    json_string(&out, "input", table->input);
    json_string(&out, "device", row->device);
    json_string(&out, "name", is_device(row) ? row->info.name : NULL);
    json_string(&out, "type", is_device(row) ? row->info.type : "cpu");
    json_string(&out, "simd", is_device(row) ? NULL : fractile_simd_name(row->settings.simd));
    json_integer(&out, "threads", (uint64_t)row->settings.threads);
    json_bool(&out, "identical", matches_reference(table, row));
    json_number(&out, "startup_seconds", is_device(row) ? row->result.startup_seconds : NAN);
    for (int task = 0; task < task_count(table); task++)
        print_task_json(&out, table, row, task);
    if (row->result.pictures_a_second > 0)
        print_set_json(&out, &row->result);
    json_end(&out);
}

void print_bench_heading(const bench_table *table)
{
    static const char *const headings[TASKS] = {"search G/s", "encode ms", "iteration ms"};
    print_name(stdout, table->input ? table->input : "built-in picture");
    printf(": median, spread, and speed-up over the first row\n%-12s %7s", "back end", "threads");
    for (int task = 0; task < task_count(table); task++)
        printf(" %22s", headings[task]);
    printf("%s  output\n", table->settings.search_only ? "" : "  host");
}

static void print_back_end(const bench_row *row)
{
    printf("%-12s %7d", is_device(row) ? row->device : fractile_simd_name(row->settings.simd),
           row->settings.threads);
}

void print_bench_row(const bench_table *table, const bench_row *row)
{
    print_back_end(row);
    for (int task = 0; task < task_count(table); task++) {
        const fractile_timing *timing = timing_of(row, task);
        const double median = task == SEARCH ? 1e-9 * rate_of(row, task) : 1e3 * timing->seconds;
        printf(" %9.*f %3.0f%% %6.1fx", task == ENCODE ? 1 : 3, median, 100 * timing->spread,
               speedup_of(table, row, task));
    }
    if (!table->settings.search_only)
        printf("  %3.0f%%", 100 * row->result.host_share);
    printf("  %s\n", matches_reference(table, row) ? "identical" : "DIFFERENT");
    (void)fflush(stdout);
}

static void print_set_heading(const bench_table *table)
{
    printf("\nA set of %s: pictures a second, and each one's milliseconds by stage\n%-12s %7s %10s",
           table->input ? "that picture" : "1280x1280 pictures", "back end", "threads",
           "pictures/s");
    for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
        printf(" %*s", STAGE_WIDTH, stage_names[stage]);
    printf(" %*s\n", STAGE_WIDTH, "host");
}

void print_bench_sets(const bench_table *table)
{
    bool has_heading = false;
    for (const bench_row *row = table->rows; row < table->rows + table->count; row++) {
        if (!row->measured || row->result.pictures_a_second == 0)
            continue;
        if (!has_heading)
            print_set_heading(table);
        has_heading = true;
        print_back_end(row);
        printf(" %10.2f", row->result.pictures_a_second);
        for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
            printf(" %*.1f", STAGE_WIDTH, 1e3 * row->result.stage_seconds[stage]);
        printf(" %*.1f\n", STAGE_WIDTH, 1e3 * row->result.host_seconds);
    }
}

void print_bench_devices(const bench_table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        const bench_row *row = &table->rows[i];
        if (!is_device(row) || !row->measured)
            continue;
        printf("\n%s is %s (type %s)\n  %-10s %9.1f ms\n", row->device, row->info.name,
               row->info.type, "start-up", 1e3 * row->result.startup_seconds);
        for (int task = 0; task < task_count(table); task++) {
            const fractile_timing *timing = timing_of(row, task);
            printf("  %-10s %9.3f ms: kernels %.3f ms, transfers %.3f ms\n", task_names[task],
                   1e3 * timing->seconds, 1e3 * timing->kernel_seconds,
                   1e3 * timing->transfer_seconds);
        }
    }
}
