#include "commands/signal_plot.h"

#include <math.h>

#include "commands/svg.h"
#include "commands/text_output.h"

enum { WIDTH = 640, HEIGHT = 400, LEFT = 80, RIGHT = 616, TOP = 44, BOTTOM = 364 };
enum { X_TICKS = 4, MOST_Y_TICKS = 8, LEGEND_PITCH = 130, COLUMNS = 2 * (RIGHT - LEFT) };

#define LEAST_SPAN 1e-8 /* of the values' size; less is drawn as flat */
#define LARGEST_VALUE 1e300
#define SMALLEST_SPAN 1e-300

typedef struct scale {
    double low, step; /* the lowest tick, and from one to the next */
    int steps;
} scale;

static double drawable(double value)
{
    return fmax(-LARGEST_VALUE, fmin(value, LARGEST_VALUE));
}

static scale scale_between(double low, double high)
{
    const double step = tick_step(high - low, MOST_Y_TICKS);
    const double slack = 0.05, first = floor(low / step + slack);
    return (scale){first * step, step, (int)(ceil(high / step - slack) - first)};
}

static scale scale_of(const graph *graphs)
{
    double low = INFINITY, high = -INFINITY;
    for (; graphs->label; graphs++) {
        for (size_t i = 0; i < graphs->signal.count; i++) {
            low = fmin(low, drawable(graphs->signal.values[i]));
            high = fmax(high, drawable(graphs->signal.values[i]));
        }
    }
    const bool flat = high - low < fmax(LEAST_SPAN * fabs(high), SMALLEST_SPAN);
    const double room = flat ? fmax(fabs(high) / 2, 1) : 0;
    return scale_between(low - room, high + room);
}

static double x_of(double share)
{
    return LEFT + (RIGHT - LEFT) * share;
}

static double y_of(scale up, double value)
{
    return BOTTOM - (BOTTOM - TOP) * ((drawable(value) - up.low) / (up.step * up.steps));
}

static void print_grid(FILE *svg, scale up)
{
    for (int tick = 0; tick <= X_TICKS; tick++) {
        const double value = (double)tick / X_TICKS, x = x_of(value);
        fprintf(svg,
                "<path d=\"M%.1f %dV%d\" stroke=\"#eee\"/>"
                "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%g</text>\n",
                x, TOP, BOTTOM, x, BOTTOM + 20, value);
    }
    for (int tick = 0; tick <= up.steps; tick++) {
        const double value = (round(up.low / up.step) + tick) * up.step, y = y_of(up, value);
        fprintf(svg,
                "<path d=\"M%d %.1fH%d\" stroke=\"#eee\"/>"
                "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%.10g</text>\n",
                LEFT, y, RIGHT, LEFT - 8, y + 4, value);
    }
}

static void print_point(FILE *svg, scale up, fractile_signal signal, size_t index)
{
    fprintf(svg, " %.1f,%.1f", x_of(((double)index + 0.5) / (double)signal.count),
            y_of(up, signal.values[index]));
}

/* Of the samples in a narrow column, the lowest and the highest show all that can be seen. */
static void print_points(FILE *svg, scale up, fractile_signal signal)
{
    const size_t run = (signal.count + COLUMNS - 1) / COLUMNS;
    for (size_t start = 0; start < signal.count; start += run) {
        size_t lowest = start, highest = start;
        for (size_t i = start; i < start + run && i < signal.count; i++) {
            lowest = signal.values[i] < signal.values[lowest] ? i : lowest;
            highest = signal.values[i] > signal.values[highest] ? i : highest;
        }
        print_point(svg, up, signal, lowest < highest ? lowest : highest);
        if (lowest != highest)
            print_point(svg, up, signal, lowest < highest ? highest : lowest);
    }
}

static void print_graphs(FILE *svg, const void *subject)
{
    const graph *graphs = subject;
    const scale up = scale_of(graphs);
    begin_svg(svg, WIDTH, HEIGHT);
    print_grid(svg, up);
    for (int x = LEFT; graphs->label; graphs++, x += LEGEND_PITCH) {
        fprintf(svg,
                "<rect x=\"%d\" y=\"18\" width=\"16\" height=\"8\" fill=\"%s\"/>"
                "<text x=\"%d\" y=\"26\">%s</text>\n<polyline fill=\"none\" stroke=\"%s\" "
                "stroke-width=\"%g\" stroke-linejoin=\"round\" points=\"",
                x, graphs->colour, x + 24, graphs->label, graphs->colour, graphs->thickness);
        print_points(svg, up, graphs->signal);
        fputs("\"/>\n", svg);
    }
    fputs("</svg>\n", svg);
}

bool save_graphs(output_policy *policy, const char *path, const graph *graphs, problem *why)
{
    return save_text(policy, path, print_graphs, graphs, why);
}
