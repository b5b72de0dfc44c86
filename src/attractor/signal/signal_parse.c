/* From a table to evenly spaced samples. */
#include <fractile/fit.h>
#include <math.h>
#include <stdlib.h>

#include "attractor/rows.h"
#include "attractor/signal/table.h"
#include "attractor/text.h"

/* An x that is off an even grid by less than this many steps counts as rounded, not uneven. A row
 * that is missing among five or more puts it further off. */
#define ROUNDING 0.45

enum { X, Y };

static double x_of(const fr_table *table, size_t row)
{
    return table->rows[row].numbers[X];
}

static double mean_step(const fr_table *table)
{
    return (x_of(table, table->count - 1) - x_of(table, 0)) / (double)(table->count - 1);
}

static fractile_status check_order(fractile_context *context, const fr_table *table)
{
    const bool rising = mean_step(table) > 0;
    for (size_t i = 1; i < table->count; i++) {
        const double step = x_of(table, i) - x_of(table, i - 1);
        if (step == 0 || (step > 0) != rising)
            return FR_BAD_LINE(context, table->rows[i].line,
                               "x %s; the first of two columns must keep rising, or keep falling",
                               step == 0 ? "repeats" : "turns back");
    }
    return FRACTILE_OK;
}

static void reverse(fr_table *table)
{
    for (size_t low = 0, high = table->count - 1; low < high; low++, high--) {
        const fr_table_row row = table->rows[low];
        table->rows[low] = table->rows[high];
        table->rows[high] = row;
    }
}

/* The line of the row whose x is most uneven, or 0 if all are even. */
static size_t find_uneven_line(const fr_table *table)
{
    const double step = mean_step(table);
    double worst = ROUNDING * step;
    size_t line = 0;
    for (size_t i = 1; i < table->count; i++) {
        const double off = fmax(fabs(x_of(table, i) - x_of(table, i - 1) - step),
                                fabs(x_of(table, i) - x_of(table, 0) - (double)i * step));
        if (off > worst) {
            worst = off;
            line = table->rows[i].line;
        }
    }
    return line;
}

static void interpolate(const fr_table *table, double *values)
{
    for (size_t i = 0, next = 1; i < table->count; i++) {
        const double x = x_of(table, 0) + (double)i * mean_step(table);
        while (next < table->count - 1 && x_of(table, next) < x)
            next++;
        const double *from = table->rows[next - 1].numbers, *to = table->rows[next].numbers;
        values[i] = from[Y] + (to[Y] - from[Y]) * fmin((x - from[X]) / (to[X] - from[X]), 1);
    }
}

static fractile_status take_samples(fractile_context *context, fr_table *table,
                                    fractile_signal *signal)
{
    size_t uneven_line = 0;
    if (table->columns > 1 && table->count > 1) {
        FR_TRY(check_order(context, table));
        if (mean_step(table) < 0)
            reverse(table);
        uneven_line = find_uneven_line(table);
    }
    double *values = calloc(table->count, sizeof *values);
    if (!values)
        return fr_out_of_memory(context);
    for (size_t i = 0; i < table->count; i++)
        values[i] = table->rows[i].numbers[table->columns - 1];
    if (uneven_line) {
        fr_warn(context, "line %zu: x is not evenly spaced, so the signal is interpolated",
                uneven_line);
        interpolate(table, values);
    }
    *signal = (fractile_signal){values, table->count};
    return FRACTILE_OK;
}

fractile_status fractile_signal_parse(fractile_context *context, const uint8_t *data, size_t size,
                                      fractile_signal *signal)
{
    *signal = (fractile_signal){0};
    char *text = NULL;
    FR_TRY(fr_clean_text(context, data, size, &text));
    fr_table table;
    fractile_status status = fr_read_table(context, text, &table);
    if (status == FRACTILE_OK)
        status = take_samples(context, &table, signal);
    free(table.rows);
    free(text);
    return status;
}
