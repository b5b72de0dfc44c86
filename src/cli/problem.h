/* Why something failed, carried up to whoever knows which file to name. */
#ifndef CLI_PROBLEM_H
#define CLI_PROBLEM_H

#include <fractile/fractile.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct problem {
    char text[8192]; /* room for a path, or for a kernel's build log */
} problem;

void explain(problem *why, const char *format, ...) PRINTF_LIKE(2);

/* Adds to what explain() wrote. */
void explain_more(problem *why, const char *format, ...) PRINTF_LIKE(2);

#define FAIL(why, ...) (explain(why, __VA_ARGS__), false)
#define OUT_OF_MEMORY(why) FAIL(why, "out of memory")

void explain_status(problem *why, const fractile_context *context, fractile_status status);

/* Whether a call to the library went well; if not, takes over its explanation. */
static inline bool succeeded(fractile_status status, const fractile_context *context, problem *why)
{
    if (status != FRACTILE_OK)
        explain_status(why, context, status);
    return status == FRACTILE_OK;
}

#endif
