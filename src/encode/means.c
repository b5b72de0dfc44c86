#include "encode/means.h"

#include "format/mosaic_syntax.h"

/* Beyond so many steps, one fewer saves next to nothing. */
enum { CHEAP_STEPS = 3 };

FR_INLINE float bits_with(const fr_spot *spot, const fr_mean_context *context, int steps, int exact,
                          float bits_per_error)
{
    fr_coder coder = {.mode = FR_ESTIMATE};
    fr_code_mean_steps(&coder, spot, context, steps);
    const float miss = (float)(fr_mean_after(spot, context, steps) - exact);
    return (float)(int64_t)coder.cost * (1.0F / FR_BIT) + bits_per_error * miss * miss;
}

FR_VECTORISED void fr_settle_mean(const fr_syntax *syntax, fr_leaf *leaf, float bits_per_error)
{
    const fr_spot spot = fr_spot_of(syntax, syntax->luma != NULL, fr_leaf_block(leaf));
    const fr_outlook outlook = fr_outlook_of(&spot);
    const fr_mean_context context = fr_predict_mean(&spot, &outlook);
    const int exact = leaf->mean;
    int steps = fr_steps_to_mean(&spot, &context, exact);
    const bool is_landmark = exact == syntax->landmarks[0] || exact == syntax->landmarks[1];
    if (steps != 0 && abs(steps) <= CHEAP_STEPS && !is_landmark) {
        const int fewer = steps < 0 ? steps + 1 : steps - 1;
        if (bits_with(&spot, &context, fewer, exact, bits_per_error) <
            bits_with(&spot, &context, steps, exact, bits_per_error))
            steps = fewer;
    }
    leaf->mean = (int16_t)fr_mean_after(&spot, &context, steps);
    fr_paint_mean(&spot, leaf->mean);
}
