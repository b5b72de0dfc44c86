#include <math.h>

#include "commands/fit.h"
#include "commands/signal_plot.h"
#include "commands/text_output.h"
#include "console.h"

/* The ends are multiples of the length, so fractions give them exactly. */
static void print_interval(FILE *stream, const double ends[2])
{
    const double parts = round(1 / fabs(ends[1] - ends[0]));
    for (int i = 0; i < 2; i++) {
        char fraction[32];
        (void)snprintf(fraction, sizeof fraction, parts > 1 ? "%.0f/%.0f" : "%.0f", ends[i] * parts,
                       parts);
        fprintf(stream, " %9s", fraction);
    }
}

static void print_system(FILE *stream, const void *subject)
{
    const fractile_ifsm *system = subject;
    fprintf(stream, ";%9s %9s %24s %24s %19s\n", "from", "to", "alpha", "beta", "domain");
    for (size_t i = 0; i < system->map_count; i++) {
        const fractile_ifsm_map *map = &system->maps[i];
        print_interval(stream, map->range);
        fprintf(stream, " %24.17g %24.17g", map->alpha, map->beta);
        print_interval(stream, map->domain);
        fputc('\n', stream);
    }
}

static void json_interval(json *out, const char *key, const double ends[2])
{
    json_open_array(out, key);
    json_number(out, NULL, ends[0]);
    json_number(out, NULL, ends[1]);
    json_close_array(out);
}

static void report(const command_line *line, const fit_job *job, const fractile_signal_fit *fit)
{
    print_note(line->inputs[0],
               "%zu samples; RMS error of the collage %.4g, of the attractor %.4g (bound %.4g)",
               fit->collage.count, fit->collage_error, fit->attractor_error, fit->bound);
    if (!line->json)
        return;
    json out = begin_fit_report(line, job, "signal");
    json_integer(&out, "samples", fit->collage.count);
    json_open_array(&out, "maps");
    for (size_t i = 0; i < fit->system.map_count; i++) {
        const fractile_ifsm_map *map = &fit->system.maps[i];
        json_open_object(&out, NULL);
        json_interval(&out, "range", map->range);
        json_interval(&out, "domain", map->domain);
        json_number(&out, "alpha", map->alpha);
        json_number(&out, "beta", map->beta);
        json_close_object(&out);
    }
    json_close_array(&out);
    json_number(&out, "collage_error", fit->collage_error);
    json_number(&out, "attractor_error", fit->attractor_error);
    json_number(&out, "contractivity", fit->contractivity);
    json_number(&out, "bound", fit->bound);
    json_end(&out);
}

static bool save_results(command_line *line, const fit_job *job, fractile_signal target,
                         const fractile_signal_fit *fit, problem *why)
{
    const graph graphs[] = {{"target", "#c8c8c8", 5, target},
                            {"collage", "#d55e00", 1.2, fit->collage},
                            {"attractor", "#0072b2", 1.2, fit->attractor},
                            {0}};
    return (!job->output ||
            save_text(&line->outputs, job->output, print_system, &fit->system, why)) &&
           (!job->plot || save_graphs(&line->outputs, job->plot, graphs, why));
}

bool fit_signal(command_line *line, void *work, problem *why)
{
    fit_job *job = work;
    fractile_context *context = line->context;
    size_t size = 0;
    fractile_signal target = {0};
    fractile_signal_fit *fit = NULL;
    const bool done =
        input_peek_all(&job->in, &size, why) &&
        succeeded(fractile_signal_parse(context, job->in.next, size, &target), context, why) &&
        succeeded(fractile_fit_signal(context, &target, &job->signal, &fit), context, why) &&
        save_results(line, job, target, fit, why);
    if (done)
        report(line, job, fit);
    fractile_signal_fit_free(fit);
    fractile_signal_free(&target);
    return done;
}
