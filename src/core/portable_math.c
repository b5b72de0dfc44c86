#include "core/portable_math.h"

#include <math.h>

#include "core/arithmetic.h"

static const double ln2 = 0.6931471805599453, pi = 3.141592653589793;

double fr_portable_exp2(double power)
{
    const double whole = floor(power), x = (power - whole) * ln2;
    double sum = 1;
    for (int n = 16; n > 0; n--)
        sum = 1 + sum * x / n;
    return ldexp(sum, (int)whole);
}

double fr_portable_log2(double value)
{
    int exponent;
    const double fraction = frexp(value, &exponent), z = (fraction - 1) / (fraction + 1);
    double sum = 0;
    for (int n = 31; n > 0; n -= 2)
        sum = sum * z * z + 1.0 / n;
    return exponent + 2 * z * sum / ln2;
}

double fr_portable_power(double base, double exponent)
{
    return fr_portable_exp2(exponent * fr_portable_log2(base));
}

double fr_portable_cos(int numerator, int denominator)
{
    static const double coefficients[] = {1.0 / 20922789888000,
                                          -1.0 / 87178291200,
                                          1.0 / 479001600,
                                          -1.0 / 3628800,
                                          1.0 / 40320,
                                          -1.0 / 720,
                                          1.0 / 24,
                                          -1.0 / 2,
                                          1};
    int turn = numerator % (2 * denominator);
    if (turn > denominator)
        turn = 2 * denominator - turn;
    const int negative = 2 * turn > denominator;
    const double x = pi * (negative ? denominator - turn : turn) / denominator;
    double sum = 0;
    for (size_t i = 0; i < FR_COUNT_OF(coefficients); i++)
        sum = sum * x * x + coefficients[i];
    return negative ? -sum : sum;
}
