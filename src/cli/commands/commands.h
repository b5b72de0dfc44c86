/* The commands, one to a file. main.c lists them. */
#ifndef CLI_COMMANDS_COMMANDS_H
#define CLI_COMMANDS_COMMANDS_H

#include "command.h"

extern const command compare_command;

#endif
