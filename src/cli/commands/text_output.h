/* Outputs that are printed. */
#ifndef CLI_COMMANDS_TEXT_OUTPUT_H
#define CLI_COMMANDS_TEXT_OUTPUT_H

#include <stdio.h>

#include "output.h"

/* Writes the file with what `print` makes of `subject`. */
bool save_text(output_policy *policy, const char *path,
               void (*print)(FILE *stream, const void *subject), const void *subject, problem *why);

/* In any letter case. `extension` has its dot. */
bool has_extension(const char *path, const char *extension);

/* Whether the path has that extension or, as "-" does, none. */
bool suits_extension(const char *path, const char *extension);

#endif
