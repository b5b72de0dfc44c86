/* Text files as editors of any age save them. */
#ifndef FR_ATTRACTOR_TEXT_H
#define FR_ATTRACTOR_TEXT_H

#include "core/context.h"

/* Makes an allocated UTF-8 string, whose lines end in '\n', whose blanks are all ' ', and which
 * has no other control character. It stops at a Ctrl-Z. */
fractile_status fr_clean_text(fractile_context *context, const uint8_t *data, size_t size,
                              char **text);

/* Ends the first line of such a string with a zero, returns it, and moves `text` past it. */
char *fr_take_line(char **text);

/* Whether two UTF-8 strings differ in letter case at most. */
bool fr_equal_ignoring_case(const char *first, const char *second);

#endif
