#include "commands/analyze_plot.h"

#include <math.h>
#include <string.h>

#include "commands/svg.h"
#include "commands/text_output.h"
#include "text.h"

enum { WIDTH = 640, HEIGHT = 400, LEFT = 64, RIGHT = 616, TOP = 44, BOTTOM = 348 };
enum { BINS = FRACTILE_HISTOGRAM_BINS, MOST_TICKS = 6 };

typedef struct axis {
    double step; /* between ticks */
    int ticks;
} axis;

typedef struct plot {
    FILE *svg;
    axis across, up;
    int legend_lines;
} plot;

static double density(const fractile_distribution *values, int bin)
{
    return (double)values->histogram[bin] / (double)values->count * BINS;
}

/* Widens the plot to show the curve's peak, and all but the far end of its tail. */
static void make_room(const fractile_distribution *values, double *widest, double *highest)
{
    double share = 0;
    for (int bin = 0; bin < BINS && share < 0.995; bin++) {
        share += density(values, bin) / BINS;
        *widest = fmax(*widest, (bin + 1.0) / BINS);
        *highest = fmax(*highest, density(values, bin));
    }
}

static axis axis_up_to(double largest)
{
    const double step = tick_step(largest, MOST_TICKS);
    return (axis){.step = step, .ticks = (int)ceil(largest / step - 1e-9)};
}

static double x_of(const plot *chart, double value)
{
    return LEFT + (RIGHT - LEFT) * value / (chart->across.step * chart->across.ticks);
}

static double y_of(const plot *chart, double value)
{
    return BOTTOM - (BOTTOM - TOP) * value / (chart->up.step * chart->up.ticks);
}

/* XML cannot hold control characters, bytes that are not UTF-8, U+FFFE or U+FFFF at all. */
static void write_escaped(FILE *svg, const char *text)
{
    while (*text) {
        const size_t length = utf8_length(text);
        const bool forbidden = length == 0 || (unsigned char)*text < ' ' ||
                               strncmp(text, "\xEF\xBF\xBE", 3) == 0 ||
                               strncmp(text, "\xEF\xBF\xBF", 3) == 0;
        if (forbidden)
            fputs("&#xFFFD;", svg);
        else if (strchr("<>&", *text))
            fprintf(svg, "&#%d;", *text);
        else
            fprintf(svg, "%.*s", (int)length, text);
        text += length > 0 ? length : 1;
    }
}

static void write_heading(FILE *svg, const char *title)
{
    begin_svg(svg, WIDTH, HEIGHT);
    fprintf(svg, "<text x=\"%d\" y=\"26\" font-size=\"15\" font-weight=\"bold\">", LEFT);
    write_escaped(svg, title);
    fputs("</text>\n", svg);
}

static void write_axes(const plot *chart)
{
    for (int tick = 0; tick <= chart->across.ticks; tick++) {
        const double value = tick * chart->across.step, x = x_of(chart, value);
        fprintf(chart->svg,
                "<path d=\"M%.1f %dv5\" stroke=\"#222\"/>"
                "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%g</text>\n",
                x, BOTTOM, x, BOTTOM + 20, value);
    }
    for (int tick = 0; tick <= chart->up.ticks; tick++) {
        const double value = tick * chart->up.step, y = y_of(chart, value);
        fprintf(chart->svg,
                "<path d=\"M%d %.1fH%d\" stroke=\"%s\"/>"
                "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%g</text>\n",
                LEFT, y, RIGHT, tick == 0 ? "#222" : "#eee", LEFT - 8, y + 4, value);
    }
    fprintf(
        chart->svg,
        "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">RMS error (black to white is 1)</text>\n"
        "<text transform=\"translate(20 %d) rotate(-90)\" text-anchor=\"middle\">"
        "probability density</text>\n",
        (LEFT + RIGHT) / 2, HEIGHT - 10, (TOP + BOTTOM) / 2);
}

static void write_curve(plot *chart, plot_curve curve, const char *colour, bool shaded)
{
    const fractile_distribution *values = curve.distribution;
    fprintf(chart->svg, "<path fill=\"%s\" stroke=\"%s\" stroke-width=\"1.6\" d=\"M%d %d",
            shaded ? colour : "none", shaded ? "none" : colour, LEFT, BOTTOM);
    for (int bin = 0; bin < BINS && x_of(chart, (bin + 0.5) / BINS) <= RIGHT; bin++)
        fprintf(chart->svg, " %.1f %.1f", x_of(chart, (bin + 0.5) / BINS),
                fmax(y_of(chart, density(values, bin)), TOP));
    fprintf(chart->svg, "V%d\"/>\n", BOTTOM);

    const int y = TOP + 18 + 19 * chart->legend_lines++;
    fprintf(chart->svg,
            "<rect x=\"%d\" y=\"%d\" width=\"16\" height=\"8\" fill=\"%s\"/>"
            "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s: %.3f &#177; %.3f</text>\n",
            RIGHT - 16, y - 8, colour, RIGHT - 24, y, curve.label, values->mean, values->stddev);
}

typedef struct plot_content {
    const char *title;
    plot_curve backdrop;
    const plot_curve *curves;
    int count;
} plot_content;

static void write_plot(FILE *svg, const void *subject)
{
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#882288"};
    const plot_content *content = subject;
    double widest = 0.01, highest = 1;
    make_room(content->backdrop.distribution, &widest, &highest);
    for (int i = 0; i < content->count; i++)
        make_room(content->curves[i].distribution, &widest, &highest);
    plot chart = {.svg = svg, .across = axis_up_to(widest), .up = axis_up_to(highest)};

    write_heading(svg, content->title);
    write_axes(&chart);
    write_curve(&chart, content->backdrop, "#d4d4d4", true);
    for (int i = 0; i < content->count; i++)
        write_curve(&chart, content->curves[i], colours[(size_t)i % COUNT_OF(colours)], false);
    fputs("</svg>\n", svg);
}

bool save_plot(output_policy *policy, const char *path, const char *title, plot_curve backdrop,
               const plot_curve *curves, int count, problem *why)
{
    return save_text(policy, path, write_plot, &(plot_content){title, backdrop, curves, count},
                     why);
}
