/* Graphs of functions on [0, 1]. */
#ifndef CLI_COMMANDS_SIGNAL_PLOT_H
#define CLI_COMMANDS_SIGNAL_PLOT_H

#include <fractile/fit.h>

#include "output.h"

typedef struct graph {
    const char *label; /* goes into the SVG as it is, so it must not be a user's text */
    const char *colour;
    double thickness;
    fractile_signal signal;
} graph;

/* An SVG file. `graphs` ends with one that has no label. */
bool save_graphs(output_policy *policy, const char *path, const graph *graphs, problem *why);

#endif
