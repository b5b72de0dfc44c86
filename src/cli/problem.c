#include "problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void explain(problem *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
}

void explain_more(problem *why, const char *format, ...)
{
    size_t used = strlen(why->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text + used, sizeof why->text - used, format, arguments);
    va_end(arguments);
}

void explain_status(problem *why, const fractile_context *context, fractile_status status)
{
    const char *detail = context ? fractile_detail(context) : "";
    explain(why, "%s", *detail ? detail : fractile_status_name(status));
    /* The status also stands for fixed limits, such as a side's or a signal's. */
    if (status == FRACTILE_ERROR_LIMIT && strstr(detail, "pixel") && !strstr(detail, "a side"))
        explain_more(why, " (--max-pixels raises it)");
}
