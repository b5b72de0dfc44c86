/* Messages on standard error, from any thread, above a status line that stays at the bottom. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include <stdio.h>

#include "problem.h"

typedef enum verbosity { VERBOSITY_QUIET, VERBOSITY_NORMAL, VERBOSITY_VERBOSE } verbosity;

void set_verbosity(verbosity level);

/* Each prints one line. `subject` is the file concerned, or NULL. Errors and warnings are always
 * shown, notes unless --quiet, details with --verbose. */
void print_error(const char *subject, const char *format, ...) PRINTF_LIKE(2);
void print_warning(const char *subject, const char *format, ...) PRINTF_LIKE(2);
void print_note(const char *subject, const char *format, ...) PRINTF_LIKE(2);
void print_detail(const char *subject, const char *format, ...) PRINTF_LIKE(2);

/* Writes a name with the bytes that a terminal would obey, or choke on, spelt as \xNN. */
void print_name(FILE *stream, const char *name);

/* How wide a status line may be; 0 unless standard error is a terminal and notes are shown. */
int status_line_columns(void);

/* An empty text removes the line. */
void set_status_line(const char *text);

/* Between these, the status line is hidden and no other thread prints. */
void lock_console(void);
void unlock_console(void);

/* A monotonic clock. */
double seconds_now(void);

#endif
