/* `render` for a system with grey-level maps. */
#ifndef CLI_COMMANDS_RENDER_SIGNAL_H
#define CLI_COMMANDS_RENDER_SIGNAL_H

#include "command.h"

/* Writes SVG if `path` ends in .svg, and otherwise CSV. */
bool render_signal(command_line *line, const char *path, int iterations, int samples, problem *why);

#endif
