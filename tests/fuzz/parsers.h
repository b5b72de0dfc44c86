/* What the fuzzers of the parsers share. */
#ifndef TESTS_FUZZ_PARSERS_H
#define TESTS_FUZZ_PARSERS_H

#include <fractile/fractile.h>
#include <stdlib.h>

#include "fuzz.h"

static inline void require(bool condition)
{
    if (!condition)
        abort();
}

/* With one thread. */
static inline fractile_context *fuzz_context(void)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.threads = 1;
    fractile_context *context = NULL;
    require(fractile_context_create(&settings, &context) == FRACTILE_OK);
    return context;
}

#endif
