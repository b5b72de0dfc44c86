/* What the library reports while a command works on its one input. */
#ifndef CLI_COMMANDS_WATCH_H
#define CLI_COMMANDS_WATCH_H

#include "command.h"

/* Runs `work` with an open context, whose warnings name the input and whose calls show a progress
 * bar. Reports a failure, and returns the exit status. */
int run_watched(command_line *line, bool (*work)(command_line *line, void *job, problem *why),
                void *job);

#endif
