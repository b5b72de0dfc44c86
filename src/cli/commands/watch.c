#include "commands/watch.h"

#include "console.h"
#include "set/progress.h"

typedef struct watch {
    const char *input;
    progress_bar bar;
    double done; /* of the call that the bar shows; 1 between calls */
} watch;

static void on_warning(void *user, const char *message)
{
    print_warning(((const watch *)user)->input, "%s", message);
}

static bool on_progress(void *user, double done)
{
    watch *state = user;
    if (state->done >= 1) {
        state->done = state->bar.work_done = 0;
        start_progress(&state->bar, 1, 1);
    }
    advance_progress(&state->bar, 0, done - state->done);
    state->done = done;
    if (done >= 1)
        end_progress(&state->bar);
    return true;
}

int run_watched(command_line *line, bool (*work)(command_line *line, void *job, problem *why),
                void *job)
{
    watch state = {.input = line->inputs[0], .bar.lock = PTHREAD_MUTEX_INITIALIZER, .done = 1};
    fractile_context_settings plain = line->settings;
    line->settings.warning = on_warning;
    line->settings.progress = on_progress;
    line->settings.user = &state;
    const bool opened = open_context(line) != NULL;
    line->settings = plain;
    if (!opened)
        return line->status;

    problem why;
    const bool done = work(line, job, &why);
    end_progress(&state.bar);
    return done ? EXIT_DONE : report_failure(line, state.input, &why);
}
