/* Makes the block model's trained tables from .fic files. */
#ifndef TRAINING_H
#define TRAINING_H

#include "format/payload.h"

_Noreturn void fail(const char *subject, const char *cause);

/* They print src/format/priors.c and src/encode/prices.c. */
void print_priors(fr_code *codes, size_t count);
void print_prices(const fr_code *codes, size_t count);

#endif
