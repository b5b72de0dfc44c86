/* The rows of `fractile bench`, as a table or as JSON. */
#ifndef CLI_COMMANDS_BENCH_REPORT_H
#define CLI_COMMANDS_BENCH_REPORT_H

#include <fractile/bench.h>

typedef struct bench_row {
    fractile_context_settings settings;
    char device[32];           /* as --device takes it */
    fractile_device_info info; /* of an OpenCL device */
    bool measured;
    fractile_bench_result result;
} bench_row;

/* The first row is the reference. */
typedef struct bench_table {
    bench_row *rows;
    size_t count;
    const char *input; /* NULL for the built-in picture */
    fractile_bench_settings settings;
} bench_table;

bool matches_reference(const bench_table *table, const bench_row *row);

void print_bench_json(const bench_table *table, const bench_row *row);
void print_bench_heading(const bench_table *table);
void print_bench_row(const bench_table *table, const bench_row *row);

void print_bench_sets(const bench_table *table);

/* Names each device, and says where its time went. */
void print_bench_devices(const bench_table *table);

#endif
