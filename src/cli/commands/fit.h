/* The two halves of `fit`. */
#ifndef CLI_COMMANDS_FIT_H
#define CLI_COMMANDS_FIT_H

#include <fractile/fit.h>

#include "command.h"
#include "input.h"
#include "json.h"

typedef struct fit_job {
    input in;
    const char *output, *plot; /* NULL if not wanted */
    fractile_signal_fit_settings signal;
    fractile_shape_fit_settings shape;
    double start; /* by seconds_now() */
} fit_job;

/* For run_watched(), with a fit_job. */
bool fit_signal(command_line *line, void *work, problem *why);
bool fit_shape(command_line *line, void *work, problem *why);

/* Begins the JSON object with what both halves report. */
json begin_fit_report(const command_line *line, const fit_job *job, const char *kind);

#endif
