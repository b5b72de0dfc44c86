/* Strings, paths, and numbers as users write them. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "problem.h"

/* Keeps the decimal point on this thread, even if a driver calls setlocale(). */
void use_c_locale(void);

/* Returns an allocated string, or NULL if out of memory. */
char *format_text(const char *format, ...) PRINTF_LIKE(1);

/* The length of the well-formed UTF-8 character at `text`, or 0. */
size_t utf8_length(const char *text);

/* The same, and the character, or else the first byte. */
size_t utf8_decode(const char *text, uint32_t *character);

/* These take the whole text or nothing: no spaces, hexadecimal, "inf" or "nan". */
bool parse_real(const char *text, double *value);
bool parse_whole(const char *text, uint64_t *value);

/* A number that may end in k, M, G or T (powers of 1000) or Ki, Mi, Gi or Ti, and then in B. */
bool parse_amount(const char *text, uint64_t *value);

/* Two whole numbers round a separator. A missing one reads as 0. */
bool parse_pair(const char *text, char separator, uint64_t *first, uint64_t *second);

/* What follows the last slash. */
const char *base_name(const char *path);

/* The last dot of the base name and what follows, or the path's empty end. */
const char *extension_of(const char *path);

/* In any letter case. `extension` has its dot. */
bool has_extension(const char *path, const char *extension);

/* Whether the path has that extension or, as "-" does, none. */
bool suits_extension(const char *path, const char *extension);

/* Returns an allocated path, or NULL if out of memory. `folder` may be empty. */
char *join_path(const char *folder, const char *name);

/* Whether the path is "-". */
bool is_standard_stream(const char *path);

#endif
