#include "commands/render_signal.h"

#include "commands/signal_plot.h"
#include "commands/text_output.h"
#include "console.h"
#include "input.h"
#include "json.h"
#include "text.h"

static bool load_system(const command_line *line, fractile_ifsm *system, problem *why)
{
    input in;
    size_t size = 0;
    if (!input_open_whole(&in, line->inputs[0], &size, why))
        return false;
    const bool loaded =
        succeeded(fractile_ifsm_parse(line->context, in.next, size, system), line->context, why);
    input_close(&in);
    return loaded;
}

static void print_table(FILE *csv, const void *subject)
{
    const fractile_signal *signal = subject;
    fputs("x,y\n", csv);
    for (size_t i = 0; i < signal->count; i++)
        fprintf(csv, "%.12g,%.12g\n", ((double)i + 0.5) / (double)signal->count, signal->values[i]);
}

static void report_drawn(const command_line *line, const char *path, const char *label, size_t maps,
                         size_t samples, double seconds)
{
    print_note(is_standard_stream(path) ? NULL : path, "%s, %zu samples, %.2f s", label, samples,
               seconds);
    if (!line->json)
        return;
    json out = json_begin();
    json_string(&out, "input", line->inputs[0]);
    json_string(&out, "status", "ok");
    json_string(&out, "output", path);
    json_integer(&out, "maps", maps);
    json_integer(&out, "samples", samples);
    json_number(&out, "seconds", seconds);
    json_end(&out);
}

bool render_signal(command_line *line, const char *path, int iterations, int samples, problem *why)
{
    const double start = seconds_now();
    fractile_ifsm system;
    if (!load_system(line, &system, why))
        return false;
    char label[32] = "attractor";
    if (iterations != FRACTILE_RENDER_LIMIT_SET)
        (void)snprintf(label, sizeof label, "iterate %d", iterations);
    fractile_signal signal;
    const fractile_status status =
        fractile_ifsm_render(line->context, &system, iterations, (size_t)samples, &signal);
    const graph graphs[] = {{label, "#0072b2", 1.2, signal}, {0}};
    const bool done =
        succeeded(status, line->context, why) &&
        (has_extension(path, ".svg") ? save_graphs(&line->outputs, path, graphs, why)
                                     : save_text(&line->outputs, path, print_table, &signal, why));
    if (done)
        report_drawn(line, path, label, system.map_count, signal.count, seconds_now() - start);
    fractile_signal_free(&signal);
    fractile_ifsm_free(&system);
    return done;
}
