/* The picture that `analyze --plot` draws. */
#ifndef CLI_COMMANDS_ANALYZE_PLOT_H
#define CLI_COMMANDS_ANALYZE_PLOT_H

#include <fractile/analysis.h>

#include "output.h"

typedef struct plot_curve {
    const char *label;
    const fractile_distribution *distribution;
} plot_curve;

/* An SVG file of the curves' densities over the shaded one of `backdrop`. */
bool save_plot(output_policy *policy, const char *path, const char *title, plot_curve backdrop,
               const plot_curve *curves, int count, problem *why);

#endif
