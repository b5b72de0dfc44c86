/* The prices that the stages decide by: how often each choice is made. */
#ifndef FR_ENCODE_PRICES_H
#define FR_ENCODE_PRICES_H

#include "compute/stages/plan.h"
#include "format/code.h"

/* For luma and for chroma, without residuals and with them. */
extern const fr_prices fr_trained_prices[2][FR_WEIGHT_SETS];

/* Counts the choices of one plane, in the places of their prices. */
void fr_tally_choices(const fr_code *code, int plane, fr_prices *tally);

/* `prior` stands for `confidence` choices more in each row of the tally. */
fr_prices fr_prices_from_tally(const fr_prices *tally, const fr_prices *prior, double confidence);

#endif
