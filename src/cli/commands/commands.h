/* The commands, one to a file. main.c lists them. */
#ifndef CLI_COMMANDS_COMMANDS_H
#define CLI_COMMANDS_COMMANDS_H

#include "command.h"

extern const command encode_command;
extern const command decode_command;
extern const command info_command;
extern const command compare_command;
extern const command devices_command;
extern const command render_command;
extern const command fit_command;
extern const command analyze_command;
extern const command denoise_command;
extern const command bench_command;

#endif
