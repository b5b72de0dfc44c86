/* A fatal signal waits while temporary files exist. Their writers notice it and remove or finish
 * them, and the last one delivers it. */
#ifndef CLI_DISK_SIGNALS_H
#define CLI_DISK_SIGNALS_H

#include <stdbool.h>

/* Makes Ctrl-C and the like remove unfinished files before they end the program. */
void guard_outputs_against_signals(void);

/* One pair for each temporary file. Releasing may end the program. */
void hold_signals(void);
void release_signals(void);

bool signal_is_pending(void);

#endif
