/* Output files that are made with fprintf(). */
#ifndef CLI_COMMANDS_TEXT_OUTPUT_H
#define CLI_COMMANDS_TEXT_OUTPUT_H

#include <stdio.h>

#include "output.h"

/* Writes the file with what `print` makes of `subject`. */
bool save_text(output_policy *policy, const char *path,
               void (*print)(FILE *stream, const void *subject), const void *subject, problem *why);

#endif
