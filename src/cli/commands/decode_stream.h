/* A decode to PNM that is written as its rows come. The disk starts sooner, and the pixels are
 * never in memory together. */
#ifndef CLI_COMMANDS_DECODE_STREAM_H
#define CLI_COMMANDS_DECODE_STREAM_H

#include "commands/decode_steps.h"

/* Writes the task's output. The run's `image` gets its layout, and no pixels. */
bool stream_decode(decode_run *run, const fractile_decode_settings *settings, size_t size,
                   problem *why);

#endif
