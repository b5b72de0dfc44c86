#include "analysis/ssim.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/luma.h"
#include "core/arithmetic.h"
#include "core/pace.h"

enum {
    WINDOW = 11,
    STRIP = 256 /* pictures are walked in strips of this many windows, which stay in the cache */
};

typedef struct window {
    int length;
    double weights[WINDOW];
} window;

/* Local means of a, b, a^2 + b^2 and ab: the two variances are only ever needed as their sum. */
typedef struct moments {
    double a, b, squares, product;
} moments;

typedef struct comparison {
    const fractile_image *first, *second;
    window across, down;
    fr_pace pace;
    moments rows[WINDOW][STRIP]; /* the latest rows, filtered across; row y is at y % WINDOW */
} comparison;

static window gaussian_window(uint32_t side)
{
    const double sigma = 1.5;
    window made = {.length = fr_min((int)side, WINDOW)};
    double total = 0;
    for (int i = 0; i < made.length; i++) {
        const double distance = (i - 0.5 * (made.length - 1)) / sigma;
        made.weights[i] = exp(-0.5 * distance * distance);
        total += made.weights[i];
    }
    for (int i = 0; i < made.length; i++)
        made.weights[i] /= total;
    return made;
}

static void add_weighted(moments *sum, const moments *term, double weight)
{
    sum->a += weight * term->a;
    sum->b += weight * term->b;
    sum->squares += weight * term->squares;
    sum->product += weight * term->product;
}

static void filter_across(comparison *job, int left, int count, int y)
{
    moments pixels[STRIP + WINDOW] = {0};
    for (int x = 0; x < count + job->across.length - 1; x++) {
        const double a = fr_image_luma(job->first, left + x, y);
        const double b = fr_image_luma(job->second, left + x, y);
        pixels[x] = (moments){.a = a, .b = b, .squares = a * a + b * b, .product = a * b};
    }
    for (int x = 0; x < count; x++) {
        moments sum = {0};
        for (int i = 0; i < job->across.length; i++)
            add_weighted(&sum, &pixels[x + i], job->across.weights[i]);
        job->rows[y % WINDOW][x] = sum;
    }
}

static double similarity(const moments *local)
{
    const double c1 = 0.01 * 0.01, c2 = 0.03 * 0.03;
    const double product = local->a * local->b;
    const double squares = local->a * local->a + local->b * local->b;
    const double covariance = local->product - product, variances = local->squares - squares;
    return (2 * product + c1) * (2 * covariance + c2) / ((squares + c1) * (variances + c2));
}

static double sum_row(const comparison *job, int count, int top)
{
    double total = 0;
    for (int x = 0; x < count; x++) {
        moments local = {0};
        for (int i = 0; i < job->down.length; i++)
            add_weighted(&local, &job->rows[(top + i) % WINDOW][x], job->down.weights[i]);
        total += similarity(&local);
    }
    return total;
}

static double sum_strip(comparison *job, int left, int count)
{
    double total = 0;
    for (int y = 0; y < (int)job->first->height && fr_keep_pace(&job->pace, (uint64_t)count); y++) {
        filter_across(job, left, count, y);
        const int top = y + 1 - job->down.length;
        if (top >= 0)
            total += sum_row(job, count, top);
    }
    return total;
}

fractile_status fr_ssim(fractile_context *context, const fractile_image *first,
                        const fractile_image *second, double *ssim)
{
    comparison *job = calloc(1, sizeof *job);
    if (!job)
        return fr_out_of_memory(context);
    job->first = first;
    job->second = second;
    job->across = gaussian_window(first->width);
    job->down = gaussian_window(first->height);

    const int columns = (int)first->width - job->across.length + 1;
    const int rows = (int)first->height - job->down.length + 1;
    job->pace = (fr_pace){.context = context, .total = (uint64_t)columns * first->height};
    double total = 0;
    for (int left = 0; left < columns; left += STRIP)
        total += sum_strip(job, left, fr_min(STRIP, columns - left));
    *ssim = total / ((double)columns * rows);
    const fractile_status status = job->pace.status;
    free(job);
    return status;
}
